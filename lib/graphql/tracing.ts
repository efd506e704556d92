import type { ExecutionArgs, ExecutionResult } from "graphql";
import type { BridgeData } from "../base/tool-types.js";
import type { ToolTrace } from "../base/trace-types.js";
import type { RequestState } from "../scheduler/index.js";

/** The latest request of each context. It has one `RequestState` for each `bridgeTransform`. */
const latest = new WeakMap<object, { identity: object; requests: RequestState[] }>();

export function recordRequest(context: unknown, identity: object, request: RequestState): void {
  if (typeof context !== "object" || context === null) return;
  const known = latest.get(context);
  if (known?.identity === identity) known.requests.push(request);
  else latest.set(context, { identity, requests: [request] });
}

/** The traces of every bridged field of the request that has this context. */
export function getBridgeTraces(context: unknown): ToolTrace[] {
  return latest.get(context as object)?.requests.flatMap((request) => request.traces) ?? [];
}

type Execute = (args: ExecutionArgs) => BridgeData;

/** The part of Envelop's plugin interface that we use, so that our types do not need Envelop. */
export interface BridgeTracingPlugin {
  onExecute(hook: { executeFn: Execute; setExecuteFn: (execute: Execute) => void }): void;
}

/** An Envelop and Yoga plugin that puts a request's traces into `extensions.traces`. */
export function useBridgeTracing(): BridgeTracingPlugin {
  return {
    onExecute({ executeFn, setExecuteFn }) {
      setExecuteFn((args) => executeTraced(executeFn, args));
    },
  };
}

/** Never emptied: a request's resolvers can still be running after it has been answered. */
const used = new WeakSet<object>();

async function executeTraced(execute: Execute, args: ExecutionArgs): Promise<unknown> {
  // If requests share a context object, each but the first gets one that inherits from it.
  const given = (args.contextValue ?? {}) as object;
  const context = used.has(given) ? (Object.create(given) as object) : given;
  used.add(context);
  latest.delete(context);
  const result = (await execute({ ...args, contextValue: context })) as ExecutionResult;
  if (!latest.has(context) || Symbol.asyncIterator in result) return result;
  return { ...result, extensions: { ...result.extensions, traces: getBridgeTraces(context) } };
}
