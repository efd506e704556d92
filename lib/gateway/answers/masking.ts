// Decides what a client may see of an error.
import { GraphQLError, type GraphQLFormattedError } from "graphql";
import { inspect } from "graphql/jsutils/inspect.js";
import { BridgeAbortError } from "../../base/errors.js";
import { publicViewOf } from "../../base/public-view.js";
import type { Logger } from "../../base/tool-types.js";
import type { Fields } from "../../base/values.js";
import { isValueError } from "../../graphql/execute/index.js";
import type { SettingName } from "../../settings/model.js";
import { isSettingName } from "../../settings/table.js";
import { kindOfError, logFailure } from "../../telemetry/logger.js";
import { restoreLocations } from "./locations.js";
import type { HttpHint } from "./refusal.js";

export interface MaskedError {
  shown: GraphQLFormattedError;
  http: HttpHint | undefined;
  isUnexpected: boolean;
}

/** graphql-js raises this as a plain `Error`, though it names only what the schema shows. */
const NULL_IN_NON_NULL = /^Cannot return null for non-nullable field \w+\.\w+\.$/;

/** The executor leaves rare operations to graphql-js, whose errors about values bear no mark. */
const ABOUT_A_VALUE =
  /^((\w+|Enum "\w+") cannot represent |Expected Iterable, |(Abstract|Runtime Object) type ")/;

const HIDDEN = { message: "Unexpected error.", extensions: { code: "INTERNAL_SERVER_ERROR" } };

/** Logs the errors that it hides. */
export function maskAll(errors: readonly unknown[], logger: Logger | undefined): MaskedError[] {
  return errors.map((error) => mask(restoreLocations(error), logger));
}

/** A user's error may have put anything into its hint. */
export function limitPassedIn(errors: MaskedError[]): SettingName | undefined {
  return errors.map(({ http }) => http?.limit).find((limit) => limit && isSettingName(limit));
}

function mask(error: unknown, logger: Logger | undefined): MaskedError {
  if (!(error instanceof GraphQLError)) {
    logHidden(error, logger);
    return { shown: HIDDEN, http: undefined, isUnexpected: true };
  }

  const { locations, path } = error;
  const { http: hint, unexpected, ...own } = error.extensions;
  const http = (hint ?? undefined) as HttpHint | undefined;
  if (isPublic(error)) {
    const extensions = Object.keys(own).length > 0 ? own : undefined;
    const shown = { message: error.message, locations, path, extensions };
    return { shown, http, isUnexpected: !!unexpected };
  }
  const view = publicViewOf(error.originalError);
  if (view) {
    const shown = { message: view.message, locations, path, extensions: view.extensions };
    return { shown, http: undefined, isUnexpected: false };
  }
  logHidden(error, logger);
  // Whatever the cause, the client has to learn that a write may still be in effect.
  const extensions =
    own.undone === false ? { ...HIDDEN.extensions, undone: false } : HIDDEN.extensions;
  const shown = { message: HIDDEN.message, locations, path, extensions };
  return { shown, http, isUnexpected: true };
}

/** Whoever throws a `GraphQLError` means it for the client, unless it wraps some other error. */
function isPublic({ message, originalError, extensions }: GraphQLError): boolean {
  if (!originalError) return true;
  if (isValueError(originalError)) return false;
  if (extensions.code === undefined && ABOUT_A_VALUE.test(message)) return false;
  if (originalError instanceof GraphQLError) return isPublic(originalError);
  return isNullInNonNull({ message });
}

export function isNullInNonNull({ message }: Pick<Error, "message">): boolean {
  return NULL_IN_NON_NULL.test(message);
}

function logHidden(error: unknown, logger: Logger | undefined): void {
  const { message, path, originalError } = Object(error) as Fields;
  if (originalError instanceof BridgeAbortError) return;
  const err = message ?? (typeof error === "string" ? error : inspect(error));
  const names = Array.isArray(path) ? path.filter((key) => typeof key === "string") : [];
  logFailure(logger, {
    level: "error",
    message: "[serve] error hidden from the client",
    kind: `${names.join()} ${kindOfError(originalError ?? error)}`,
    fields: () => (path ? { path, err } : { err }),
  });
}
