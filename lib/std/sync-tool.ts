import type { StandardMetadata } from "../base/call-handle.js";
import type { ScalarToolFn, ToolContext } from "../base/tool-types.js";
import type { Fields } from "../base/values.js";

/** Marks a tool as never returning a promise, so that the scheduler calls it inline. */
export function syncTool<Output>(
  tool: (input: Fields, context: ToolContext) => Output,
): ScalarToolFn<Fields, Output> {
  return Object.assign(tool, { bridge: { sync: true } });
}

/** A sync tool that needs no context. With `passesText`, a template in it may end up in a URL. */
export function pureTool<Output>(
  tool: (input: Fields) => Output,
  { passesText, borrows }: { passesText?: boolean; borrows?: string } = {},
): ScalarToolFn<Fields, Output> {
  const bridge: StandardMetadata = {
    sync: true,
    isPure: true,
    takesPlainText: !passesText,
    borrows,
  };
  return Object.assign(tool, { bridge });
}
