// Questions about the types of a schema, which graphql-js answers only in several steps.
import { getNullableType, isAbstractType, isListType, isObjectType } from "graphql";
import type {
  GraphQLField,
  GraphQLInputField,
  GraphQLNamedType,
  GraphQLObjectType,
  GraphQLSchema,
  GraphQLType,
} from "graphql";

type AnyField = GraphQLField<unknown, unknown> | GraphQLInputField;

export function membersOf(schema: GraphQLSchema, type: GraphQLType): readonly GraphQLObjectType[] {
  if (isAbstractType(type)) return schema.getPossibleTypes(type);
  return isObjectType(type) ? [type] : [];
}

export function listDepth(type: GraphQLType): number {
  const nullable = getNullableType(type);
  return isListType(nullable) ? 1 + listDepth(nullable.ofType) : 0;
}

/** Those of every object, interface and input type, each with the type that has it. */
export function allFieldsOf(schema: GraphQLSchema): [GraphQLNamedType, AnyField][] {
  return Object.values(schema.getTypeMap()).flatMap((type) => {
    const fields: AnyField[] = "getFields" in type ? Object.values(type.getFields()) : [];
    return fields.map((field): [GraphQLNamedType, AnyField] => [type, field]);
  });
}
