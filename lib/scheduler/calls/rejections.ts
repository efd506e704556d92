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
  if (!mayBeOvertaken(call) || request.hasTimeouts) return undefined;
  // One run only, or a failure would be logged in the async context of another.
  if ((request.sharingRun ??= run) !== run) return undefined;
  return (request.rejectionHandler ??= onSomeRejection.bind(request));
}

/**
 * A call that has timed out may still reject, often with an abort, and that must not end the
 * request. The shared handler cannot tell it from the calls in flight, so each of those now
 * watches for a panic or an abort of its own.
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
 * A failure under the shared handler is overtaken by the successes of the same moment. With
 * `a catch panic "no"`, those would start calls that the panic should have prevented. So nothing may
 * follow from the failure, in this run or another.
 */
function mayBeOvertaken(call: Call): boolean {
  const { plan } = call.run;
  return !plan.recovers && !plan.hasEffects && !call.servesOtherRuns;
}

/** Gives each call in flight a handler of its own, so that the rejected ones fail. */
export function findRejected(request: Request): void {
  for (const call of uncheckedCalls(request)) call.handleOwnRejection();
}

function onSomeRejection(this: Request, thrown: unknown): void {
  findRejected(this);
  if (!this.hasTimeouts) haltIfFatal(this, thrown);
}

function haltIfFatal(request: Request, thrown: unknown): void {
  request.enter(() => {
    if (isFatal(thrown)) request.halt(thrown);
  });
}

/** The calls that have started since the last `findRejected`, oldest first. */
function uncheckedCalls(request: Request): Call[] {
  const calls: Call[] = [];
  for (let call = request.newestCall; call?.uncheckedPromise !== undefined; call = call.older) {
    calls.push(call);
  }
  return calls.reverse();
}
