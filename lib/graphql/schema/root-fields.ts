// A root field that nothing resolves would answer null, as if a query had found nothing or a
// mutation had run.
import { defaultFieldResolver, GraphQLError } from "graphql";
import type { GraphQLField, GraphQLFieldResolver, GraphQLSchema } from "graphql";

export interface RootField {
  /** As `Type.field`. */
  coordinate: string;
  field: GraphQLField<unknown, unknown>;
}

/** The fields of the query and mutation types that have no resolver. */
export function unresolvedRootFields(schema: GraphQLSchema): RootField[] {
  return [schema.getQueryType(), schema.getMutationType()].flatMap((type) => {
    if (!type) return [];
    const fields = Object.values(type.getFields()).filter(({ resolve }) => !resolve);
    return fields.map((field) => ({ coordinate: `${type.name}.${field.name}`, field }));
  });
}

/** For a schema of our own making, which no root value will serve. Bridges then take their places. */
export function failUnbridgedRootFields(schema: GraphQLSchema): void {
  for (const { field } of unresolvedRootFields(schema)) field.resolve = readOrFail;
}

/** A root type can also stand inside a result, where a bridge may have wired the field. */
export const readOrFail: GraphQLFieldResolver<unknown, unknown> = (parent, args, context, info) => {
  const value = info.path.prev && defaultFieldResolver(parent, args, context, info);
  if (value !== undefined) return value;
  const message = `No bridge resolves ${info.parentType.name}.${info.fieldName}`;
  throw new GraphQLError(message, { extensions: { code: "BRIDGE_MISSING" } });
};
