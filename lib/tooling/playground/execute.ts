// Runs a bridge as `executeBridge` does with `partialSuccess`, but makes only the errors that the
// page lists. A million of them would keep the server busy for ten seconds.
import { BridgeRuntimeError, type BridgeError } from "../../base/errors.js";
import type { Key } from "../../graph/model.js";
import { plannerFor, Run, runToEnd } from "../../scheduler/index.js";
import type { ExecuteBridgeOptions, Failure, RequestState } from "../../scheduler/index.js";

const MAX_ERRORS = 100;

interface PartialResult {
  data: unknown;
  firstErrors: { path: Key[]; error: BridgeError }[];
  errorCount: number;
}

/** Rejects if the whole run fails. */
export async function executePartially(
  request: RequestState,
  options: ExecuteBridgeOptions,
): Promise<PartialResult> {
  const planner = plannerFor(options.document, options.operation);
  const tools = planner.resolveTools(options.tools);
  const plan = planner.plansFor(tools, options).planForFields(options.requestedFields);
  const run = new Run(request, plan, tools);
  run.input = options.input;
  run.parent = options.parent;
  run.context = options.context ?? {};
  return runToEnd(run, resultOf);
}

function resultOf(run: Run): PartialResult {
  const { failure } = run;
  const failedWrites = run.writes?.unshown ?? [];
  if (!run.hasSucceeded && (!failure || run.hasFailedWhole)) {
    const cause = failure ?? failedWrites[0]?.failure;
    throw cause ? errorOf(cause, run) : run.request.halted;
  }
  const holes = (failure?.allHoles() ?? []).concat(failedWrites);
  const listed = holes.slice(0, MAX_ERRORS);
  return {
    data: failure ? (failure.partial ?? null) : run.data,
    firstErrors: listed.map((hole) => ({ path: hole.path, error: errorOf(hole.failure, run) })),
    errorCount: holes.length,
  };
}

function errorOf({ fault }: Failure, run: Run): BridgeError {
  return run.located(new BridgeRuntimeError(fault.message), fault.span);
}
