import type { ScalarToolFn, ToolContext } from "../tool-types.js";

export type ToolInput = Record<string, unknown>;

/** Marks a tool as never returning a promise, so that the scheduler calls it inline. */
export function syncTool<Output>(
  tool: (input: ToolInput, context: ToolContext) => Output,
): ScalarToolFn<ToolInput, Output> {
  return Object.assign(tool, { bridge: { sync: true } });
}
