import { hasFields, type Fields } from "../base/values.js";
import { stringifyJson } from "../base/json.js";

/** Encodes a query or a form: `a=1&a=2` for a list, `a[b]=1` for an object, `a[0][b]=1` for rows. */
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
    // Without indices, nothing would say where one row ends and the next begins.
    const hasRows = value.some((element) => Array.isArray(element) || isRecord(element));
    for (const [index, element] of value.entries()) {
      addParameter(parameters, hasRows ? `${key}[${index}]` : key, element);
    }
  } else if (isRecord(value)) {
    for (const [name, field] of Object.entries(value)) {
      addParameter(parameters, `${key}[${name}]`, field);
    }
  } else {
    parameters.append(key, scalarText(value));
  }
}

function isRecord(value: unknown): value is Fields {
  return hasFields(value) && typeof value.toJSON !== "function";
}

/** One value as text. Dates, URLs and decimal classes say what theirs is through `toJSON`. */
export function scalarText(value: unknown): string {
  if (typeof value === "string") return value;
  const plain = hasFields(value) && typeof value.toJSON === "function" ? value.toJSON() : value;
  return typeof plain === "object" ? stringifyJson(plain) : String(plain);
}
