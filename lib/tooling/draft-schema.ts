import { mergeTypeDefs } from "@graphql-tools/merge";
import { buildASTSchema, GraphQLError, Kind } from "graphql";
import type { DefinitionNode, GraphQLSchema } from "graphql";
import { LRUCache } from "lru-cache";
import type { Source } from "../base/source.js";
import { definitionsIn } from "../graphql/schema/join.js";

// A keystroke in a bridge leaves the schema as it was.
const recentSchemas = new LRUCache<string, GraphQLSchema>({ max: 8 });

/** Unlike a server, an editor has use for a schema that is not valid yet, so this does not validate. */
export function buildDraftSchema(sources: Required<Source>[]): GraphQLSchema | undefined {
  const key = JSON.stringify(sources);
  if (recentSchemas.has(key)) return recentSchemas.get(key);

  const definitions = sources.flatMap(typeDefinitionsOf);
  if (definitions.length === 0) return undefined;
  const merged = mergeTypeDefs({ kind: Kind.DOCUMENT, definitions });
  const schema = buildASTSchema(merged, { assumeValid: true });
  recentSchemas.set(key, schema);
  return schema;
}

function typeDefinitionsOf({ filename, text }: Required<Source>): DefinitionNode[] {
  try {
    return definitionsIn(filename, text);
  } catch (cause) {
    const place = cause instanceof GraphQLError ? cause.locations?.[0] : undefined;
    if (!place) throw cause;
    const { message } = cause as GraphQLError;
    throw new Error(`${filename}:${place.line}:${place.column}: ${message}`, { cause });
  }
}
