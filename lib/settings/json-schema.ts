import type { Fields } from "../base/values.js";
import { IMPORT_KEYS, IMPORT_NAME } from "./imports.js";
import type { Setting, ValueType } from "./model.js";
import { SETTINGS } from "./table.js";

const ALTERNATIVES = {
  type: "array",
  minItems: 1,
  items: { type: "array", minItems: 1, items: { type: "string" } },
};

const ACCESS_RULE = {
  anyOf: [
    { enum: ["public", "authenticated"] },
    {
      type: "object",
      minProperties: 1,
      additionalProperties: false,
      properties: { scopes: ALTERNATIVES, policies: ALTERNATIVES },
    },
  ],
};

const TEXT = { type: "string", minLength: 1 };

const IMPORT_OPTIONS = {
  text: TEXT,
  switch: { type: "boolean" },
  list: { anyOf: [{ type: "array", items: TEXT }, TEXT] },
};

const IMPORT_RECORD = {
  type: "object",
  required: ["source"],
  additionalProperties: false,
  properties: Object.fromEntries(
    Object.entries(IMPORT_KEYS).map(([key, kind]) => [key, IMPORT_OPTIONS[kind]]),
  ),
};

/** What editors need to complete and check a bridgeflow.yaml. */
export function settingsSchema(): Fields {
  const properties = Object.entries(SETTINGS)
    .filter(([, { onlyIn }]) => onlyIn !== "variable")
    .map(([name, it]) => [name, propertyOf(it)]);
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "bridgeflow.yaml",
    type: ["object", "null"],
    additionalProperties: false,
    properties: Object.fromEntries(properties),
  };
}

function propertyOf({ description, type, isList, default: byDefault }: Setting): Fields {
  const item = schemaOf(type);
  const value = isList ? { anyOf: [{ type: "array", items: item }, item] } : item;
  return { description, ...value, default: byDefault };
}

function schemaOf(type: ValueType): Fields {
  switch (type.kind) {
    case "switch":
      return { type: "boolean" };
    case "number":
      return { type: "integer", minimum: type.min, maximum: type.max };
    case "choice":
      return { enum: type.choices };
    case "access":
      return { type: "object", additionalProperties: ACCESS_RULE };
    case "imports":
      return {
        type: "object",
        propertyNames: { pattern: IMPORT_NAME.source },
        additionalProperties: IMPORT_RECORD,
      };
    case "path":
    case "text":
      return { type: "string" };
  }
}
