// Turns what went wrong in a run into the errors that callers of `executeBridge` get.
import { BridgeRuntimeError, withDetails, type BridgeError } from "../base/errors.js";
import { locate, type Span } from "../base/source.js";
import type { Fault, Interrupt } from "./outcome.js";
import type { Plan } from "./plan/model.js";
import type { Run } from "./run.js";

/** The error of a run that did not give a value. */
export function errorOfRun(run: Run, interrupt: Interrupt): BridgeError {
  const { halted } = run.request;
  return halted ? withProgress(halted, run) : errorOfFault(run, run.failureBehind(interrupt).fault);
}

export function errorOfFault(run: Run, fault: Fault): BridgeRuntimeError {
  const { message, cause, span, origin, extensions } = fault;
  const options = origin === "tool" || cause !== undefined ? { cause } : undefined;
  const error = new BridgeRuntimeError(message, options);
  if (extensions) error.extensions = extensions;
  return withProgress(located(error, run.plan, span), run);
}

/** Without a span, it gets only the file of the bridge. */
export function located<T extends BridgeError>(error: T, plan: Plan, span: Span | undefined): T {
  const source = plan.sources[(span ?? plan.span).source]!;
  return withDetails(error, {
    bridgeLoc: span && locate(source, span),
    bridgeSource: source.text,
    bridgeFilename: source.filename,
  });
}

/** Adds what the request did before the error. */
function withProgress<T extends BridgeError>(error: T, run: Run): T {
  if (error.bridgeSource === undefined) located(error, run.plan, undefined);
  return withDetails(error, { traces: run.request.traces, executionTraceId: run.executionTraceId });
}
