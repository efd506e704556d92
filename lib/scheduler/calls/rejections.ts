// A promise does not tell its handler which promise it is, so a call binds one function for success
// and one for failure, and a long list keeps them all in memory. Failures are rare, so calls share
// the second where they can. When it runs, each call in flight gets its own, and a rejected one
// fails a microtask later. A panic or an abort cannot wait for that, and ends the request at once.
import { isFatal } from "../outcome.js";
import type { Request } from "../request.js";
import type { Call } from "./call.js";

export type RejectionHandler = (thrown: unknown) => void;

export function sharedRejectionHandler(call: Call): RejectionHandler | undefined {
  const { run } = call;
  const { request } = run;
  if (!mayFailLate(call) || request.hasTimeouts) return undefined;
  // One run only, or a failure would be logged in the async context of another.
  if ((request.sharingRun ??= run) !== run) return undefined;
  return (request.rejectionHandler ??= onSomeRejection.bind(request));
}

/**
 * A call that has timed out may still reject, often with an abort, and that must not end the
 * request. The shared handler cannot tell it from the others, so they watch for themselves.
 */
export function noteTimeout(request: Request): void {
  if (request.hasTimeouts) return;
  request.hasTimeouts = true;
  for (const call of uncheckedCalls(request)) {
    call.uncheckedPromise?.catch((thrown: unknown) => {
      if (call.isInFlight) haltIfFatal(request, thrown);
    });
  }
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

function onSomeRejection(this: Request, thrown: unknown): void {
  // Before the halt, so that the rejected call is reported as failed rather than stopped.
  for (const call of uncheckedCalls(this)) call.handleOwnRejection();
  if (!this.hasTimeouts) haltIfFatal(this, thrown);
}

function haltIfFatal(request: Request, thrown: unknown): void {
  request.enter(() => {
    if (isFatal(thrown)) request.halt(thrown);
  });
}

/** The calls that have started since the last rejection, oldest first. */
function uncheckedCalls(request: Request): Call[] {
  const calls: Call[] = [];
  for (let call = request.newestCall; call?.uncheckedPromise !== undefined; call = call.older) {
    calls.push(call);
  }
  return calls.reverse();
}
