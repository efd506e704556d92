// How the text of schema files becomes one document: for `serve`, the import and the editors alike.
import { mergeTypeDefs } from "@graphql-tools/merge";
import {
  GraphQLError,
  isExecutableDefinitionNode,
  Kind,
  Lexer,
  parse,
  Source,
  TokenKind,
} from "graphql";
import type { DefinitionNode, DocumentNode } from "graphql";
import { messageOf } from "../../base/values.js";
import { isSchemaBlock } from "./federation.js";

/** Throws a syntax error. A file may also hold clients' queries, or only comments. */
export function definitionsIn(path: string, text: string): DefinitionNode[] {
  const source = new Source(text, path);
  if (new Lexer(source).lookahead().kind === TokenKind.EOF) return [];
  return parse(source).definitions.filter((it) => !isExecutableDefinitionNode(it));
}

/**
 * A type may be spread over several files. A conflict is thrown as a `GraphQLError` with its places.
 *
 * Merging makes a root of any type named Mutation or Subscription. With a `schema { … }` block
 * those are ordinary types, unless it names them.
 */
export function joinDefinitions(definitions: DefinitionNode[]): DocumentNode {
  if (!definitions.some(({ kind }) => kind === Kind.SCHEMA_DEFINITION)) return merge(definitions);

  // No schema works without a query type, so that one may stay implied.
  const declared = new Set(["query"]);
  for (const definition of definitions.filter(isSchemaBlock)) {
    for (const { operation } of definition.operationTypes ?? []) declared.add(operation);
  }
  const merged = merge(definitions).definitions.map((definition) => {
    if (!isSchemaBlock(definition)) return definition;
    const roots = definition.operationTypes ?? [];
    return { ...definition, operationTypes: roots.filter((it) => declared.has(it.operation)) };
  });
  return { kind: Kind.DOCUMENT, definitions: merged };
}

function merge(definitions: DefinitionNode[]): DocumentNode {
  try {
    const document: DocumentNode = { kind: Kind.DOCUMENT, definitions };
    return mergeTypeDefs(document, { throwOnConflict: true });
  } catch (cause) {
    throw conflictAmong(definitions, messageOf(cause));
  }
}

/** The library's message names the type and the field, but not where they are. */
function conflictAmong(definitions: DefinitionNode[], message: string): GraphQLError {
  const [typeName, fieldName] = [...message.matchAll(/"(\w+)"/g)].map((match) => match[1]);
  const nodes = definitions.flatMap((type) => {
    if (!("name" in type) || !type.name || type.name.value !== typeName) return [];
    if (!("fields" in type) || fieldName === undefined) return [type.name];
    return (type.fields ?? []).map(({ name }) => name).filter((it) => it.value === fieldName);
  });
  return new GraphQLError(message, { nodes });
}
