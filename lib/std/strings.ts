import type { ScalarToolFn } from "../base/tool-types.js";
import type { Fields } from "../base/values.js";
import { syncTool } from "./sync-tool.js";

function stringTool<Output>(
  transform: (text: string) => Output,
): ScalarToolFn<Fields, Output | undefined> {
  return syncTool((input) => (typeof input.in === "string" ? transform(input.in) : undefined));
}

export const toUpperCase = stringTool((text) => text.toUpperCase());
export const toLowerCase = stringTool((text) => text.toLowerCase());
export const trim = stringTool((text) => text.trim());
export const length = stringTool((text) => text.length);
