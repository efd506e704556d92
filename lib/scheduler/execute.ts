import { BridgeRuntimeError, withDetails, withoutStack, type BridgeError } from "../base/errors.js";
import type { ResponseParts } from "../base/response-parts.js";
import type { BridgeData } from "../base/tool-types.js";
import type { ToolTrace } from "../base/trace-types.js";
import type { BridgeDocument } from "../graph/model.js";
import type { EngineOptions } from "./options.js";
import type { Fault } from "./outcome.js";
import { plannerFor } from "./plan/planner.js";
import { RequestState } from "./request-state.js";
import { Run, runToEnd } from "./run.js";

export interface ExecuteBridgeOptions extends EngineOptions {
  document: BridgeDocument;
  /** `"Type.field"`. */
  operation: string;
  input?: unknown;
  context?: unknown;
  parent?: unknown;
  /** Dotted paths into the output. Absent or empty means all of it. */
  requestedFields?: readonly string[];
  signal?: AbortSignal;
}

export interface ExecuteBridgeResult<Data = BridgeData> {
  data: Data;
  traces: ToolTrace[];
  /** One bit for each branch that was taken. */
  executionTraceId: bigint;
  /** With `partialSuccess`: the fields that failed, and are null in `data`, and the failed writes that no field shows. */
  errors?: { path: (string | number)[]; error: BridgeRuntimeError }[];
  /** The headers and cookies of `std.response`, if it has set any. */
  response?: ResponseParts;
}

/** Runs one bridge of a document. */
export function executeBridge<Data = BridgeData>(
  options: ExecuteBridgeOptions,
): Promise<ExecuteBridgeResult<Data>> {
  // Not an async function, which would put a second promise around the run's own.
  try {
    return executeIn(new RequestState(options, options.signal), options);
  } catch (error) {
    return Promise.reject(error);
  }
}

/** For a caller that keeps the request, whose traces go on after the answer. It may throw. */
export function executeIn(
  request: RequestState,
  options: ExecuteBridgeOptions,
): Promise<ExecuteBridgeResult> {
  const conclude = options.partialSuccess ? partialResult : wholeResult;
  return Promise.resolve(runToEnd(newRun(request, options), conclude));
}

export function newRun(request: RequestState, options: ExecuteBridgeOptions): Run {
  const planner = plannerFor(options.document, options.operation);
  const tools = planner.resolveTools(options.tools);
  const plan = planner.plansFor(tools, options).planForFields(options.requestedFields);

  const run = new Run(request, plan, tools);
  if (plan.readsInput) run.input = options.input ?? {};
  if (plan.readsContext) run.context = options.context ?? {};
  run.parent = options.parent;
  return run;
}

function wholeResult(run: Run): ExecuteBridgeResult {
  const failure = run.failure ?? run.writes?.unshown[0]?.failure;
  if (failure) throw errorOf(failure.fault, run);
  if (!run.hasSucceeded) throw withProgress(run.request.halted!, run);
  return resultWith(run.data, run);
}

/** With the first of its errors. It throws if the whole run has failed. */
export function partialResult(run: Run, maxErrors = Infinity): ExecuteBridgeResult {
  const { failure, hasSucceeded } = run;
  if (!hasSucceeded && (!failure || run.hasFailedWhole)) return wholeResult(run);
  const listed = run.holes.slice(0, maxErrors);
  // A stack would show only the engine, and takes most of the time when a million rows fail.
  const errors = withoutStack(() =>
    listed.map(({ path, failure: { fault } }) => ({ path, error: errorOf(fault, run) })),
  );
  return { ...resultWith(failure ? (failure.partial ?? null) : run.data, run), errors };
}

function resultWith(data: unknown, run: Run): ExecuteBridgeResult {
  // A literal with fields could be moved to old space, as `Frame` explains. An empty one never is.
  const result = {} as ExecuteBridgeResult;
  result.data = data;
  result.traces = run.request.traces;
  result.executionTraceId = run.executionTraceId;
  const response = run.responseParts();
  if (response) result.response = run.request.response = response;
  return result;
}

function errorOf(
  { message, cause, span, origin, extensions }: Fault,
  run: Run,
): BridgeRuntimeError {
  const options = origin === "tool" || cause !== undefined ? { cause } : undefined;
  const error = new BridgeRuntimeError(message, options);
  if (extensions) error.extensions = extensions;
  return withProgress(run.located(error, span), run);
}

/** Adds what the request did before the error. */
function withProgress<T extends BridgeError>(error: T, run: Run): T {
  if (run.writes?.isIncompletelyUndone) error.extensions = { ...error.extensions, undone: false };
  if (error.bridgeSource === undefined) run.located(error, undefined);
  return withDetails(error, { traces: run.request.traces, executionTraceId: run.executionTraceId });
}
