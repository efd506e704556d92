import type { IncomingMessage } from "node:http";
import { isHealthPath, pathOf } from "../http/routes.js";
import type { Listener } from "../http/server.js";
import { whenLineHasPassed } from "../http/turnstile.js";
import { operationReports, type OperationReport } from "../operations/report.js";
import { noteTraceId } from "./request-ids.js";

/** nginx's status for a client that left before its answer. */
const CLIENT_LEFT = 499;
const MAX_TEXT = 200;

/** A request that has been answered, or given up. */
export interface Exchange {
  request: IncomingMessage;
  /** Without the query string, which may hold variables. */
  path: string;
  status: number;
  durationMs: number;
  /** Several for a batch, and none for a request that was turned away unread. */
  operations: OperationReport[];
}

export type OnEnd = (exchange: Exchange) => void;

export interface RequestSpan {
  traceId: string;
  during(work: () => unknown): unknown;
  end: OnEnd;
}

export type StartSpan = (request: IncomingMessage) => RequestSpan;

/** Reports each request when it ends. Probes would drown the rest, so they are left out. */
export function observing(listener: Listener, onEnd: OnEnd[], startSpan?: StartSpan): Listener {
  return (request, response) => {
    const path = pathOf(request);
    if (isHealthPath(path)) return listener(request, response);

    const startedAt = performance.now();
    const operations: OperationReport[] = [];
    operationReports.set(request, operations);
    const span = startSpan?.(request);
    noteTraceId(request.headers, span?.traceId);
    function end(status: number): void {
      const durationMs = performance.now() - startedAt;
      const exchange = { request, path, status, durationMs, operations };
      span?.end(exchange);
      for (const report of onEnd) report(exchange);
    }
    response.on("close", () => {
      if (response.headersSent) end(response.statusCode);
      else void whenComplete(operations).then(() => end(CLIENT_LEFT));
    });
    return span ? span.during(() => listener(request, response)) : listener(request, response);
  };
}

/** A mutation goes on without its client, and may not even have begun. Its failure must be counted. */
async function whenComplete(operations: OperationReport[]): Promise<void> {
  await whenLineHasPassed();
  await Promise.all(operations.map(({ ended }) => ended));
}

/** For text whose length a client chooses. */
export function shortened(text: string): string {
  return text.length <= MAX_TEXT ? text : `${text.slice(0, MAX_TEXT)}…`;
}
