import { hasFields, type Fields } from "../base/values.js";
import { stringifyJson } from "../base/json.js";

/** Encodes a query or a form: a list repeats its key, and an object becomes `a[b]=1`. */
export function encodeParameters(fields: Fields): string {
  const keys = Object.keys(fields);
  if (keys.length === 0) return "";
  const parameters = new URLSearchParams();
  for (const key of keys) addParameter(parameters, key, fields[key]);
  return parameters.toString();
}

function addParameter(parameters: URLSearchParams, key: string, value: unknown): void {
  if (value == null) return;
  if (Array.isArray(value)) {
    for (const element of value) addParameter(parameters, key, element);
  } else if (hasFields(value) && typeof value.toJSON !== "function") {
    for (const [name, field] of Object.entries(value)) {
      addParameter(parameters, `${key}[${name}]`, field);
    }
  } else {
    parameters.append(key, scalarText(value));
  }
}

/** One value as text. Dates, URLs and decimal classes say what theirs is through `toJSON`. */
export function scalarText(value: unknown): string {
  if (typeof value === "string") return value;
  const plain = hasFields(value) && typeof value.toJSON === "function" ? value.toJSON() : value;
  return typeof plain === "object" ? stringifyJson(plain) : String(plain);
}
