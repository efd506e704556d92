// All that the answer to a query depends on, as its plans tell.
import type { ToolFn } from "../../base/tool-types.js";
import { isPlainObject, type Fields } from "../../base/values.js";
import type { CallNode, Key } from "../../graph/model.js";
import { constantAt, methodOf, UNKNOWN, type Known } from "../../graph/passes/known-values.js";
import {
  coordinateOf,
  planOf,
  type SelectedField,
} from "../../graphql/selecting/selected-fields.js";
import type { Wiring } from "../../graphql/wiring.js";
import { ToolName, traitsOf } from "../../scheduler/index.js";
import { isGatewayHttpCall } from "../../std/with-http-call.js";

const DEEPEST_VALUE = 50;

export interface SharingRules {
  /** Also a read that has neither `http.dedupe` nor a number as `cache`. */
  sharesAnyRead?: boolean;
}

/** The paths that it reads of the context. Undefined if some call must be made for each caller. */
export function contextPathsOf(
  roots: SelectedField[],
  wiring: Wiring,
  rules: SharingRules,
): Key[][] | undefined {
  const paths = new Map<string, Key[]>();
  const lists = new Set([roots]);
  for (const fields of lists) {
    for (const selected of fields) {
      lists.add(selected.inner);
      // Such as `_entities`, of whose work no plan tells.
      if (wiring.needs.has(coordinateOf(selected))) return undefined;
      const plan = planOf(selected, wiring);
      if (!plan) continue;

      const { graph, document } = plan;
      const needed = [...graph.needed.keys()].map((id) => graph.nodes[id]!);
      const known = { graph, constants: document.constants };
      const mayShare = (call: CallNode): boolean =>
        allowsSharing(call, new ToolName(call.fn).findIn(wiring.options.tools), known, rules);
      if (!needed.every((it) => it.kind !== "call" || mayShare(it))) return undefined;
      for (const path of plan.contextPaths) paths.set(JSON.stringify(path), path);
    }
  }
  return [...paths.values()];
}

function allowsSharing(
  call: CallNode,
  tool: ToolFn | undefined,
  known: Known,
  rules: SharingRules,
): boolean {
  if (traitsOf(tool).isPure) return true;
  // A tool of the user's may know the caller by other means than its input.
  if (!isGatewayHttpCall(tool) || call.write) return false;
  const setting = (...keys: string[]): unknown => constantAt(known, call.input, keys);
  const method = methodOf(known, call.input);
  const response = setting("http", "response");
  // The cookies that an upstream sets go to one caller alone.
  if ((method !== "GET" && method !== "HEAD") || response === "full" || response === UNKNOWN) {
    return false;
  }
  if (rules.sharesAnyRead) return true;
  const cache = setting("cache");
  return setting("http", "dedupe") === true || (typeof cache === "number" && cache > 0);
}

/** Equal only for equal values at these paths. Undefined if one of them is no plain data. */
export function keyAt(root: Fields, paths: Key[][]): string | undefined {
  let key = "";
  for (const path of paths) {
    let value: unknown = root;
    let depth = 0;
    // What lies on the way may be text or a list, and then all of it counts.
    for (; depth < path.length && isPlainObject(value); depth++) value = value[path[depth]!];
    const text = keyOf(value);
    if (text === undefined) return undefined;
    key += `${depth}${text}`;
  }
  return key;
}

/** Unlike JSON it tells undefined from null, and sees the headers that are hidden from a spread. */
export function keyOf(value: unknown, depth = 0): string | undefined {
  if (typeof value === "string") return `"${value.length}:${value}`;
  if (typeof value === "function" || typeof value === "symbol") return undefined;
  if (typeof value !== "object" || value === null) {
    return `${typeof value} ${Object.is(value, -0) ? "-0" : String(value)};`;
  }
  if (depth === DEEPEST_VALUE || !(Array.isArray(value) || isPlainObject(value))) return undefined;

  let key = Array.isArray(value) ? "[" : "{";
  for (const name of Object.getOwnPropertyNames(value)) {
    const member = keyOf((value as Fields)[name], depth + 1);
    if (member === undefined) return undefined;
    key += keyOf(name) + member;
  }
  return `${key})`;
}
