// Finds an operation's parameters in a body or a URL. What cannot be read throws a refusal.
import { GraphQLError } from "graphql";
import { parseJson } from "../../base/json.js";
import { messageOf, type Fields } from "../../base/values.js";
import { mayBeRounded, unroundedVariables } from "../operations/long-integers.js";
import { refusal } from "../operations/refusal.js";

/** A list is a batch of operations. */
export type Decoder = (text: string) => Fields | unknown[];

/** None of these can be posted by a page of another origin without a preflight. */
const DECODERS = new Map<string, Decoder>([
  ["application/json", decodeJson],
  ["application/graphql+json", decodeJson],
  ["application/graphql", (query) => ({ query })],
]);

export function decoderFor(contentType = ""): Decoder | undefined {
  if (contentType === "application/json" || contentType.startsWith("application/json;")) {
    return decodeJson;
  }
  const [mediaType = ""] = contentType.split(/[;,]/, 1);
  return DECODERS.get(mediaType.trim().toLowerCase());
}

function decodeJson(text: string): Fields | unknown[] {
  const body = parseOrRefuse(text, "POST body");
  if (typeof body !== "object" || body === null) {
    const received = body === null ? "null" : typeof body;
    throw refusal(`POST body is expected to be object but received ${received}`);
  }
  if (Array.isArray(body) ? body.some(hasRoundedVariables) : hasRoundedVariables(body)) {
    noteUnrounded([body].flat(), [parseJson(text)].flat());
  }
  return body as Fields | unknown[];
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
  const textOf = (name: string): string | undefined => search.get(name) || undefined;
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

function parseOrRefuse(text: string, subject: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const originalError = { name: "SyntaxError", message: messageOf(error) };
    const extensions = { code: "BAD_REQUEST", originalError, http: { status: 400 } };
    throw new GraphQLError(`${subject} sent invalid JSON.`, { extensions });
  }
}
