import pLimit, { type LimitFunction } from "p-limit";
import { isAbandoned, type Frame } from "../frame.js";
import { fail, STOPPED, type Failure } from "../outcome.js";
import type { CallSite } from "../plan/model.js";
import { isSync } from "../plan/traits.js";
import type { Call } from "./call.js";

export type Queue = LimitFunction;

/**
 * Starts a call now or, if its tool has a `concurrency`, when its turn comes.
 * It is never started if by then the request has ended or `owner` has been dropped.
 */
export function startInTurn(call: Call, input: unknown, owner?: Frame): void {
  const { tool, run } = call;
  const concurrency = tool.bridge?.concurrency;
  if (concurrency === undefined || isSync(tool)) {
    return call.start(input);
  }
  const invalid = checkCount(call.site, "concurrency", concurrency);
  if (invalid) return call.settle(invalid);

  const { request } = run;
  request.queues ??= new Map();
  let queue = request.queues.get(tool);
  if (!queue) request.queues.set(tool, (queue = pLimit(concurrency)));

  void queue(() => {
    return new Promise((release) => {
      call.listen({ wake: () => release(undefined) });
      if (request.hasEnded() || (owner && isAbandoned(owner))) call.settle(STOPPED);
      else call.start(input);
    });
  });
}

/** A failure if a count in a tool's metadata is not one. */
export function checkCount(site: CallSite, name: string, count: number): Failure | undefined {
  if (count === Infinity || (Number.isInteger(count) && count > 0)) return undefined;
  return fail(`The ${name} of tool "${site.tool}" must be a whole number from 1, but is ${count}`);
}
