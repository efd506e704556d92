// The tools of generated bridges. Each gives `{ value }` for the field that its input names.
import type { Data } from "./data.js";
import { Dice } from "./dice.js";
import { spell } from "./journal.js";

/** The last two always fail. */
export const TOOL_NAMES = ["instant", "waiting", "batched", "broken", "brokenBatch"];

export function toolsOver(data: Data) {
  function begin(tool: string, input): Dice {
    const call = `${tool} ${spell(input)}`;
    data.journal.toolCalls.push(call);
    data.note(`${tool} tool`);
    if (input.parent !== undefined) data.note("bridge that reads its parent");
    if (input.element !== undefined) data.note("call in a loop");
    if (input.isMemoized) data.note("memoized tool");
    if (input.args && input.field.startsWith("Query.")) data.note("root bridge");
    if (input.isWrite) {
      data.note("bridged mutation");
      data.journal.writes.push(call);
    }
    return Dice.seededBy(call);
  }

  function answer(input, dice: Dice) {
    const [typeName, fieldName] = input.field.split(".");
    const { type } = data.schema.getType(typeName).getFields()[fieldName];
    return { value: data.valueOrThrow(type, dice, "tool that fails", !dice.chance(0.2)) };
  }

  const instant = (input) => answer(input, begin("instant", input));
  const fallback = (input) => answer(input, begin("fallback", input));

  function waiting(input) {
    const dice = begin("waiting", input);
    return data.later(dice, () => answer(input, dice));
  }

  async function batched(inputs) {
    if (inputs.length > 1) data.note("batch of several");
    return inputs.map((input) => {
      try {
        return answer(input, begin("batched", input));
      } catch (failure) {
        return failure instanceof Error ? failure : new Error(failure);
      }
    });
  }

  async function broken(input) {
    throw data.failure(begin("broken", input));
  }

  async function brokenBatch(inputs) {
    for (const input of inputs) begin("brokenBatch", input);
    throw new Error("The whole batch failed");
  }

  instant.bridge = { sync: true };
  // A mutation forces its one write, so the hand-written side need not know of unselected ones.
  fallback.bridge = waiting.bridge = broken.bridge = { write: false };
  batched.bridge = brokenBatch.bridge = { batch: true, write: false };
  return { instant, fallback, waiting, batched, broken, brokenBatch };
}
