import type { ScalarToolFn, ToolContext } from "../base/tool-types.js";
import type { Fields } from "../base/values.js";

/** Marks a tool as never returning a promise, so that the scheduler calls it inline. */
export function syncTool<Output>(
  tool: (input: Fields, context: ToolContext) => Output,
): ScalarToolFn<Fields, Output> {
  return Object.assign(tool, { bridge: { sync: true } });
}
