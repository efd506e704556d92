import type { Logger } from "../../base/tool-types.js";
import type { Fields } from "../../base/values.js";
import { safeLogger } from "../../telemetry/logger.js";
import type { Operation } from "../operation.js";
import { forRecords, type OnEnd, type Outcome } from "./observe.js";
import { idsOf } from "./request-ids.js";

/** A line for each request, and so for each operation of a batch. */
export function accessLog(logger: Logger): OnEnd {
  const { info } = safeLogger(logger);
  return (outcome) => {
    const { operations } = outcome.exchange;
    if (operations.length === 0) info(fieldsOf(outcome), "[serve] request");
    for (const operation of operations) info(fieldsOf(outcome, operation), "[serve] request");
  };
}

/** The path has no query string, which may hold variables. */
function fieldsOf({ exchange, status, durationMs }: Outcome, operation?: Operation): Fields {
  const fields: Fields = { method: exchange.method, path: forRecords(exchange.path) };
  if (operation?.name !== undefined) fields.operation = forRecords(operation.name);
  if (operation?.kind !== undefined) fields.kind = operation.kind;
  fields.status = status;
  fields.durationMs = Math.round(durationMs * 1000) / 1000;
  fields.calls = operation?.engine?.upstreamCount ?? 0;
  if (operation?.leader) fields.shared = true;
  fields.errors = operation?.errorCount ?? (status >= 400 ? 1 : 0);
  return Object.assign(fields, idsOf(exchange.headers));
}
