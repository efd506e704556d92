import { describeType, hasFields, setField, type Fields } from "../base/values.js";
import { stringifyJson } from "../base/json.js";
import { buildHeaders, mediaType } from "./headers.js";
import { encodeParameters, scalarText } from "./parameters.js";
import { isRawBody, withRawBody } from "./request-body.js";
import type { HttpCallInput, HttpRequest } from "./types.js";
import { buildUrl, withQuery } from "./url.js";

/** The inputs that configure a call. Every other one is data. */
export const CONFIGURATION_FIELDS: readonly string[] = [
  "baseUrl",
  "path",
  "method",
  "headers",
  "cache",
  "http",
];

const FORM = "application/x-www-form-urlencoded";

const NO_FIELDS: Readonly<Fields> = {};

export function isRead(method: string): boolean {
  return method === "GET" || method === "HEAD";
}

/** Turns the tool's input into the request to send. Only a raw body has to be waited for. */
export function buildRequest(input: HttpCallInput): HttpRequest | Promise<HttpRequest> {
  expectFields("its input", input);
  const options = expectFields("http", input.http);
  const method = input.method == null ? "GET" : scalarText(input.method).toUpperCase();
  const { url: bareUrl, authorization } = buildUrl(input.baseUrl, input.path);
  const headers = buildHeaders(expectFields("headers", input.headers));
  if (authorization) headers.authorization ??= authorization;

  const data = dataFields(input);
  let url = isRead(method) ? withQuery(bareUrl, data) : bareUrl;
  url = withQuery(url, expectFields("http.query", options.query));

  if (isRead(method)) {
    if (options.body == null) return { method, url, headers };
    throw new Error(`httpCall cannot send http.body with ${method}; set method to POST, say`);
  }
  const body = chooseBody(method, data, options.body);
  if (body === undefined) return { method, url, headers };
  if (isRawBody(options.body)) return withRawBody({ method, url, headers }, options.body);
  headers["content-type"] ??= "application/json";
  return { method, url, headers, body: encodeBody(body, headers) };
}

function expectFields(name: string, value: unknown): Fields {
  if (value == null) return NO_FIELDS;
  if (hasFields(value)) return value;
  throw new Error(`httpCall expects ${name} to be an object, but got ${describeType(value)}`);
}

function dataFields(input: HttpCallInput): Fields {
  const data: Fields = {};
  for (const name of Object.keys(input)) {
    if (CONFIGURATION_FIELDS.includes(name)) continue;
    const value = input[name];
    if (value != null) setField(data, name, value);
  }
  return data;
}

function chooseBody(method: string, data: Fields, exactBody: unknown): unknown {
  const names = Object.keys(data);
  if (exactBody === undefined) {
    // Many servers refuse a DELETE that has a body, even an empty object.
    return method === "DELETE" && names.length === 0 ? undefined : data;
  }
  if (names.length > 0) {
    throw new Error(
      `httpCall got both http.body and data fields (${names.join(", ")}); ` +
        "move them into http.body or http.query",
    );
  }
  return exactBody;
}

function encodeBody(body: unknown, headers: Record<string, string>): string {
  if (typeof body === "string") return body;
  if (mediaType(headers) !== FORM) return stringifyJson(body);
  return encodeParameters(expectFields("a form body", body));
}
