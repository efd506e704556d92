import { executeIn, RequestState, type ExecuteBridgeOptions } from "../scheduler/index.js";

export interface StartedRun {
  data: Promise<unknown>;
  request: RequestState;
}

/**
 * Like `executeBridge`, whose traces end with the answer. The request's own go on to include the
 * fire-and-forget calls that finish later.
 */
export function startRun(options: ExecuteBridgeOptions): StartedRun {
  const request = new RequestState(options, options.signal);
  return { request, data: execute(request, options) };
}

async function execute(request: RequestState, options: ExecuteBridgeOptions): Promise<unknown> {
  return (await executeIn(request, options)).data;
}
