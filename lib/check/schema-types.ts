import {
  getNamedType,
  isScalarType,
  isSpecifiedScalarType,
  type GraphQLField,
  type GraphQLNamedType,
  type GraphQLObjectType,
  type GraphQLSchema,
  type GraphQLType,
} from "graphql";
import { membersOf } from "../graphql/schema/types.js";

/** A scalar such as JSON, which can hold anything. */
export function isCustomScalar(type: GraphQLType): boolean {
  return isScalarType(type) && !isSpecifiedScalarType(type);
}

export function isRootType(schema: GraphQLSchema, type: GraphQLNamedType): boolean {
  const roots = [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()];
  return roots.some((root) => root === type);
}

/** The object types that can appear in values of these types, at any depth. */
export function typesWithin(
  schema: GraphQLSchema,
  types: Iterable<GraphQLNamedType>,
  follows: (operation: string) => boolean = () => true,
): Set<GraphQLObjectType> {
  const found = new Set<GraphQLObjectType>();
  const add = (type: GraphQLNamedType): void => {
    // A payload's `query: Query` would otherwise lead to the whole schema.
    if (!isRootType(schema, type)) for (const member of membersOf(schema, type)) found.add(member);
  };
  for (const type of types) add(type);
  for (const type of found) {
    for (const field of Object.values(type.getFields())) {
      if (follows(`${type.name}.${field.name}`)) add(getNamedType(field.type));
    }
  }
  return found;
}

/** Another subgraph supplies it. */
export function isExternal({ astNode }: GraphQLField<unknown, unknown>): boolean {
  return astNode?.directives?.some(({ name }) => name.value === "external") ?? false;
}
