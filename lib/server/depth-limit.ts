import { GraphQLError, Kind, type DocumentNode } from "graphql";
import type { Plugin } from "graphql-yoga";
import { QueryMeasurer } from "./query-size.js";

/** Checks as part of parsing, which Yoga caches, so that a deep query is never even validated. */
export function useDepthLimit(maxDepth: number): Plugin {
  return {
    onParse({ parseFn, setParseFn }) {
      setParseFn((source, options) => {
        try {
          return checkDepth(parseFn(source, options) as DocumentNode, maxDepth);
        } catch (error) {
          const ranOutOfStack = error instanceof RangeError;
          throw ranOutOfStack ? tooDeep("The query is nested too deeply to be read") : error;
        }
      });
    },
  };
}

function checkDepth(document: DocumentNode, maxDepth: number): DocumentNode {
  const measurer = new QueryMeasurer(document);
  for (const definition of document.definitions) {
    if (definition.kind !== Kind.OPERATION_DEFINITION) continue;
    const { depth } = measurer.sizeOf(definition.selectionSet);
    if (depth > maxDepth) {
      throw tooDeep(`The query is ${depth} fields deep, and the limit is ${maxDepth}`);
    }
  }
  return document;
}

function tooDeep(message: string): GraphQLError {
  const http = { spec: true, status: 400 };
  return new GraphQLError(message, { extensions: { code: "QUERY_TOO_DEEP", http } });
}
