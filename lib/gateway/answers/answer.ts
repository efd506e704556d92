import type { ExecutionArgs, ExecutionResult } from "graphql";
import type { ResponseParts } from "../../base/response-parts.js";
import type { Logger } from "../../base/tool-types.js";
import { messageOf } from "../../base/values.js";
import { stringifyResult } from "../../graphql/execute/index.js";
import { headerText } from "../../upstream/headers.js";
import type { Channel } from "../channel.js";
import { mergeHeaders, type ReplyHeaders } from "../http/exchange.js";
import { limitPassedIn, maskAll, type MaskedError } from "./masking.js";

/** What an operation came to, masked and written as JSON, but not yet put into a media type. */
export interface SerializedResult {
  /** Empty for a subscription, all of whose results come later. */
  readonly json: string;
  /** The JSON of each later result, for a caller whose media type can carry a stream. */
  readonly later?: Channel;
  readonly status: number;
  /** For the media types whose clients expect 200 even when their query is wrong. */
  readonly lenientStatus: number;
  readonly headers: ReplyHeaders | undefined;
  readonly errorCount: number;
  readonly limit?: string;
}

/** One that has no errors, and asks for no headers. */
export function plainResult(json: string, status = 200): SerializedResult {
  return { json, status, lenientStatus: status, headers: undefined, errorCount: 0 };
}

/** For an operation that ran. Throws if JSON or HTTP cannot hold the result. */
export function answerWithData(
  result: ExecutionResult,
  args: ExecutionArgs,
  maxBytes: number,
  logger?: Logger,
): SerializedResult {
  if (result.errors === undefined) return plainResult(stringifyResult(result, args, maxBytes));
  const masked = maskAll(result.errors, logger);
  const shown = { ...result, errors: masked.map((error) => error.shown) };
  return withHints(
    stringifyResult(shown as unknown as ExecutionResult, args, maxBytes),
    masked,
    200,
  );
}

/** For a request that ended without data. It takes whatever was thrown, and never throws. */
export function answerWithErrors(errors: readonly unknown[], logger?: Logger): SerializedResult {
  try {
    const masked = maskAll(errors, logger);
    const json = JSON.stringify({ errors: masked.map((error) => error.shown) });
    return withHints(json, masked, masked.some((error) => error.isUnexpected) ? 500 : 200);
  } catch (cause) {
    return answerWithErrors(
      [new Error(`Cannot send an error: ${messageOf(cause)}`, { cause })],
      logger,
    );
  }
}

/** Adds what bridges have set through `std.response`. An error's own headers win over theirs. */
export function withResponseParts(
  result: SerializedResult,
  parts: ResponseParts | undefined,
): SerializedResult {
  if (!parts) return result;
  const cookies = parts.cookies.length > 0 ? { "set-cookie": parts.cookies } : undefined;
  return { ...result, headers: mergeHeaders(parts.headers, cookies, result.headers) };
}

function withHints(json: string, errors: MaskedError[], usualStatus: number): SerializedResult {
  let status = 0;
  let lenientStatus = 0;
  let headers: ReplyHeaders | undefined;
  for (const { http } of errors) {
    if (http?.headers) headers = mergeHeaders(headers, checkHeaders(http.headers));
    if (!http?.status) continue;
    status = Math.max(status, checkStatus(Number(http.status)));
    if (!http.spec) lenientStatus = Math.max(lenientStatus, http.status);
  }
  return {
    json,
    status: status || usualStatus,
    lenientStatus: lenientStatus || usualStatus,
    headers,
    errorCount: errors.length,
    limit: limitPassedIn(errors),
  };
}

function checkStatus(status: number): number {
  if (Number.isInteger(status) && status >= 200 && status <= 999) return status;
  throw new Error(`extensions.http.status must be a status of 200 or more, but is ${status}`);
}

/** How the body is delimited is not an error's to say. */
const FRAMING = new Set(["content-length", "transfer-encoding", "trailer"]);

function checkHeaders(headers: ReplyHeaders): ReplyHeaders {
  const checked: ReplyHeaders = {};
  for (const [name, value] of Object.entries(headers)) {
    if (FRAMING.has(name.toLowerCase())) continue;
    const texts = [value].flat().map((it) => headerText(name, String(it)));
    checked[name.toLowerCase()] = Array.isArray(value) ? texts : texts[0]!;
  }
  return checked;
}
