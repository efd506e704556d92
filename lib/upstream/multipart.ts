import { hasFields, type Fields } from "../base/values.js";
import { scalarText } from "./parameters.js";
import { bytesFromBase64, BYTES_TYPE, isRawBody } from "./request-body.js";
import { group } from "./setting-values.js";

const FILE_KEYS = ["filename", "contentType", "base64"];

/** A part for each field, or for each item of a list. An object that is no file is sent as JSON. */
export function formOf(fields: Fields): FormData {
  const form = new FormData();
  for (const [name, field] of Object.entries(fields)) {
    for (const value of Array.isArray(field) ? field : [field]) {
      if (value === undefined || value === null) continue;
      if (value instanceof Blob) form.append(name, value);
      else if (isRawBody(value)) form.append(name, new Blob([value as ArrayBuffer]));
      else if (hasFields(value) && Object.hasOwn(value, "base64")) addFile(form, name, value);
      else form.append(name, scalarText(value));
    }
  }
  return form;
}

function addFile(form: FormData, name: string, given: Fields): void {
  const { filename, contentType, base64 } = group(name, FILE_KEYS, given);
  // An optional upload that was wired field by field, and not given.
  if ((filename ?? contentType ?? base64) == null) return;
  const type = scalarText(contentType ?? BYTES_TYPE);
  const file = new Blob([bytesFromBase64(`${name}.base64`, base64)], { type });
  // A blob forgets a type that it finds fault with.
  if (file.type === "") {
    throw new Error(`httpCall cannot send the contentType of the file "${name}"`);
  }
  form.append(name, file, scalarText(filename ?? name));
}
