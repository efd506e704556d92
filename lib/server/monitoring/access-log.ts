import type { Fields } from "../../base/values.js";
import { unfilteredInfo } from "../log.js";
import type { OperationReport } from "../operations/report.js";
import { shortened, type Exchange, type OnEnd } from "./exchange.js";
import { idsOf } from "./request-ids.js";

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
  fields.calls = engine?.upstreamCount ?? 0;
  fields.errors = errors;
  return { ...fields, ...idsOf(exchange.request.headers) };
}
