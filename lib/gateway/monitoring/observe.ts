import { shortened } from "../../base/display.js";
import type { Exchange, Handler } from "../http/exchange.js";
import { noteTraceId } from "./request-ids.js";

const MAX_TEXT = 200;

/** A request that has been answered, or given up. */
export interface Outcome {
  exchange: Exchange;
  status: number;
  durationMs: number;
}

export type OnEnd = (outcome: Outcome) => void;

export interface RequestSpan {
  traceId: string;
  during(work: () => void): void;
  end: OnEnd;
}

export type StartSpan = (exchange: Exchange) => RequestSpan;

/** Reports each request when it ends. That of a mutation ends with it, even if its client has left. */
export function observing(handler: Handler, onEnd: OnEnd[], startSpan?: StartSpan): Handler {
  return (exchange) => {
    const startedAt = performance.now();
    const span = startSpan?.(exchange);
    noteTraceId(exchange.headers, span?.traceId);
    exchange.onSent((status) => {
      const outcome = { exchange, status, durationMs: performance.now() - startedAt };
      span?.end(outcome);
      for (const report of onEnd) report(outcome);
    });
    if (span) span.during(() => handler(exchange));
    else handler(exchange);
  };
}

/** For text whose length a client chooses. */
export function forRecords(text: string): string {
  return shortened(text, MAX_TEXT);
}
