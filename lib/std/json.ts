import { parseJson, stringifyJson } from "../base/json.js";
import { messageOf } from "../base/values.js";
import { expectText, isMissing } from "./inputs.js";
import { pureTool } from "./sync-tool.js";

export const parse = pureTool((input): unknown => {
  if (isMissing(input.in)) return null;
  const text = expectText("std.json.parse", "in", input.in);
  try {
    return parseJson(text);
  } catch (cause) {
    throw new Error(`std.json.parse got a string that is not JSON: ${messageOf(cause)}`, { cause });
  }
});

export const stringify = pureTool(({ in: value }): string | null => {
  if (isMissing(value)) return null;
  try {
    return stringifyJson(value);
  } catch (cause) {
    const reason = messageOf(cause);
    throw new Error(`std.json.stringify got a value that JSON cannot hold: ${reason}`, { cause });
  }
});
