import { isSafeMethod } from "../base/http.js";
import { stringifyJson } from "../base/json.js";
import { hasFields, setField, type Fields } from "../base/values.js";
import { expectSendable } from "./charsets.js";
import { isBinaryType } from "./decode.js";
import { buildHeaders, charset, mediaType } from "./headers.js";
import { withParts } from "./multipart.js";
import { encodeParameters, readListStyles, scalarText } from "./parameters.js";
import {
  bytesFromBase64,
  isFormData,
  isRawBody,
  isSearchParams,
  withRawBody,
} from "./request-body.js";
import { flag, notAnObject } from "./setting-values.js";
import type { HttpCallInput, HttpOptions, HttpRequest } from "./types.js";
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

export const FORM = "application/x-www-form-urlencoded";
const MULTIPART = "multipart/form-data";
const XML = /[/+]xml$/;

const NO_FIELDS: Readonly<Fields> = {};

/** Whether its data goes in the query. A method such as OPTIONS is neither a read nor a write. */
export function isRead(method: string): boolean {
  return method === "GET" || method === "HEAD";
}

export function isWrite(method: string): boolean {
  return !isSafeMethod(method);
}

/** `http.write` overrules the method. */
export function callWrites(method: string, { write }: HttpOptions): boolean {
  return flag("http.write", write ?? isWrite(method));
}

export function methodOf({ method }: HttpCallInput): string {
  return method == null ? "GET" : scalarText(method).toUpperCase();
}

/** The request without its body. */
export function buildTarget(input: HttpCallInput): HttpRequest {
  const options = expectFields("http", input.http);
  const lists = readListStyles(options.lists);
  const method = methodOf(input);
  const { url: bareUrl, basePath, authorization } = buildUrl(input.baseUrl, input.path);
  const headers = buildHeaders(expectFields("headers", input.headers));
  if (authorization) headers.authorization ??= authorization;

  const use = callWrites(method, options) ? "write" : "read";
  let url = isRead(method)
    ? withQuery(bareUrl, encodeParameters(dataFields(input), lists, use))
    : bareUrl;
  url = withQuery(url, encodeParameters(expectFields("http.query", options.query), lists, use));
  return { method, url, headers, basePath };
}

/** Turns the tool's input into the request to send. Only a raw body has to be waited for. */
export function buildRequest(input: HttpCallInput): HttpRequest | Promise<HttpRequest> {
  const target = buildTarget(input);
  const { method, headers } = target;
  const exactBody = exactBodyOf(input.http ?? NO_FIELDS);
  if (isRead(method)) {
    if (exactBody == null) return target;
    throw new Error(`httpCall cannot send http.body with ${method}; set method to POST, say`);
  }

  const data = dataFields(input, exactBody === undefined && isJsonPatch(target));
  if (exactBody === undefined && wantsNoBody(input, data)) {
    delete headers["content-type"];
    return target;
  }
  const body = exactBody === undefined ? dataAsBody(target, data) : exactBody;
  if (exactBody !== undefined) refuseDataFields(Object.keys(data));
  if (body === undefined) return target;
  if (isFormData(exactBody)) return withParts(target, exactBody, partTypesOf(input));
  if (isSearchParams(exactBody)) expectSendableForm(exactBody.toString(), headers);
  if (isRawBody(exactBody)) return withRawBody(target, exactBody);
  headers["content-type"] ??= "application/json";
  if (typeof body === "string") return withText(target, body);

  const type = mediaType(headers);
  if (type !== FORM && type !== MULTIPART) return withText(target, stringifyJson(body));
  const fields = expectFields("a form body", body);
  if (type === MULTIPART) return withParts(target, Object.entries(fields), partTypesOf(input));
  const form = encodeParameters(fields, readListStyles(input.http?.lists), "form");
  expectSendableForm(form, headers);
  return { ...target, body: form };
}

function withText(target: HttpRequest, body: string): HttpRequest {
  expectSendable(body, target.headers);
  return { ...target, body };
}

/** A form is all ASCII, but its escapes stand for bytes of UTF-8. */
function expectSendableForm(form: string, headers: HttpRequest["headers"]): void {
  if (charset(headers) !== undefined) expectSendable(decodeURIComponent(form), headers);
}

function partTypesOf({ http }: HttpCallInput): Fields {
  return expectFields("http.partTypes", http?.partTypes);
}

export function expectFields(name: string, value: unknown): Fields {
  if (value == null) return NO_FIELDS;
  if (hasFields(value)) return value;
  throw notAnObject(name, value);
}

function dataFields(input: HttpCallInput, keepsNulls = false): Fields {
  const data: Fields = {};
  for (const name of Object.keys(input)) {
    if (CONFIGURATION_FIELDS.includes(name)) continue;
    const value = input[name];
    if (value != null || (value === null && keepsNulls)) setField(data, name, value);
  }
  return data;
}

/** There a null clears its field, and only an absent one leaves it alone (RFC 7396). */
function isJsonPatch({ method, headers }: HttpRequest): boolean {
  if (method !== "PATCH") return false;
  const type = mediaType(headers);
  return type !== FORM && type !== MULTIPART && takesData(headers);
}

function takesData(headers: HttpRequest["headers"]): boolean {
  return !XML.test(mediaType(headers)) && !isBinaryType(headers);
}

function exactBodyOf({ body, bodyBase64 }: HttpOptions): unknown {
  if (bodyBase64 == null) return body;
  if (body != null) throw new Error("httpCall got both http.body and http.bodyBase64");
  return bytesFromBase64("http.bodyBase64", bodyBase64);
}

function wantsNoBody(input: HttpCallInput, data: Fields): boolean {
  const hasDefault = flag("http.defaultBody", input.http?.defaultBody ?? true);
  return !hasDefault && Object.keys(data).length === 0;
}

function dataAsBody({ method, headers }: HttpRequest, data: Fields): Fields | undefined {
  const isEmpty = Object.keys(data).length === 0;
  if (!takesData(headers)) {
    if (isEmpty) return undefined;
    const advice = "Give the body as http.body or http.bodyBase64";
    throw new Error(`httpCall cannot write data fields as ${mediaType(headers)}. ${advice}`);
  }
  // Many servers refuse a DELETE that has a body, even an empty object.
  return method === "DELETE" && isEmpty ? undefined : data;
}

function refuseDataFields(names: string[]): void {
  if (names.length === 0) return;
  throw new Error(
    `httpCall got both http.body and data fields (${names.join(", ")}); ` +
      "move them into http.body or http.query",
  );
}
