// The ids that tie the log lines of one request together. They are made for its first line, and
// are passed by hand: an AsyncLocalStorage would slow every request, also those that log nothing.
import { isValidTraceId } from "@opentelemetry/api";
import type { Logger } from "../../base/tool-types.js";
import { isPlainObject, type Fields } from "../../base/values.js";
import { RequestLogger, safeLogger } from "../../telemetry/logger.js";
import type { RequestHeaders } from "../http/exchange.js";

const TRACEPARENT = /^[\da-f]{2}-([\da-f]{32})-[\da-f]{16}-[\da-f]{2}/;
/** A client may have chosen it, so it must be short, and harmless in a log. */
const USABLE_ID = /^[\w.:=+/@|-]{1,128}$/;

export interface RequestIds {
  requestId: string;
  traceId?: string;
}

/** Hidden on its headers, which are all that most of the gateway sees of a request. */
const IDS = Symbol("request ids");

export function idsOf(headers: RequestHeaders): RequestIds {
  let ids = (headers as { [IDS]?: RequestIds })[IDS];
  if (ids) return ids;
  const given = String(headers["x-request-id"] ?? "");
  ids = { requestId: USABLE_ID.test(given) ? given : crypto.randomUUID() };
  Object.defineProperty(headers, IDS, { value: ids });
  noteTraceId(headers, TRACEPARENT.exec(String(headers.traceparent))?.[1]);
  return ids;
}

export function noteTraceId(headers: RequestHeaders, traceId: string | undefined): void {
  if (traceId !== undefined && isValidTraceId(traceId)) idsOf(headers).traceId = traceId;
}

/** Gives the ids to each line: the gateway's, the engine's, and those of the tools. */
export function loggerFor(
  logger: Logger | undefined,
  headers: RequestHeaders,
): RequestLogger | undefined {
  return logger && new RequestLogger(safeLogger(logger), (args) => withIds(args, idsOf(headers)));
}

/** A tool may call its logger as it would call pino, or the console. */
function withIds(args: unknown[], ids: RequestIds): unknown[] {
  const [first, ...rest] = args;
  if (first instanceof Error) {
    return [{ err: first, ...ids }, ...(rest.length > 0 ? rest : [first.message])];
  }
  if (!isPlainObject(first)) return [{ ...ids }, ...args];

  const fields: Fields = { ...first };
  for (const [name, id] of Object.entries(ids)) {
    if (fields[name] !== undefined && fields[name] !== id) fields[`_${name}`] = fields[name];
    fields[name] = id;
  }
  return [fields, ...rest];
}
