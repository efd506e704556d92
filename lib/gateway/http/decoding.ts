// Finds an operation's parameters in a body or a URL. What cannot be read throws a refusal.
import { GraphQLError } from "graphql";
import { parseJson } from "../../base/json.js";
import { messageOf, type Fields } from "../../base/values.js";
import { refusal } from "../answers/refusal.js";
import { mayBeRounded, unroundedVariables } from "../queries/long-integers.js";
import type { BodyType } from "./body-type.js";

/** A list is a batch of operations. */
export type RequestParams = Fields | unknown[];

/** It drops a byte-order mark. */
const UTF_8 = new TextDecoder("utf-8", { fatal: true });

/** What `URLSearchParams` makes of bytes that are not UTF-8. */
const REPLACEMENT = "\uFFFD";
const WRITTEN_REPLACEMENTS = /%EF%BF%BD|\uFFFD/gi;

export function decodeBody(type: BodyType, bytes: Uint8Array): RequestParams {
  let text: string;
  try {
    text = UTF_8.decode(bytes);
  } catch {
    throw refusal("POST body is not valid UTF-8.");
  }
  return type === "json" ? decodeJson(text) : { query: text };
}

function decodeJson(text: string): RequestParams {
  const body = parseOrRefuse(text, "POST body");
  if (typeof body !== "object" || body === null) {
    const received = body === null ? "null" : typeof body;
    throw refusal(`POST body is expected to be object but received ${received}`);
  }
  keepDigits(body, () => parseJson(text));
  return body as RequestParams;
}

/** `readAgain` gives the same parameters, with long integers as text. */
export function keepDigits(params: object, readAgain: () => unknown): void {
  if (Array.isArray(params) ? params.some(hasRoundedVariables) : hasRoundedVariables(params)) {
    noteUnrounded([params].flat(), [readAgain()].flat());
  }
}

function hasRoundedVariables(params: unknown): boolean {
  return mayBeRounded(variablesOf(params));
}

/** `unrounded` has the same operations, read again with long integers as text. */
function noteUnrounded(operations: unknown[], unrounded: unknown[]): void {
  operations.map(variablesOf).forEach((variables, index) => {
    if (mayBeRounded(variables)) unroundedVariables.set(variables, variablesOf(unrounded[index]));
  });
}

function variablesOf(params: unknown): unknown {
  return (params as Fields | null)?.variables;
}

/** Any other parameter is left out, since URLs gather them on their way. */
export function decodeQueryString(text: string, idParams: readonly string[]): Fields {
  const search = new URLSearchParams(text);
  const textOf = (name: string): string | undefined => {
    const value = search.get(name) || undefined;
    if (value?.includes(REPLACEMENT)) refuseBadBytes(text, name);
    return value;
  };
  const jsonOf = (name: string): unknown =>
    parseOrRefuse(textOf(name) ?? "null", `"${name}" param`);
  const params: Fields = {
    query: textOf("query"),
    operationName: textOf("operationName"),
    variables: jsonOf("variables"),
    extensions: jsonOf("extensions"),
  };
  for (const name of idParams) params[name] = textOf(name);
  if (mayBeRounded(params.variables)) {
    unroundedVariables.set(params.variables, parseJson(textOf("variables")!));
  }
  return params;
}

/** A client may also have sent the replacement character itself. */
function refuseBadBytes(queryString: string, name: string): void {
  const search = new URLSearchParams(queryString.replace(WRITTEN_REPLACEMENTS, "_"));
  if (search.get(name)?.includes(REPLACEMENT)) throw refusal(`"${name}" param is not valid UTF-8.`);
}

function parseOrRefuse(text: string, subject: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const originalError = { name: "SyntaxError", message: messageOf(error) };
    const extensions = { code: "BAD_REQUEST", originalError, http: { status: 400 } };
    throw new GraphQLError(`${subject} sent invalid JSON.`, { extensions });
  }
}
