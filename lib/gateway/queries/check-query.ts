// Everything that can be settled from a query's text alone.
import {
  GraphQLError,
  NoFragmentCyclesRule,
  NoSchemaIntrospectionCustomRule,
  specifiedRules,
  validate,
  type DocumentNode,
  type GraphQLSchema,
} from "graphql";
import { answerWithErrors, type SerializedResult } from "../answers/answer.js";
import { parseAndDropText } from "../answers/locations.js";
import { BAD_QUERY, restate } from "../answers/refusal.js";
import { withoutSuggestion } from "../answers/suggestions.js";
import { checkSize, MAX_COMPARISONS, tooDeep, tooManyOverlaps } from "./limits.js";
import type { QueryLimits } from "./limits.js";
import { OverlapCounter } from "./overlaps.js";
import { QueryMeasurer } from "./query-size.js";

export interface QueryRules extends QueryLimits {
  schema: GraphQLSchema;
  introspection: boolean;
}

/** A query that could not be read has no document. One that is merely invalid has both. */
export type CheckedQuery =
  | { document: undefined; refused: SerializedResult; fields: 0 }
  | { document: DocumentNode; refused: SerializedResult | undefined; fields: number };

/** What newer versions of graphql-js say when their own limit on overlaps is reached. */
const GAVE_UP = "Validation aborted.";

export function checkQuery(text: string, rules: QueryRules): CheckedQuery {
  try {
    return judge(parseAndDropText(text), rules);
  } catch (error) {
    if (error instanceof GraphQLError) return unread(coded(error, "GRAPHQL_PARSE_FAILED"));
    const ranOutOfStack = error instanceof RangeError;
    if (ranOutOfStack) return unread(tooDeep("The query is nested too deeply to be read"));
    throw error;
  }
}

function judge(document: DocumentNode, rules: QueryRules): CheckedQuery {
  const measurer = new QueryMeasurer(document);
  const size = measurer.measure();
  const excess = checkSize(size, rules);
  if (excess) return unread(excess);
  // With its size unknown, it is not safe to give to the other rules.
  if (measurer.foundCycle) {
    return invalid(document, validate(rules.schema, document, [NoFragmentCyclesRule]));
  }
  if (new OverlapCounter(measurer.fragments, MAX_COMPARISONS).exceedsLimit(document)) {
    return unread(tooManyOverlaps());
  }

  const errors = findMistakes(document, rules);
  if (errors.length === 0) return { document, refused: undefined, fields: size.fields };
  return errors[0]!.message === GAVE_UP ? unread(tooManyOverlaps()) : invalid(document, errors);
}

function findMistakes(
  document: DocumentNode,
  { schema, introspection }: QueryRules,
): readonly GraphQLError[] {
  if (introspection) return validate(schema, document);
  const rules = [...specifiedRules, NoSchemaIntrospectionCustomRule];
  return validate(schema, document, rules).map(withoutSuggestion);
}

function invalid(document: DocumentNode, errors: readonly GraphQLError[]): CheckedQuery {
  const refused = answerWithErrors(errors.map((it) => coded(it, "GRAPHQL_VALIDATION_FAILED")));
  return { document, refused, fields: 0 };
}

function unread(error: GraphQLError): CheckedQuery {
  return { document: undefined, refused: answerWithErrors([error]), fields: 0 };
}

function coded(error: GraphQLError, code: string): GraphQLError {
  return restate(error, { code, ...error.extensions, http: BAD_QUERY });
}
