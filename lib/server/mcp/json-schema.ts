// What the schemas of inputs and outputs have in common.
import { isEnumType, type GraphQLEnumType, type GraphQLLeafType } from "graphql";

export interface JsonSchema {
  type?: string | string[];
  description?: string;
  enum?: unknown[];
  anyOf?: JsonSchema[];
  $ref?: string;
  [keyword: string]: unknown;
}

const BUILT_IN = new Map<string, JsonSchema>([
  ["String", { type: "string" }],
  ["ID", { type: "string" }],
  ["Boolean", { type: "boolean" }],
  ["Float", { type: "number" }],
  ["Int", { type: "integer" }],
]);

export function leafSchema(type: GraphQLLeafType): JsonSchema {
  if (isEnumType(type)) return enumSchema(type);
  const builtIn = BUILT_IN.get(type.name);
  if (builtIn) return builtIn;
  // It may be any JSON, so only words can say what it takes.
  const { name, description, specifiedByURL } = type;
  return described({ title: name }, description, specifiedByURL && `See ${specifiedByURL}`);
}

function enumSchema(type: GraphQLEnumType): JsonSchema {
  const values = type.getValues();
  const meanings = values.map(({ name, description }) => description && `${name}: ${description}`);
  const names = values.map(({ name }) => name);
  return described({ type: "string", enum: names }, type.description, ...meanings);
}

export function orNull(schema: JsonSchema): JsonSchema {
  const { type, enum: values, anyOf, $ref } = schema;
  if ($ref) return { anyOf: [schema, { type: "null" }] };
  if (anyOf) return { ...schema, anyOf: [...anyOf, { type: "null" }] };
  if (type === undefined) return schema;
  return { ...schema, type: [type, "null"].flat(), ...(values && { enum: [...values, null] }) };
}

/** The texts go before any description that it has. */
export function described(schema: JsonSchema, ...texts: (string | null | undefined)[]): JsonSchema {
  const description = [...texts, schema.description].filter(Boolean).join("\n");
  return description ? { ...schema, description } : schema;
}
