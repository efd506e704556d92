// A promise does not tell its handler which promise it is, so a call binds one function for success
// and one for failure, and a long list keeps them all in memory. Failures are rare, so calls share
// the second where they can. When it runs, each call in flight gets its own, and a rejected one
// fails a microtask later.
import type { Request } from "../request.js";
import type { Call } from "./call.js";

export function sharedRejectionHandler(call: Call): (() => void) | undefined {
  if (!mayFailLate(call)) return undefined;
  const { run } = call;
  const { request } = run;
  // One run only, or a failure would be logged in the async context of another.
  if ((request.sharingRun ??= run) !== run) return undefined;
  return (request.rejectionHandler ??= findRejected.bind(request));
}

/**
 * A late failure is overtaken by the successes of the same moment. With `a catch panic "no"`, those
 * would start calls that the panic should have prevented. So nothing may follow from the failure,
 * in this run or another.
 */
function mayFailLate(call: Call): boolean {
  const { plan } = call.run;
  return !plan.recovers && !plan.hasEffects && !call.servesOtherRuns;
}

/** Looks only at the calls that have started since the last time. */
function findRejected(this: Request): void {
  const calls: Call[] = [];
  for (let call = this.newestCall; call?.uncheckedPromise !== undefined; call = call.older) {
    calls.push(call);
  }
  // Calls that were rejected together fail in the order in which they started.
  for (const call of calls.reverse()) call.handleOwnRejection();
}
