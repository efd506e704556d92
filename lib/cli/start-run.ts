import { executeIn, type ExecuteBridgeOptions } from "../scheduler/execute.js";
import { Request } from "../scheduler/request.js";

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
  return (await executeIn(request, options)).data;
}
