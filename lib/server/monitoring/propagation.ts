// Carries a trace from a client's request, through the process, to the upstreams.
import { hasSubscribers } from "node:diagnostics_channel";
import { context, propagation, ROOT_CONTEXT, type TextMapPropagator } from "@opentelemetry/api";
import { AsyncLocalStorageContextManager } from "@opentelemetry/context-async-hooks";
import {
  CompositePropagator,
  W3CBaggagePropagator,
  W3CTraceContextPropagator,
} from "@opentelemetry/core";
import { sendTraceHeaders } from "../../upstream/tracing.js";
import { log } from "../log.js";
import { listIn } from "./otlp-settings.js";

/** Adds only what the user's own set-up lacks. */
export function propagateContext(isUsersSdk: boolean): void {
  if (!hasContextManager()) {
    context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
  }
  if (propagation.fields().length === 0) propagation.setGlobalPropagator(chosenPropagator());

  // That is how undici is instrumented, and a second `traceparent` would make both invalid.
  if (isUsersSdk && hasSubscribers("undici:request:create")) return;
  sendTraceHeaders((headers) => propagation.inject(context.active(), headers));
}

function hasContextManager(): boolean {
  const probe = ROOT_CONTEXT.setValue(Symbol("probe"), true);
  return context.with(probe, () => context.active() === probe);
}

/** Baggage is a client's free text, so it reaches the upstreams only if that is asked for. */
function chosenPropagator(): TextMapPropagator {
  const propagators: TextMapPropagator[] = [];
  for (const name of listIn(process.env.OTEL_PROPAGATORS) ?? ["tracecontext"]) {
    if (name === "tracecontext") propagators.push(new W3CTraceContextPropagator());
    else if (name === "baggage") propagators.push(new W3CBaggagePropagator());
    else if (name !== "none") {
      log.warn?.(`OTEL_PROPAGATORS: ${name} is left out. Use tracecontext, baggage or none`);
    }
  }
  return new CompositePropagator({ propagators });
}
