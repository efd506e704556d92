// The two ways in which clients expect the parts of an answer.
import type { GraphQLFormattedError } from "graphql";
import type { Fields } from "../../base/values.js";
import type { Key } from "../../graph/model.js";

export type DeferSpec = "20220824" | "v0.2";

/** One deferred fragment, on one object of the answer. */
export interface Target {
  id: string;
  path: Key[];
  label: string | undefined;
}

export interface Delivery extends Target {
  /** Null if a null has climbed to the top of the fragment. */
  data: Fields | null;
  /** Those that the client has not had yet. */
  errors: GraphQLFormattedError[];
  /** Why it is null. The newer format needs them with each fragment that has failed. */
  causes?: GraphQLFormattedError[];
}

/** What goes beside the first data, or makes up a later part. `pending` are those that are new. */
export function payloadOf(
  spec: DeferSpec,
  deliveries: Delivery[],
  pending: Target[],
  hasNext: boolean,
): Fields {
  const told = deliveries.filter(
    ({ data, errors }) => data === null || Object.keys(data).length > 0 || errors.length > 0,
  );
  if (spec === "20220824") {
    const incremental = told.map(({ data, path, label, errors }) => {
      return { data, path, label, errors: ifAny(errors) };
    });
    return { incremental: ifAny(incremental), hasNext };
  }
  const incremental = told.flatMap(({ id, data, errors }) =>
    data ? { id, data, errors: ifAny(errors) } : [],
  );
  const completed = deliveries.map(({ id, causes }) => ({ id, errors: causes }));
  return {
    pending: ifAny(pending),
    incremental: ifAny(incremental),
    completed: ifAny(completed),
    hasNext,
  };
}

function ifAny<T>(list: T[]): T[] | undefined {
  return list.length > 0 ? list : undefined;
}
