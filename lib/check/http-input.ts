// Slips in the input of `httpCall`. It takes any name for data, so a run reports few of them.
import type { GraphQLSchema } from "graphql";
import { inputKeysOf } from "../graph/written.js";
import { BATCH_KEYS } from "../upstream/bulk.js";
import { LOGIN_KEYS, OAUTH2_KEYS } from "../upstream/login-settings.js";
import { PAGES_KEYS } from "../upstream/pages.js";
import { CONFIGURATION_FIELDS, isRead } from "../upstream/request.js";
import { suggestKey } from "../upstream/setting-values.js";
import { HTTP_KEYS } from "../upstream/settings.js";
import type { Check } from "./check.js";
import { checkEvents } from "./event-streams.js";
import { HttpCall } from "./http-call.js";
import { inputOf } from "./schema.js";
import { Shapes, type Placed } from "./shapes.js";
import { isHttpCall } from "./standard-tools.js";

const GROUP_KEYS = new Map<string, readonly string[]>([
  ["batch", BATCH_KEYS],
  ["pages", PAGES_KEYS],
  ["oauth2", OAUTH2_KEYS],
  ["login", LOGIN_KEYS],
]);

export function checkHttpInputs(check: Check, schema: GraphQLSchema | undefined): void {
  for (const graph of check.graphs) {
    const shapes = new Shapes(check, graph, schema && inputOf(schema, graph.operation));
    for (const node of graph.nodes) {
      if (node.kind !== "call" || !isHttpCall(check, node)) continue;
      const call = new HttpCall(graph, node, shapes);
      checkPath(check, call);
      checkSettings(check, call);
      checkEvents(check, call);
      // What it finds depends on which wires are absent.
      if (check.isGraphIntact(graph)) checkDataFields(check, call);
    }
  }
}

function checkPath(check: Check, call: HttpCall): void {
  const path = call.inputs.get("path");
  for (const text of call.textsOf(path)) {
    const name = /^[^?]*?\/:([A-Za-z_]\w*)/.exec(text)?.[1];
    if (name === undefined) continue;
    const message = `The ":${name}" in this path is sent as it is written`;
    const hint = `Fill it in with a template: .path <- "…/{i.${name}}"`;
    check.report("http-input", path!.span, message, hint);
  }
}

function checkSettings(check: Check, call: HttpCall): void {
  function checkKeys(prefix: string, holder: Placed | undefined, known: readonly string[]): void {
    for (const [key, { span }] of call.fieldsOf(holder)) {
      if (known.includes(key)) continue;
      const hint = suggestKey(key, known) ?? `The settings there are: ${known.join(", ")}.`;
      check.report("http-input", span, `httpCall has no setting "${prefix}.${key}"`, hint);
    }
  }

  const http = call.inputs.get("http");
  checkKeys("http", http, HTTP_KEYS);
  const settings = call.fieldsOf(http);
  for (const [name, keys] of GROUP_KEYS) checkKeys(`http.${name}`, settings.get(name), keys);
}

function checkDataFields(check: Check, call: HttpCall): void {
  const data = [...call.inputs].filter(([name]) => !CONFIGURATION_FIELDS.includes(name));
  for (const [name, field] of data) {
    const meant = settingMeantBy(call, name, field, data.length === 1);
    if (!meant) continue;
    const message = `"${name}" is no setting of httpCall, so it is sent as a data field`;
    const home = isKnownRead(call) ? "http.query" : "http.body";
    const hint = `Did you mean "${meant}"? If the API has such a field, wire ${home}.${name}.`;
    check.report("http-input", field.span, message, hint);
  }
}

function settingMeantBy(
  call: HttpCall,
  name: string,
  field: Placed,
  isOnlyData: boolean,
): string | undefined {
  if (/^base[_-]?url$/i.test(name)) return "baseUrl";
  if (name === "url") return isMeantAsPath(call, field) ? "path" : undefined;
  if (!isObject(call, field)) return undefined;
  if (name === "header") return "headers";
  // Beside other data fields, it is one of several in the body.
  if (name === "body") return isOnlyData ? "http.body" : undefined;
  if (name !== "query" && name !== "params") return undefined;
  if (isKnownRead(call)) return "http.query";
  // JSON-RPC posts `params`, and search engines take a nested `query`.
  const isFlat = [...call.fieldsOf(field).values()].every((inner) => !isObject(call, inner));
  return name === "query" && isFlat ? "http.query" : undefined;
}

/** A call that says elsewhere which endpoint it goes to may well send a `url`. */
function isMeantAsPath(call: HttpCall, url: Placed): boolean {
  if (call.inputs.has("path") || call.mayHaveOtherSettings) return false;
  const namesEndpoint = call
    .textsOf(call.inputs.get("baseUrl"))
    .some((text) => /\/\/[^/]+\/[^/]/.test(text));
  return !namesEndpoint || call.textsOf(url).some((text) => text.startsWith("/"));
}

function isKnownRead({ methods }: HttpCall): boolean {
  return methods?.every(isRead) ?? false;
}

function isObject({ graph, shapes }: HttpCall, { value }: Placed): boolean {
  if (inputKeysOf(graph, value)?.length === 0) return true;
  return shapes.of(value).some(({ kind }) => kind === "object" || kind === "input");
}
