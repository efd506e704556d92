// The field of a request's body that says which page is wanted.
import { parseJson, stringifyJson } from "../base/json.js";
import { hasFields, type Fields } from "../base/values.js";
import { mediaType } from "./headers.js";
import { encodeComponent, isNested, scalarText } from "./parameters.js";
import { CONFIGURATION_FIELDS, FORM, isRead } from "./request.js";
import { isFormData, isRawBody, isSearchParams } from "./request-body.js";
import type { HttpCallInput, HttpRequest } from "./types.js";

export interface PageField {
  /** What the call itself has there. */
  value: unknown;
  /** The call's input, with another value there. */
  inputWith(value: unknown): HttpCallInput;
}

/** Undefined if the body has no such field. */
export function pageFieldOf(
  input: HttpCallInput,
  request: HttpRequest,
  name: string,
): PageField | undefined {
  if (isRead(request.method) || input.http?.bodyBase64 != null) return undefined;
  const body = input.http?.body;
  const withBody = (body: unknown): HttpCallInput => ({ ...input, http: { ...input.http, body } });
  if (body === undefined) {
    const isSetting = CONFIGURATION_FIELDS.includes(keysOf(name)[0]!);
    return isSetting ? undefined : inObject(input, name, (data) => data);
  }

  if (isFormData(body) || isSearchParams(body)) return inForm(body, name, withBody);
  if (typeof body !== "string") {
    return hasFields(body) && !isRawBody(body) ? inObject(body, name, withBody) : undefined;
  }
  if (mediaType(request.headers) !== FORM) return inJsonText(body, name, withBody);
  return inFormText(body, name, withBody);
}

/** `variables.after` and `page[number]` lead into objects. */
function keysOf(name: string): string[] {
  return name.replaceAll("]", "").split(/[.[]/);
}

function inObject(
  body: Fields,
  name: string,
  toInput: (body: Fields) => HttpCallInput,
): PageField | undefined {
  const keys = Object.hasOwn(body, name) ? [name] : keysOf(name);
  let holder: unknown = body;
  for (const key of keys.slice(0, -1)) holder = ownField(holder, key);
  // The first page has no cursor, so in a nested place the object that would hold it is enough.
  const isThere = keys.length > 1 ? isNested(holder) : Object.hasOwn(body, name);
  if (!isThere) return undefined;
  return {
    value: ownField(holder, keys.at(-1)!),
    inputWith: (value) => toInput(withValueAt(body, keys, value)),
  };
}

function ownField(holder: unknown, key: string): unknown {
  return hasFields(holder) && Object.hasOwn(holder, key) ? holder[key] : undefined;
}

function withValueAt(holder: Fields, [key, ...rest]: string[], value: unknown): Fields {
  const field = rest.length > 0 ? withValueAt(holder[key!] as Fields, rest, value) : value;
  return { ...holder, [key!]: field };
}

function inForm(
  form: FormData | URLSearchParams,
  name: string,
  toInput: (body: unknown) => HttpCallInput,
): PageField | undefined {
  if (!form.has(name)) return undefined;
  function inputWith(value: unknown): HttpCallInput {
    const copy = isFormData(form) ? new FormData() : new URLSearchParams();
    for (const [key, field] of form) copy.append(key, field as string);
    copy.set(name, scalarText(value));
    return toInput(copy);
  }
  return { value: form.get(name), inputWith };
}

/** The other fields stay as they are written, since their escapes need not be UTF-8. */
function inFormText(
  text: string,
  name: string,
  toInput: (body: unknown) => HttpCallInput,
): PageField | undefined {
  const pairs = text.split("&");
  const index = pairs.findIndex((pair) => new URLSearchParams(pair).has(name));
  if (index < 0) return undefined;
  function inputWith(value: unknown): HttpCallInput {
    const own = `${encodeComponent(name)}=${encodeComponent(scalarText(value))}`;
    return toInput(pairs.map((pair, at) => (at === index ? own : pair)).join("&"));
  }
  return { value: new URLSearchParams(text).get(name), inputWith };
}

function inJsonText(
  text: string,
  name: string,
  toInput: (body: unknown) => HttpCallInput,
): PageField | undefined {
  let body: unknown;
  try {
    body = parseJson(text);
  } catch {
    return undefined;
  }
  if (!hasFields(body)) return undefined;
  const field = inObject(body, name, (changed) => toInput(stringifyJson(changed)));
  // Written anew, an integer beyond 2^53 would come out in quotes.
  if (field && stringifyJson(body) !== JSON.stringify(JSON.parse(text))) {
    throw new Error(`httpCall cannot set "${name}" in this text. Give http.body as an object`);
  }
  return field;
}
