import type { DocumentNode } from "graphql";
import { LRUCache } from "lru-cache";
import { checkQuery, type CheckedQuery, type QueryRules } from "./check-query.js";

const MAX_QUERIES = 1_000;
const MAX_BYTES = 64 * 2 ** 20;

// Estimates of what stays on the heap while a query is cached.
const BYTES_PER_ENTRY = 1_000;
const BYTES_PER_CHARACTER = 2;
const BYTES_PER_TOKEN = 400;
/** The executor's plan, which lives as long as the document. */
const BYTES_PER_FIELD = 2_000;
/** A plan stops growing, however often fragments multiply the fields. */
const MAX_PLANNED_FIELDS = 10_000;

/** Reads each query once. Refusals are kept too, since a client that is wrong tends to repeat itself. */
export class QueryCache {
  private readonly queries = new LRUCache<string, CheckedQuery>({
    max: MAX_QUERIES,
    maxSize: MAX_BYTES,
    sizeCalculation: estimateBytes,
  });

  constructor(private readonly rules: QueryRules) {}

  get(text: string): CheckedQuery {
    let query = this.queries.get(text);
    if (query === undefined) {
      query = checkQuery(text, this.rules);
      this.queries.set(text, query);
    }
    return query;
  }
}

function estimateBytes({ document, refused, fields }: CheckedQuery, text: string): number {
  return (
    BYTES_PER_ENTRY +
    BYTES_PER_CHARACTER * (text.length + (refused?.json.length ?? 0)) +
    BYTES_PER_TOKEN * countTokens(document) +
    BYTES_PER_FIELD * Math.min(fields, MAX_PLANNED_FIELDS)
  );
}

/** Comments count, since the document keeps them too. */
function countTokens(document: DocumentNode | undefined): number {
  let count = 0;
  for (let token = document?.loc?.startToken ?? null; token; token = token.next) count++;
  return count;
}
