// Which calls go to a standard tool, and what is known of them.
import type { StandardMetadata } from "../base/call-handle.js";
import type { CallNode, Expression } from "../graph/model.js";
import { ToolName } from "../scheduler/index.js";
import type { Check } from "./check.js";
import { STD_CATALOG, type StdEntry } from "./std-catalog.js";

/** Of several names for one tool, the first is the current one. */
const NAMES = new Map(
  [...STD_CATALOG.keys()].toReversed().map((name) => [new ToolName(name).findIn(undefined), name]),
);

export function standardNameOf(check: Check, { fn }: CallNode): string | undefined {
  const tool = check.findTool(fn);
  return tool && NAMES.get(tool);
}

export function standardEntryOf(check: Check, call: CallNode): StdEntry | undefined {
  return STD_CATALOG.get(standardNameOf(check, call) ?? "");
}

/** Whether it goes to `std.httpCall`, or to one that the user has made with `createHttpCall`. */
export function isHttpCall(check: Check, { fn }: CallNode): boolean {
  return (check.findTool(fn)?.bridge as StandardMetadata | undefined)?.bulk !== undefined;
}

/** What a call gets as one of its inputs. */
export function inputNamed({ input, span }: CallNode, name: string): Expression {
  return { kind: "path", base: input, keys: [name], span };
}
