import type { Fields } from "../base/values.js";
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
    case "path":
    case "text":
      return { type: "string" };
  }
}
