// The schema that some files make, and what is wrong with it.
import { buildASTSchema, GraphQLError } from "graphql";
import { validateSchema } from "graphql";
import type { DocumentNode, GraphQLSchema } from "graphql";
import { validateSDL } from "graphql/validation/validate.js";
import { messageOf } from "../../base/values.js";
import { definitionsIn, joinDefinitions } from "../../graphql/schema/join.js";

export interface LoadedSchema {
  /** It may be there in spite of errors. */
  schema?: GraphQLSchema;
  errors: readonly GraphQLError[];
}

/** `files` has the text of each path. */
export function loadSchema(files: Map<string, string>): LoadedSchema {
  let document: DocumentNode;
  try {
    document = joinDefinitions([...files].flatMap(([path, text]) => definitionsIn(path, text)));
  } catch (error) {
    if (error instanceof GraphQLError) return { errors: [error] };
    throw error;
  }
  const errors = validateSDL(document);
  try {
    const schema = buildASTSchema(document, { assumeValidSDL: true });
    return { schema, errors: [...errors, ...validateSchema(schema)] };
  } catch (cause) {
    return { errors: errors.length > 0 ? errors : [new GraphQLError(messageOf(cause))] };
  }
}

export function withPlaces({ message, nodes = [], source, locations }: GraphQLError): string {
  const places = nodes.flatMap(({ loc }) =>
    loc ? `${loc.source.name}:${loc.startToken.line}` : [],
  );
  // A syntax error has no node.
  if (places.length === 0 && source && locations) {
    places.push(`${source.name}:${locations[0]!.line}`);
  }
  return places.length > 0 ? `${places.join(", ")}: ${message}` : message;
}
