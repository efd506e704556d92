import pLimit, { type LimitFunction } from "p-limit";
import type { ToolFn } from "../../base/tool-types.js";
import type { Need } from "../frame.js";
import { fail, STOPPED, type Failure } from "../outcome.js";
import type { CallSite } from "../plan/model.js";
import { isSync } from "../plan/traits.js";
import type { Call } from "./call.js";

/** The calls of one tool in one request. */
export class ToolQueue {
  /** Until more calls have come than may run at once, none has to wait, and p-limit is not needed. */
  private readonly first: Call[] = [];
  private limit: LimitFunction | undefined = undefined;

  constructor(private readonly concurrency: number) {}

  add(call: Call, input: unknown, need: Need): void {
    if (!this.limit && this.first.length < this.concurrency) {
      this.first.push(call);
      return call.start(input);
    }
    if (!this.limit) {
      this.limit = pLimit(this.concurrency);
      for (const running of this.first.splice(0)) void this.limit(whenSettled, running);
    }
    const { request } = call.run;
    request.queuedCount++;
    void this.limit(() => {
      request.queuedCount--;
      const settled = whenSettled(call);
      request.enter(() => {
        if (request.hasEnded() || need.isCancelled()) call.settle(STOPPED);
        else call.start(input);
      });
      return settled;
    });
  }
}

function whenSettled(call: Call): Promise<unknown> | undefined {
  return call.isOpen
    ? new Promise((wake) => call.listen({ wake: () => wake(undefined) }))
    : undefined;
}

/**
 * Starts a call now or, if its tool has a `concurrency`, when its turn comes.
 * It is never started if by then the request has ended or `need` is cancelled.
 */
export function startInTurn(call: Call, input: unknown, need: Need): void {
  const { tool, run } = call;
  const concurrency = tool.bridge?.concurrency;
  if (concurrency === undefined || isSync(tool)) {
    return call.start(input);
  }
  const invalid = checkCount(call.site, "concurrency", concurrency);
  if (invalid) return call.settle(invalid);

  const queues = (run.request.tables.queues ??= new Map<ToolFn, ToolQueue>());
  let queue = queues.get(tool);
  if (!queue) queues.set(tool, (queue = new ToolQueue(concurrency)));
  queue.add(call, input, need);
}

/** A failure if a count in a tool's metadata is not one. */
export function checkCount(site: CallSite, name: string, count: number): Failure | undefined {
  if (count === Infinity || (Number.isInteger(count) && count > 0)) return undefined;
  return fail(`The ${name} of tool "${site.tool}" must be a whole number from 1, but is ${count}`);
}
