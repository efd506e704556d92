import type { IncomingMessage } from "node:http";
import type { Fields } from "../../base/values.js";
import { unfilteredInfo } from "../log.js";
import type { OperationReport } from "../operations/report.js";
import { shortened, type Exchange, type OnEnd } from "./exchange.js";

const TRACEPARENT = /^[\da-f]{2}-([\da-f]{32})-[\da-f]{16}-[\da-f]{2}/;

/** A line for each request, and so for each operation of a batch. */
export function accessLog(): OnEnd {
  const write = unfilteredInfo();
  return (exchange) => {
    const { operations, status } = exchange;
    const reports = operations.length > 0 ? operations : [{ errors: status >= 400 ? 1 : 0 }];
    for (const report of reports) write(fieldsOf(exchange, report), "[serve] request");
  };
}

function fieldsOf(exchange: Exchange, { name, kind, errors, engine }: OperationReport): Fields {
  const fields: Fields = { method: exchange.request.method, path: shortened(exchange.path) };
  if (name !== undefined) fields.operation = shortened(name);
  if (kind !== undefined) fields.kind = kind;
  fields.status = exchange.status;
  fields.durationMs = Math.round(exchange.durationMs * 1000) / 1000;
  fields.calls = engine?.callCount ?? 0;
  fields.errors = errors;
  const traceId = exchange.traceId ?? clientsTraceId(exchange.request);
  if (traceId !== undefined) fields.traceId = traceId;
  return fields;
}

function clientsTraceId({ headers: { traceparent } }: IncomingMessage): string | undefined {
  return typeof traceparent === "string" ? TRACEPARENT.exec(traceparent)?.[1] : undefined;
}
