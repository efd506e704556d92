// A tool's arguments are its operation's variables.
import { getNamedType, getNullableType, isInputObjectType, isListType } from "graphql";
import { isNonNullType, Kind, typeFromAST, TypeInfo, valueFromAST } from "graphql";
import { visit, visitWithTypeInfo } from "graphql";
import type { ConstValueNode, DocumentNode, GraphQLInputObjectType } from "graphql";
import type { GraphQLInputType, GraphQLSchema } from "graphql";
import { parseJson, stringifyJson } from "../../base/json.js";
import { descriptionOf } from "./comments.js";
import { described, leafSchema, orNull, type JsonSchema } from "./json-schema.js";
import type { NamedOperation } from "./operations.js";

/** A variable, or a field of an input object. */
interface Input {
  name: string;
  type: GraphQLInputType;
  description: string | null | undefined;
  defaultValue: ConstValueNode | undefined;
}

export function inputSchemaOf(operation: NamedOperation, schema: GraphQLSchema): JsonSchema {
  const variables = variablesOf(operation, schema);
  const repeated = repeatedObjects(variables);

  function schemaOf(type: GraphQLInputType): JsonSchema {
    return isNonNullType(type) ? nonNullSchemaOf(type) : orNull(nonNullSchemaOf(type));
  }
  function nonNullSchemaOf(wrapped: GraphQLInputType): JsonSchema {
    const type = getNullableType(wrapped);
    if (isListType(type)) return { type: "array", items: schemaOf(type.ofType) };
    if (!isInputObjectType(type)) return leafSchema(type);
    return repeated.has(type) ? { $ref: `#/$defs/${type.name}` } : inputObjectSchema(type);
  }
  function inputObjectSchema(type: GraphQLInputObjectType): JsonSchema {
    const { isOneOf } = type as { isOneOf?: boolean };
    const object = objectOf(fieldsOf(type), isOneOf ? nonNullSchemaOf : schemaOf);
    if (!isOneOf) return described(object, type.description);
    const onlyOne = { ...object, minProperties: 1, maxProperties: 1 };
    return described(onlyOne, type.description, "Give exactly one of its fields.");
  }

  const root = objectOf(variables, schemaOf);
  if (repeated.size === 0) return root;
  const definitions = [...repeated].map((type) => [type.name, inputObjectSchema(type)]);
  return { ...root, $defs: Object.fromEntries(definitions) };
}

function objectOf(inputs: Input[], schemaOf: (type: GraphQLInputType) => JsonSchema): JsonSchema {
  const properties = inputs.map(({ name, type, description, defaultValue }) => {
    const property = described(schemaOf(type), description);
    if (!defaultValue) return [name, property];
    // By way of text, since it may hold a BigInt.
    const value = parseJson(stringifyJson(valueFromAST(defaultValue, type)));
    return [name, { ...property, default: value }];
  });
  const required = inputs.filter(({ type, defaultValue }) => isNonNullType(type) && !defaultValue);
  return {
    type: "object",
    properties: Object.fromEntries(properties),
    ...(required.length > 0 && { required: required.map(({ name }) => name) }),
    additionalProperties: false,
  };
}

function variablesOf({ definition, document }: NamedOperation, schema: GraphQLSchema): Input[] {
  const byUse = descriptionsByUse(document, schema);
  return (definition.variableDefinitions ?? []).map((node) => {
    const name = node.variable.name.value;
    const type = typeFromAST(schema, node.type) as GraphQLInputType;
    const description = descriptionOf(node) ?? byUse.get(name);
    return { name, type, description, defaultValue: node.defaultValue };
  });
}

function fieldsOf(object: GraphQLInputObjectType): Input[] {
  return Object.values(object.getFields()).map(({ name, type, description, astNode }) => {
    return { name, type, description, defaultValue: astNode?.defaultValue };
  });
}

/** For each variable, the description of the first argument or input field that it is given to. */
function descriptionsByUse(document: DocumentNode, schema: GraphQLSchema): Map<string, string> {
  const found = new Map<string, string>();
  const types = new TypeInfo(schema);
  const visitor = visitWithTypeInfo(types, {
    enter(node) {
      if (node.kind !== Kind.ARGUMENT && node.kind !== Kind.OBJECT_FIELD) return;
      if (node.value.kind !== Kind.VARIABLE || types.getDirective()) return;
      const parent = getNamedType(types.getParentInputType());
      const fields = isInputObjectType(parent) ? parent.getFields() : undefined;
      const target = node.kind === Kind.ARGUMENT ? types.getArgument() : fields?.[node.name.value];
      const name = node.value.name.value;
      if (target?.description && !found.has(name)) found.set(name, target.description);
    },
  });
  visit(document, visitor);
  return found;
}

/** Those that are met twice, as a recursive one is. The others are written in place. */
function repeatedObjects(variables: Input[]): Set<GraphQLInputObjectType> {
  const met = new Set<GraphQLInputObjectType>();
  const repeated = new Set<GraphQLInputObjectType>();
  const inputs = [...variables];
  for (const input of inputs) {
    const type = getNamedType(input.type);
    if (!isInputObjectType(type)) continue;
    if (met.has(type)) repeated.add(type);
    else inputs.push(...fieldsOf(type));
    met.add(type);
  }
  return repeated;
}
