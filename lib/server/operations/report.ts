// What the access log, the metrics and the server span learn of a request's operations.
import type { IncomingMessage } from "node:http";
import type { RequestState } from "../../scheduler/index.js";

export interface OperationReport {
  /** As the document has them, once an operation has been chosen. */
  name?: string;
  kind?: string;
  errors: number;
  /** Undefined if no bridge ran. It counts the calls. */
  engine?: RequestState;
  /** Of a mutation, which may outlive its client. The report is complete once this resolves. */
  ended?: Promise<unknown>;
}

/** Whoever wants reports puts an empty list here before the request is routed. */
export const operationReports = new WeakMap<IncomingMessage, OperationReport[]>();
