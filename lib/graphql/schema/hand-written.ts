import { defaultFieldResolver, isAbstractType, isIntrospectionType, isObjectType } from "graphql";
import type { GraphQLField, GraphQLNamedType, GraphQLSchema } from "graphql";
import { ALL, NO_FIELDS, selectionOf, type Selection } from "../../graph/selection.js";
import { readOrFail } from "./root-fields.js";

/**
 * What hand-written resolvers read of their objects: by `Type.field`, or by the name of a type
 * for its `resolveType` or `isTypeOf`. It is taken before the server wraps every field in its own.
 */
export function handWrittenNeeds(schema: GraphQLSchema): Map<string, Selection> {
  const needs = new Map<string, Selection>();
  for (const type of Object.values(schema.getTypeMap())) {
    if (isIntrospectionType(type)) continue;
    if (isAbstractType(type)) {
      const hasTest = schema.getPossibleTypes(type).some((member) => member.isTypeOf);
      if (type.resolveType || hasTest) needs.set(type.name, requiredBy(type));
    }
    if (isObjectType(type) && type.isTypeOf) needs.set(type.name, requiredBy(type));
    for (const field of isObjectType(type) ? Object.values(type.getFields()) : []) {
      const { resolve = defaultFieldResolver } = field;
      if (resolve !== defaultFieldResolver && resolve !== readOrFail) {
        needs.set(`${type.name}.${field.name}`, requiredBy(field));
      }
    }
  }
  return needs;
}

function requiredBy(reader: GraphQLField<unknown, unknown> | GraphQLNamedType): Selection {
  const { name, extensions } = reader;
  const { requires } = (extensions.bridge ?? {}) as { requires?: unknown };
  if (requires === undefined) return ALL;
  if (!Array.isArray(requires) || requires.some((path) => typeof path !== "string")) {
    throw new TypeError(`extensions.bridge.requires of "${name}" must be an array of field names`);
  }
  return requires.length === 0 ? NO_FIELDS : selectionOf(requires);
}
