import type { Rearrangement, StandardMetadata } from "../base/call-handle.js";
import type { ScalarToolFn, ToolContext } from "../base/tool-types.js";
import type { Fields } from "../base/values.js";

/** Marks a tool as never returning a promise, so that the scheduler calls it inline. */
export function syncTool<Output>(
  tool: (input: Fields, context: ToolContext) => Output,
): ScalarToolFn<Fields, Output> {
  return Object.assign(tool, { bridge: { sync: true } });
}

/**
 * A sync tool that needs no context. With `passesText`, its result still holds the text that it was
 * given, so a template that reaches a URL through it has its placeholders encoded. For the id "a/b":
 *
 *     api.path <- std.str.trim("/u/{i.id}")     /u/a%2Fb
 *     api.path <- std.str.toBase64("{i.id}")    the base64 of "a/b", not of "a%2Fb"
 */
export function pureTool<Output>(
  tool: (input: Fields) => Output,
  { passesText, readOnlyInput }: { passesText?: boolean; readOnlyInput?: string } = {},
): ScalarToolFn<Fields, Output> {
  const bridge: StandardMetadata = {
    sync: true,
    isPure: true,
    takesPlainText: !passesText,
    readOnlyInput,
  };
  return Object.assign(tool, { bridge });
}

/** Marks a tool as giving back the data that it was given. */
export function rearranging<Output>(
  rearranges: Rearrangement,
  tool: ScalarToolFn<Fields, Output>,
): ScalarToolFn<Fields, Output> {
  const bridge: StandardMetadata = { ...tool.bridge, rearranges };
  return Object.assign(tool, { bridge });
}
