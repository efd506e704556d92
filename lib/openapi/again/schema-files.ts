// Schema files, read and joined as `serve` does it.
import { mergeTypeDefs } from "@graphql-tools/merge";
import { buildASTSchema, GraphQLError, isExecutableDefinitionNode, Kind } from "graphql";
import { Lexer, parse, Source, TokenKind, validateSchema } from "graphql";
import type { DefinitionNode, DocumentNode, GraphQLSchema } from "graphql";
import { validateSDL } from "graphql/validation/validate.js";
import { messageOf } from "../../base/values.js";

export interface LoadedSchema {
  /** It may be there in spite of errors. */
  schema?: GraphQLSchema;
  errors: readonly GraphQLError[];
}

/** Throws a syntax error. A file may also hold clients' queries, or only comments. */
export function definitionsIn(path: string, text: string): DefinitionNode[] {
  const source = new Source(text, path);
  if (new Lexer(source).lookahead().kind === TokenKind.EOF) return [];
  return parse(source).definitions.filter((it) => !isExecutableDefinitionNode(it));
}

/** `files` has the text of each path. */
export function loadSchema(files: Map<string, string>): LoadedSchema {
  let document: DocumentNode;
  try {
    document = merge([...files].flatMap(([path, text]) => definitionsIn(path, text)));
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

function merge(definitions: DefinitionNode[]): DocumentNode {
  try {
    const document: DocumentNode = { kind: Kind.DOCUMENT, definitions };
    return mergeTypeDefs(document, { throwOnConflict: true });
  } catch (cause) {
    // The library names the type, but not where it is.
    const name = /"(\w+)"/.exec(messageOf(cause))?.[1];
    const nodes = definitions.filter((it) => "name" in it && it.name?.value === name);
    throw new GraphQLError(messageOf(cause), { nodes });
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
