import type { ToolFn } from "../../tool-types.js";
import type { Frame } from "../frame.js";
import { fail, Pending, STOPPED, type Outcome } from "../outcome.js";
import type { CallSite } from "../plan/model.js";
import { addToBatch } from "./batch.js";
import { Call } from "./call.js";
import { startInTurn } from "./concurrency.js";
import { inputKey } from "./input-key.js";

/** The outcome of giving a tool its input: from a cache, a batch, a queue, or a call made now. */
export function callTool(frame: Frame, site: CallSite, input: unknown): Outcome {
  const { request, tools } = frame.run;
  const tool = tools[site.toolIndex];
  if (request.hasEnded()) return STOPPED;
  if (!tool) return fail(`No tool found for "${site.fn}"`);
  if (site.cache === undefined) return dispatch(frame, site, tool, input);

  request.caches ??= new Map();
  let cache = request.caches.get(site.cache);
  if (!cache) request.caches.set(site.cache, (cache = new Map()));

  const key = inputKey(input);
  const known = cache.get(key);
  if (known instanceof Pending) return known.current;
  if (known !== undefined || cache.has(key)) return known;
  const outcome = dispatch(frame, site, tool, input);
  cache.set(key, outcome);
  return outcome;
}

function dispatch(frame: Frame, site: CallSite, tool: ToolFn, input: unknown): Outcome {
  const { run } = frame;
  const { request } = run;
  if (++request.callCount > request.maxToolCalls) {
    return run.panic(`Too many tool calls: maxToolCalls is ${request.maxToolCalls}`, site.span);
  }
  if (tool.bridge?.batch) return addToBatch(run, site, tool, input);

  const call = new Call(run, site, tool);
  // A cached call may be wanted by others even after its own element is dropped.
  startInTurn(call, input, site.cache === undefined ? frame : undefined);
  return call.current;
}
