import type { ToolFn } from "../../base/tool-types.js";
import type { Frame } from "../frame.js";
import { fail, Pending, STOPPED, type Outcome } from "../outcome.js";
import type { CallSite } from "../plan/model.js";
import type { Run } from "../run.js";
import { addToBatch } from "./batch.js";
import { Call } from "./call.js";
import { startInTurn } from "./concurrency.js";
import { entryFor, newEntry } from "./input-cache.js";

/** The outcome of giving a tool its input: from a cache, a batch, a queue, or a call made now. */
export function callTool(frame: Frame, site: CallSite, input: unknown): Outcome {
  const { request, tools } = frame.run;
  const tool = tools[site.toolIndex];
  if (request.hasEnded()) return STOPPED;
  if (!tool) return fail(`No tool found for "${site.fn}"`);
  if (site.cache === undefined) return dispatch(frame, site, tool, input);
  return dispatchOnce(frame, site, tool, input);
}

/** Whether this many inputs can go into batches with none of the checks of `callTool`. */
export function mayBatchAll({ request, tools }: Run, site: CallSite, count: number): boolean {
  const isBatch = Boolean(tools[site.toolIndex]?.bridge?.batch) && site.cache === undefined;
  return isBatch && request.callCount + count <= request.limits.maxToolCalls && !request.hasEnded();
}

function dispatchOnce(frame: Frame, site: CallSite, tool: ToolFn, input: unknown): Outcome {
  const { request, cacheScope } = frame.run;
  const name = cacheScope === undefined ? site.cache! : `${cacheScope} ${site.cache}`;
  request.caches ??= new Map();
  let cache = request.caches.get(name);
  if (!cache) request.caches.set(name, (cache = newEntry()));

  const entry = entryFor(cache, input);
  if (!entry.isFilled) {
    entry.outcome = dispatch(frame, site, tool, input);
    entry.isFilled = true;
  }
  return entry.outcome instanceof Pending ? entry.outcome.current : entry.outcome;
}

function dispatch(frame: Frame, site: CallSite, tool: ToolFn, input: unknown): Outcome {
  const { run } = frame;
  const { request } = run;
  if (++request.callCount > request.limits.maxToolCalls) return tooManyCalls(run, site);
  if (tool.bridge?.batch) return addToBatch(run, site, tool, input);

  const call = new Call(run, site, tool);
  if (tool.bridge?.concurrency === undefined) call.start(input);
  // A cached call may be wanted by others even after its own element is dropped.
  else startInTurn(call, input, site.cache === undefined ? frame : undefined);
  return call.current;
}

function tooManyCalls(run: Run, site: CallSite): Outcome {
  return run.panic(
    `Too many tool calls: maxToolCalls is ${run.request.limits.maxToolCalls}`,
    site.span,
  );
}
