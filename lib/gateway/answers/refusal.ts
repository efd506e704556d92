import { GraphQLError } from "graphql";
import type { SettingName } from "../../settings/model.js";

/** What an error asks of the response, in `extensions.http`. Users' errors may have one too. */
export interface HttpHint {
  status?: number;
  headers?: Record<string, string>;
  /** The status is not for clients of `application/json`, who expect 200 for such an error. */
  spec?: boolean;
  /** The setting that it has passed, for the metrics. */
  limit?: SettingName;
}

/** For a request that is well formed, but whose query is not. */
export const BAD_QUERY: HttpHint = { status: 400, spec: true };

/** For a 503. */
export const RETRY_SOON = { "retry-after": "1" };

/** An error that the client is shown, and that sets the response's status. */
export function refusal(
  message: string,
  http: HttpHint = { status: 400 },
  code = "BAD_REQUEST",
): GraphQLError {
  return new GraphQLError(message, { extensions: { code, http } });
}

export function variablesTooDeep(): GraphQLError {
  return refusal("The variables are nested too deeply to be read");
}

/** The same message and place, with these extensions. Nothing in it counts as hidden. */
export function restate(error: GraphQLError, extensions: Record<string, unknown>): GraphQLError {
  const { message, nodes, source, positions, path } = error;
  return new GraphQLError(message, { nodes, source, positions, path, extensions });
}
