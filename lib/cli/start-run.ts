import type { ExecuteBridgeOptions } from "../scheduler/execute.js";
import { Failure, type Outcome } from "../scheduler/outcome.js";
import { demandFor, plannerFor } from "../scheduler/plan/planner.js";
import { Request } from "../scheduler/request.js";
import { Run } from "../scheduler/run.js";

export interface StartedRun {
  data: Promise<unknown>;
  request: Request;
}

/**
 * Like `executeBridge`, whose traces end with the answer. The request's own go on to include the
 * fire-and-forget calls that finish later.
 */
export function startRun(options: ExecuteBridgeOptions): StartedRun {
  const request = new Request(options, options.signal);
  return { request, data: execute(request, options) };
}

async function execute(request: Request, options: ExecuteBridgeOptions): Promise<unknown> {
  const planner = plannerFor(options.document, options.operation);
  const tools = planner.resolveTools(options.tools);
  const plan = planner.plan(tools, demandFor(options.requestedFields), options.executor);

  const run = new Run(request, plan, tools);
  run.input = options.input ?? {};
  run.context = options.context ?? {};
  const { data } = await run.execute((outcome: Outcome) => {
    if (outcome instanceof Failure) throw run.errorFor(outcome.fault);
    return { data: outcome };
  });
  return data;
}
