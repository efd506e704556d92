// The user's own tools under test: one with a stand-in is not called, and none writes unasked.
import { AsyncLocalStorage } from "node:async_hooks";
import { handleOf, type StandardMetadata } from "../../base/call-handle.js";
import type { ToolContext, ToolFn, ToolMap } from "../../base/tool-types.js";
import { hasFields, messageOf } from "../../base/values.js";
import { std } from "../../std/index.js";
import type { StandIn } from "../files/model.js";

/** What the test that is running says of tools. */
export interface ToolRules {
  standIns: Record<string, StandIn>;
  /** Throws if the tool may not write. Otherwise it gives what takes note of the outcome. */
  beforeWrite(name: string): (outcome: StandIn) => void;
}

/** The name of the tool whose write is under way, also in the calls of `httpCall` that it makes. */
export const writingTool = new AsyncLocalStorage<string>();

/** `names` is filled with those that can have a stand-in. */
export function guardTools(
  tools: ToolMap,
  rules: () => ToolRules,
  names: string[],
  prefix = "",
): ToolMap {
  const entries = Object.entries(tools).map(([key, tool]) => {
    const name = prefix + key;
    if (hasFields(tool)) return [key, guardTools(tool as ToolMap, rules, names, `${name}.`)];
    if (typeof tool !== "function" || isStandard(tool)) return [key, tool];
    names.push(name);
    return [key, guarded(name, tool, rules)];
  });
  return Object.fromEntries(entries) as ToolMap;
}

function isStandard(tool: ToolFn, among: ToolMap = std): boolean {
  if ((tool.bridge as StandardMetadata | undefined)?.isHttp) return true;
  return Object.values(among).some(
    (it) => it === tool || (hasFields(it) && isStandard(tool, it as ToolMap)),
  );
}

function guarded(name: string, tool: ToolFn, rules: () => ToolRules): ToolFn {
  const { sync, batch, write } = tool.bridge ?? {};

  function call(input: unknown, context: ToolContext): unknown {
    const { standIns, beforeWrite } = rules();
    if (Object.hasOwn(standIns, name)) {
      const give = (): unknown => outcomeOf(standIns[name]!);
      return batch ? (input as unknown[]).map(give) : give();
    }
    if (!write && !handleOf(context)?.mustBeSent) return tool(input, context);

    const note = beforeWrite(name);
    const noted = (result: unknown): unknown => {
      note({ result: batch ? (result as unknown[])[0] : (result ?? null) });
      return result;
    };
    const failed = (error: unknown): never => {
      note({ error: messageOf(error) });
      throw error;
    };
    note({ result: null });
    try {
      const result: unknown = writingTool.run(name, () => tool(input, context));
      return sync ? noted(result) : Promise.resolve(result).then(noted, failed);
    } catch (error) {
      return failed(error);
    }
  }
  const later = async (input: unknown, context: ToolContext): Promise<unknown> =>
    call(input, context);
  return Object.assign(sync ? call : later, tool);
}

function outcomeOf(standIn: StandIn): unknown {
  if (!("error" in standIn)) return structuredClone(standIn.result);
  const { error } = standIn;
  throw hasFields(error) ? Object.assign(new Error(), error) : new Error(String(error));
}
