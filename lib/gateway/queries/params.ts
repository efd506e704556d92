import type { Fields } from "../../base/values.js";
import { BAD_QUERY, refusal } from "../answers/refusal.js";

/** One operation, as GraphQL over HTTP has it. */
export interface Params {
  query: string;
  operationName?: string | null;
  variables?: Fields | null;
  extensions?: Fields | null;
}

/** Gives the operation that a request asks for, or throws a refusal. */
export type ParamsReader = (params: Fields) => Params;

/** Where clients other than Apollo's put the id of a persisted operation. */
export const ID_PARAMS: readonly string[] = ["documentId", "doc_id", "id"];

const KNOWN_PARAMS = ["query", "variables", "operationName", "extensions"];

const headers = { allow: "GET, POST" };

/**
 * Throws a refusal that says what is wrong. A name that is no string just fits no operation, and
 * unknown properties are ignored.
 */
export function checkParams(params: Fields): Params {
  const { query, variables, extensions } = params;
  if (query === undefined || query === null) throw missingQuery(params);
  if (typeof query !== "string") throw wrongType("query", "a string", query);
  if (!isEmptyOrObject(variables)) throw wrongType("variables", "empty or an object", variables);
  if (!isEmptyOrObject(extensions)) throw wrongType("extensions", "empty or an object", extensions);
  return params as unknown as Params;
}

/** An unknown property in its stead is likely a misspelling, which makes the request malformed. */
function missingQuery(params: Fields): Error {
  const message = "Must provide query string.";
  const stray = Object.keys(params).find((it) => params[it] != null && !KNOWN_PARAMS.includes(it));
  if (stray === undefined) return refusal(message, { ...BAD_QUERY, headers });
  return refusal(`${message} The parameter "${stray}" is not known.`);
}

function isEmptyOrObject(value: unknown): boolean {
  return value === undefined || (typeof value === "object" && !Array.isArray(value));
}

function wrongType(name: string, expected: string, value: unknown): Error {
  const given = Array.isArray(value) ? "array" : typeof value;
  const message = `Expected "${name}" param to be ${expected}, but given ${given}.`;
  return refusal(message, { status: 400, headers });
}
