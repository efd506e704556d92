import type { BridgeRuntimeError } from "../base/errors.js";
import type { BridgeDocument } from "../graph/model.js";
import type { BridgeData } from "../base/tool-types.js";
import type { ToolTrace } from "../base/trace-types.js";
import { promiseOf } from "./await-run.js";
import type { EngineOptions } from "./options.js";
import { Failure, Interrupt, type Outcome } from "./outcome.js";
import { plannerFor } from "./plan/planner.js";
import { Request } from "./request.js";
import { errorOfFault, errorOfRun } from "./run-errors.js";
import { Run } from "./run.js";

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
  /** With `partialSuccess`: the fields that failed, and are null in `data`. */
  errors?: { path: (string | number)[]; error: BridgeRuntimeError }[];
}

/** Runs one bridge of a document. */
export function executeBridge<Data = BridgeData>(
  options: ExecuteBridgeOptions,
): Promise<ExecuteBridgeResult<Data>> {
  // Not an async function, which would put a second promise around the run's own.
  try {
    return executeIn(new Request(options, options.signal), options);
  } catch (error) {
    return Promise.reject(error);
  }
}

/** For a caller that keeps the request, whose traces go on after the answer. It may throw. */
export function executeIn(
  request: Request,
  options: ExecuteBridgeOptions,
): Promise<ExecuteBridgeResult> {
  const planner = plannerFor(options.document, options.operation);
  const tools = planner.resolveTools(options.tools);
  const plan = planner.fit(tools, options.executor).planForFields(options.requestedFields);

  const run = new Run(request, plan, tools);
  if (plan.readsInput) run.input = options.input ?? {};
  if (plan.readsContext) run.context = options.context ?? {};
  run.parent = options.parent;
  return promiseOf(run, options.partialSuccess ? partialResult : wholeResult);
}

function wholeResult(outcome: Outcome, run: Run): ExecuteBridgeResult {
  if (outcome instanceof Interrupt) throw errorOfRun(run, outcome);
  // A literal with fields could be moved to old space, as `Frame` explains. An empty one never is.
  const result = {} as ExecuteBridgeResult;
  result.data = outcome;
  result.traces = run.request.traces;
  result.executionTraceId = run.executionTraceId;
  return result;
}

function partialResult(outcome: Outcome, run: Run): ExecuteBridgeResult {
  if (!(outcome instanceof Failure)) return { ...wholeResult(outcome, run), errors: [] };
  const errors = outcome.allHoles().map(({ path, failure }) => {
    return { path, error: errorOfFault(run, failure.fault) };
  });
  return { ...wholeResult(outcome.partial ?? null, run), errors };
}
