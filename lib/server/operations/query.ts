// Everything that can be settled from a query's text alone.
import { GraphQLError, Kind, parse, validate } from "graphql";
import type { DocumentNode, GraphQLSchema } from "graphql";
import { answerWithErrors, type Answer } from "./answer.js";
import { QueryMeasurer, type QuerySize } from "./query-size.js";
import { BAD_QUERY, refusal, restate } from "./refusal.js";

export interface QueryRules {
  schema: GraphQLSchema;
  maxDepth: number;
}

/** A query that could not be read has no document. One that is merely invalid has both. */
export type Query =
  | { document: undefined; refused: Answer; fields: 0 }
  | { document: DocumentNode; refused: Answer | undefined; fields: number };

export function readQuery(text: string, { schema, maxDepth }: QueryRules): Query {
  try {
    const document = parse(text);
    // Before validation, which takes much longer.
    const { depth, fields } = measure(document);
    if (depth > maxDepth) {
      return unread(tooDeep(`The query is ${depth} fields deep, and the limit is ${maxDepth}`));
    }
    const errors = validate(schema, document).map((it) => coded(it, "GRAPHQL_VALIDATION_FAILED"));
    if (errors.length > 0) return { document, refused: answerWithErrors(errors), fields: 0 };
    return { document, refused: undefined, fields };
  } catch (error) {
    if (error instanceof GraphQLError) return unread(coded(error, "GRAPHQL_PARSE_FAILED"));
    const ranOutOfStack = error instanceof RangeError;
    if (ranOutOfStack) return unread(tooDeep("The query is nested too deeply to be read"));
    throw error;
  }
}

/** The depth of the deepest operation, and the fields of them all. */
function measure(document: DocumentNode): QuerySize {
  const measurer = new QueryMeasurer(document);
  const total = { depth: 0, fields: 0 };
  for (const definition of document.definitions) {
    if (definition.kind !== Kind.OPERATION_DEFINITION) continue;
    const { depth, fields } = measurer.sizeOf(definition.selectionSet);
    total.depth = Math.max(total.depth, depth);
    total.fields += fields;
  }
  return total;
}

function unread(error: GraphQLError): Query {
  return { document: undefined, refused: answerWithErrors([error]), fields: 0 };
}

function coded(error: GraphQLError, code: string): GraphQLError {
  return restate(error, { code, ...error.extensions, http: BAD_QUERY });
}

function tooDeep(message: string): GraphQLError {
  return refusal(message, BAD_QUERY, "QUERY_TOO_DEEP");
}
