import type { ToolFn } from "../../base/tool-types.js";
import { isUtility } from "../../std/index.js";
import { needOf, type Frame, type Need } from "../frame.js";
import {
  currentOf,
  fail,
  Failure,
  Pending,
  STOPPED,
  type Interrupt,
  type Outcome,
} from "../outcome.js";
import type { CallSite } from "../plan/model.js";
import type { Run } from "../run.js";
import type { Asker } from "./batch-call.js";
import { addToBatch } from "./batch-queue.js";
import { Call } from "./call.js";
import { startInTurn } from "./concurrency.js";
import { entryFor, newEntry, type Entry } from "./input-cache.js";

/** The outcome of giving a tool its input: from a cache, a batch, a queue, or a call made now. */
export function callTool(frame: Frame, site: CallSite, input: unknown): Outcome {
  const { request, tools } = frame.run;
  const tool = tools[site.toolIndex];
  if (request.hasEnded() || frame.run.isStopped) return STOPPED;
  if (!tool) return fail(`No tool found for "${site.fn}"`);
  const failedGuard = site.isForced ? frame.state?.failedGuard : undefined;
  if (failedGuard) return new Failure(failedGuard);
  const entry = sharedEntryFor(frame.run, site, input);
  if (!entry) return dispatch(frame, site, tool, input, needOf(frame));
  return dispatchOnce(frame, site, tool, input, entry);
}

/** Undefined for a call that nobody else may have the result of. */
function sharedEntryFor(run: Run, site: CallSite, input: unknown): Entry | undefined {
  const { cacheScope, tally } = run;
  if (site.cache !== undefined) {
    const name = cacheScope === undefined ? site.cache : `${cacheScope} ${site.cache}`;
    return entryFor(cacheNamed(name, run), input, site.inputKeys);
  }
  if (!tally || site.traits.isPure) return undefined;
  const name = `${run.fieldPath} ${site.origin.operation} ${site.origin.node}`;
  return tally.next(entryFor(cacheNamed(name, run), input, site.inputKeys));
}

function cacheNamed(name: string, { request }: Run): Entry {
  const caches = (request.tables.caches ??= new Map<string, Entry>());
  let cache = caches.get(name);
  if (!cache) caches.set(name, (cache = newEntry()));
  return cache;
}

function dispatchOnce(
  frame: Frame,
  site: CallSite,
  tool: ToolFn,
  input: unknown,
  entry: Entry,
): Outcome {
  let shared = entry.value as SharedCall | undefined;
  if (shared) {
    shared.addNeed(needOf(frame));
  } else {
    entry.value = shared = new SharedCall(entry, needOf(frame));
    shared.outcome = dispatch(frame, site, tool, input, shared);
  }
  return currentOf(shared.outcome);
}

/** A memoized call. It is wanted as long as any of those who asked for it is. */
class SharedCall implements Need {
  outcome: Outcome = undefined;
  private readonly needs: Need[];

  constructor(
    private readonly entry: Entry,
    first: Need,
  ) {
    this.needs = [first];
  }

  addNeed(need: Need): void {
    const { outcome, needs } = this;
    if (need !== needs[0] && outcome instanceof Pending && outcome.isOpen) needs.push(need);
  }

  isCancelled(): boolean {
    const isCancelled = this.needs.every((need) => need.isCancelled());
    // Whoever asks later needs a call of their own.
    if (isCancelled) this.entry.value = undefined;
    return isCancelled;
  }
}

function dispatch(frame: Frame, site: CallSite, tool: ToolFn, input: unknown, need: Need): Outcome {
  const { run } = frame;
  const asker = { run, site, input, need };
  return site.write ? dispatchWrite(frame, asker, tool) : start(asker, tool);
}

function dispatchWrite(frame: Frame, asker: Asker, tool: ToolFn): Outcome {
  return frame.run.writes!.send(frame, asker, (need) => start({ ...asker, need }, tool));
}

function start(asker: Asker, tool: ToolFn): Outcome {
  const { run, site, input, need } = asker;
  const { request } = run;
  const { limits } = request;
  const { maxOwnCalls } = request.host;
  if (++request.callCount > limits.maxToolCalls) return tooManyCalls(asker, limits.maxToolCalls);
  if (!isUtility(tool) && ++request.ownCallCount > maxOwnCalls) {
    return tooManyCalls(asker, maxOwnCalls);
  }
  const batched = tool.bridge && addToBatch(asker, tool);
  if (batched) return batched;

  const call = new Call(run, site);
  startInTurn(call, input, need);
  return call.current;
}

function tooManyCalls({ run, site }: Asker, limit: number): Interrupt {
  return run.panic(`Too many tool calls: maxToolCalls is ${limit}`, site.span, "TOO_MANY_CALLS");
}
