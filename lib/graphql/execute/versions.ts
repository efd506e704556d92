// Where graphql 17 differs from 16.
import { versionInfo, type GraphQLLeafType } from "graphql";

export const IS_17 = versionInfo.major >= 17;

/** The name of the method that makes a scalar or an enum value fit for a response. */
export const SERIALIZE = IS_17 ? "coerceOutputValue" : "serialize";

type Serialize = (value: unknown) => unknown;

export function serializerOf(type: GraphQLLeafType): Serialize {
  return (type as unknown as Record<string, Serialize>)[SERIALIZE]!;
}

const ASYNC_HELPERS = {
  promiseAll: (values: unknown[]): Promise<unknown[]> => Promise.all(values),
  // Nobody waits for tracked work without `hooks`, but its failure must not end the process.
  track: (values: unknown[]): void => void Promise.allSettled(values),
};

/** What graphql 17 adds to a resolver's `info`. The signal fires when the response is complete. */
export function laterInfo(getAbortSignal: () => AbortSignal): object {
  return { getAbortSignal, getAsyncHelpers: () => ASYNC_HELPERS };
}
