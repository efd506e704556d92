// The `encoding` of a form or a multipart body, which says how each of its fields is written.
import type { Fields } from "../../base/values.js";
import { entriesOf, fieldsOf, textOf } from "../read/loose.js";
import type { Body, TakeNote } from "./api.js";
import { isJsonType, SENDABLE, type Media } from "./media.js";
import { listStyle } from "./parameters.js";
import type { Schema, Schemas } from "./schemas.js";

type Encodings = Pick<Body, "lists" | "partTypes">;

/** Gives the settings that do what is asked for, and notes what `httpCall` cannot do. */
export function readEncodings(media: Media, schemas: Schemas, takeNote: TakeNote): Encodings {
  if (media.kind !== "form" && media.kind !== "multipart") return { lists: {}, partTypes: {} };
  const { properties } = schemas.of([media.schema]);
  const lists: [key: string, style: string][] = [];
  const partTypes: [key: string, type: string][] = [];
  for (const [key, written] of entriesOf(media.encoding)) {
    const encoding = fieldsOf(written);
    const schema = schemas.of(properties.get(key) ?? []);
    const name = JSON.stringify(key);
    if (media.kind === "multipart") {
      const isFile = schemas.isFile(schema);
      const type = partTypeOf(encoding, schema, isFile);
      if (type) partTypes.push([key, type]);
      for (const reason of partDifferences(encoding, schema, isFile)) {
        takeNote("inexact", `The part ${name}`, reason);
      }
      continue;
    }
    const reason = fieldDifference(encoding, schema);
    if (reason) takeNote("inexact", `The field ${name}`, reason);
    const style = listStyleOf(encoding) ?? "repeat";
    if (style !== "repeat" && !schema.types.includes("string")) lists.push([key, style]);
  }
  return { lists: Object.fromEntries(lists), partTypes: Object.fromEntries(partTypes) };
}

function listStyleOf({ style = "form", explode = style === "form" }: Fields): string | undefined {
  return listStyle(String(style), explode === true);
}

/** A field that declares a style is written in that, whatever its `contentType`. */
function hasStyle({ style, explode }: Fields): boolean {
  return style !== undefined || explode !== undefined;
}

function fieldDifference(encoding: Fields, { types }: Schema): string | undefined {
  const isObject = types.includes("object");
  const isList = types.includes("array");
  const type = textOf(encoding.contentType) ?? "";
  if (!isObject && !isList) {
    const needsQuotes = types.includes("string") && isJsonType(type) && !hasStyle(encoding);
    return needsQuotes ? `It is sent as plain text, not as ${type}` : undefined;
  }
  const actual = isObject ? "It is sent as name[key]=value" : "It is sent once for each item";
  if (!hasStyle(encoding)) return isJsonType(type) ? `${actual}, not as ${type}` : undefined;
  const isKept = isObject ? encoding.style === "deepObject" : listStyleOf(encoding) !== undefined;
  return isKept ? undefined : `${actual}, not in its declared style`;
}

/** The declared type, if it is a single one that the part can be written in. */
function partTypeOf(encoding: Fields, { types }: Schema, isFile: boolean): string | undefined {
  const declared = textOf(encoding.contentType);
  if (declared === undefined || !SENDABLE.test(declared) || declared.includes(",")) {
    return undefined;
  }
  const isObject = types.includes("object") && !isFile;
  return isObject && !isJsonType(declared) ? undefined : declared;
}

function typeDifference(declared: string, { types }: Schema, isFile: boolean): string | undefined {
  if (declared.includes("*/*")) return undefined;
  if (isFile) {
    if (/application\/octet-stream/i.test(declared)) return undefined;
    return "Unless the client gives a contentType, it is sent as application/octet-stream";
  }
  // A part that names no type is text/plain.
  const actual = types.includes("object") ? "application/json" : "text/plain";
  return declared.toLowerCase().includes(actual) ? undefined : `It is sent as ${actual}`;
}

function partDifferences(encoding: Fields, schema: Schema, isFile: boolean): string[] {
  const { types } = schema;
  const reasons: string[] = [];
  const declared = textOf(encoding.contentType);
  if (declared !== undefined && !partTypeOf(encoding, schema, isFile)) {
    const actual = typeDifference(declared, schema, isFile);
    if (actual) reasons.push(`${actual}, not as ${declared}`);
  }
  if (types.includes("array") && !isFile && listStyleOf(encoding) !== "repeat") {
    reasons.push("Each item is a part of its own, and not in the declared style");
  }
  if (types.includes("object") && hasStyle(encoding)) {
    reasons.push("It is sent as JSON text, not in its declared style");
  }
  const headers = Object.keys(fieldsOf(encoding.headers));
  if (headers.length > 0) reasons.push(`It is sent without ${headers.join(", ")}`);
  return reasons;
}
