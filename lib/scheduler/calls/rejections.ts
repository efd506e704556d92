// A handler is not told which promise has settled, so each call needs its own, and a long list
// keeps them all in memory. Rejections are rare, so calls share one handler for those. When it
// runs, each call in flight gets its own, and a rejected one fails a microtask later.
import type { Request } from "../request.js";
import type { Run } from "../run.js";
import type { Call } from "./call.js";

/**
 * Only one run of a request shares. What follows a failure would otherwise go on in the async
 * context of whichever run had a call rejected first.
 */
export function sharedRejectionHandler(run: Run): (() => void) | undefined {
  const { request } = run;
  if ((request.firstCaller ??= run) !== run) return undefined;
  return (request.rejectionHandler ??= findRejected.bind(request));
}

/** Looks only at the calls that have started since the last time. */
function findRejected(this: Request): void {
  const calls: Call[] = [];
  for (let call = this.newestCall; call?.promise; call = call.older) calls.push(call);
  // Calls that were rejected together fail in the order in which they started.
  for (const call of calls.reverse()) call.handleOwnRejection();
}
