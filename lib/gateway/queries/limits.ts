// What a query may ask for. All of it is checked before validation, which takes much longer.
import type { GraphQLError } from "graphql";
import type { Budget } from "../../graphql/execute/budget.js";
import { PanicError } from "../../graphql/results/failures.js";
import { BAD_QUERY, refusal } from "../answers/refusal.js";
import type { GatewayParts, NameOf } from "../parts.js";
import type { QuerySize } from "./query-size.js";

export interface QueryLimits {
  maxDepth: number;
  maxFields: number;
  nameOf: NameOf;
}

/** About ten times what GraphiQL asks for. */
const MAX_INTROSPECTION_FIELDS = 2_000;
const MAX_OTHER_PARTS = 1_000_000;
export const MAX_COMPARISONS = 2_000_000;

export function checkSize(size: QuerySize, limits: QueryLimits): GraphQLError | undefined {
  const { depth, fields, introspectionFields, otherParts } = size;
  const { maxDepth, maxFields, nameOf } = limits;
  if (depth > maxDepth) {
    return tooDeep(`The query is ${depth} fields deep, and the limit is ${maxDepth}`);
  }
  if (fields > maxFields) {
    const limit = `${maxFields} (${nameOf("maxFields")})`;
    return tooLarge(`The query has ${fields} fields, and the limit is ${limit}`);
  }
  if (introspectionFields > MAX_INTROSPECTION_FIELDS) {
    return tooLarge(
      `The query has ${introspectionFields} introspection fields, and the limit is ${MAX_INTROSPECTION_FIELDS}`,
    );
  }
  if (otherParts > MAX_OTHER_PARTS) {
    return tooLarge(
      `The query has ${otherParts} values, directives and spreads, and the limit is ${MAX_OTHER_PARTS}`,
    );
  }
  return undefined;
}

/** The engine's refusals name its own options, and here settings stand for those. */
export function nameEngineLimits(errors: readonly GraphQLError[], parts: GatewayParts): void {
  const { nameOf, engine } = parts;
  for (const error of errors) {
    // The error that says `undone: false` wraps the panic.
    const { originalError } = error;
    const cause = (originalError as GraphQLError | undefined)?.originalError ?? originalError;
    const limit = cause instanceof PanicError && cause.panicCode && ENGINE_LIMITS[cause.panicCode];
    if (!limit || (limit === "maxCalls" && engine.maxToolCalls !== undefined)) continue;
    error.message = `${cause.message} (${nameOf(limit)})`;
  }
}

export const ENGINE_LIMITS = {
  TOO_MANY_CALLS: "maxCalls",
  TOO_MANY_ELEMENTS: "maxElements",
} as const;

export function answerTooLarge(
  limit: "maxValues" | "maxAnswer",
  parts: GatewayParts,
  mutation: Pick<Budget, "hasMissedWrites"> | undefined,
): GraphQLError {
  const unit = limit === "maxValues" ? "fields and list items" : "bytes";
  const message = `The answer has more than ${parts.settings[limit]} ${unit} (${parts.nameOf(limit)})`;
  const outcome = mutation?.hasMissedWrites
    ? "The mutation has run, but not all the writes that lie deep in its answer"
    : "The mutation has run all the same";
  return refusal(mutation ? `${message}. ${outcome}` : message, { limit }, "ANSWER_TOO_LARGE");
}

export function tooManyOverlaps(): GraphQLError {
  return tooLarge(
    "The query is past the limit on fields and fragments that overlap. Select each field fewer times",
  );
}

export function tooDeep(message: string): GraphQLError {
  return refusal(message, { ...BAD_QUERY, limit: "maxDepth" }, "QUERY_TOO_DEEP");
}

function tooLarge(message: string): GraphQLError {
  return refusal(message, { ...BAD_QUERY, limit: "maxFields" }, "QUERY_TOO_LARGE");
}
