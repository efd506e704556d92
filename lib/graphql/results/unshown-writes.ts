// A write that failed is reported even if no selected field reads it. Its error is then listed
// beside the data, which stays, since the client must learn what the mutation did make.
import { locatedError, type FieldNode, type GraphQLError } from "graphql";
import type { Key } from "../../graph/model.js";
import type { Run } from "../../scheduler/index.js";
import { responseKeyOf, type Query } from "../selecting/query.js";
import { reportFault } from "./failures.js";

export interface FieldInResponse {
  query: Query;
  nodes: readonly FieldNode[];
  path: Key[];
}

export function unshownErrors(run: Run, field: FieldInResponse): GraphQLError[] {
  return (run.writes?.unshown ?? []).map(({ path, failure }) => {
    const responsePath = [...field.path, ...selectedPart(path, field)];
    return locatedError(reportFault(failure.fault, run), field.nodes, responsePath);
  });
}

/** As much of a path into the bridge's result as the query selects, by its response keys. */
function selectedPart(path: Key[], { query, nodes }: FieldInResponse): Key[] {
  const selected: Key[] = [];
  let mentions = nodes;
  for (const key of path) {
    if (typeof key === "string") {
      const sets = mentions.map((node) => node.selectionSet);
      mentions = query.collect(sets, () => true).filter(({ name }) => name.value === key);
      if (mentions.length === 0) break;
    }
    selected.push(typeof key === "string" ? responseKeyOf(mentions[0]!) : key);
  }
  return selected;
}

type Handler = ((value: unknown) => unknown) | null | undefined;

/**
 * What a resolver returns for a value that may come with an error. GraphQL has no word for both, so
 * this is a promise that rejects if there is an error, and with most executors the field is then null.
 *
 * graphql-js 16 calls `.then(complete).then(undefined, recordError)` on it. For just that sequence,
 * the value is completed, the error is recorded, and the data stays unless the field is Non-Null.
 */
export function withListedError(
  resolve: () => Promise<{ value: unknown; error: GraphQLError | undefined }>,
): Promise<unknown> {
  const resolved = resolve();
  const strict = resolved.then(({ value, error }) => (error ? Promise.reject(error) : value));

  return withThen(strict, (complete, onError) => {
    if (!complete || onError) return undefined;
    const completed = resolved.then(({ value }) => complete(value));
    const strictlyCompleted = Promise.all([completed, strict]).then(([data]) => data);
    return withThen(strictlyCompleted, (next, recordError) => {
      if (next || !recordError) return undefined;
      return completed.then(async (data) => {
        const { error } = await resolved;
        if (error) recordError(error);
        return data;
      }, recordError);
    });
  });
}

/** The promise, with a `then` that asks `special` first. */
function withThen(
  promise: Promise<unknown>,
  special: (onValue: Handler, onError: Handler) => Promise<unknown> | undefined,
): Promise<unknown> {
  const usual = promise.then.bind(promise);
  // Whoever takes the special way hears of a failure there.
  void usual(undefined, () => {});
  const then = (onValue: Handler, onError: Handler): Promise<unknown> => {
    return special(onValue, onError) ?? usual(onValue, onError);
  };
  return Object.assign(promise, { then });
}
