// Runs a scenario on the real engine, finishing its calls in the scenario's order.
import { setImmediate as nextTurn } from "node:timers/promises";
import { BridgePanicError, BridgeRuntimeError, executeBridge } from "../../lib/core.js";
import { withMetadata } from "../support/engine.js";
import type { Scenario } from "./generate.js";
import { failureText } from "./values.js";
import { callKey, costOfTool, inputFor, respond, TOOLS } from "./world.js";

/** The language fixes the wording of every other failure. */
export function messageOf(error: Error): string {
  const message = error.message
    .replace(/^Cannot loop over .*/, "not an array")
    .replace(/^"\+" adds numbers.*/, "adds text")
    .replace(/^Cannot (spread|add).*/, "not an object")
    .replace(/^(std\S+) expects .*/, "$1 got the wrong type");
  return failureText(message, error["extensions"]);
}

function orThrow(result: unknown): unknown {
  if (result instanceof Error) throw result;
  return result;
}

/** The tools as they are, or all of one kind. They keep their costs, which order the wires. */
export type Timing = "mixed" | "sync" | "async";

function metadataOf(name: string, timing: Timing) {
  if (timing === "mixed") return TOOLS[name];
  if (timing === "sync") return { cost: costOfTool(name), sync: true };
  // No cost is spelled out needlessly, so that the plan for the tools as they are can serve again.
  return { cost: TOOLS[name].sync ? costOfTool(name) : TOOLS[name].cost };
}

export type Observation = Awaited<ReturnType<typeof observe>>;

export async function observe(document, scenario: Scenario, executor, timing: Timing = "mixed") {
  const { salt, schedule, requestedFields, partialSuccess } = scenario;
  /** One entry per function call, with one key per input. */
  const calls: string[][] = [];
  const open: { name: string; finish: () => void }[] = [];
  const mostOpen: Record<string, number> = {};

  const toolFor = (name, metadata) => (input) => {
    const keys = (metadata.batch ? input : [input]).map((item) => callKey(name, item));
    calls.push(keys);
    const results = keys.map((key) => respond(key, salt));
    if (metadata.sync) return orThrow(results[0]);
    const turn = new Promise<void>((finish) => open.push({ name, finish }));
    const count = open.filter((call) => call.name === name).length;
    mostOpen[name] = Math.max(mostOpen[name] ?? 0, count);
    return turn.then(() => (metadata.batch ? results : orThrow(results[0])));
  };
  const tools = Object.fromEntries(
    Object.keys(TOOLS).map((name) => {
      const metadata = metadataOf(name, timing);
      return [name, withMetadata(toolFor(name, metadata), metadata)];
    }),
  );

  let answer;
  const options = { document, operation: "Query.q", input: inputFor(salt), tools, executor };
  void executeBridge({ ...options, requestedFields, partialSuccess }).then(
    ({ data, errors = [], executionTraceId }) => {
      const failures = errors.map(({ path, error }) => ({ path, message: messageOf(error) }));
      answer = { data, errors: failures, executionTraceId };
    },
    (error) => {
      const isOurs = error instanceof BridgeRuntimeError || error instanceof BridgePanicError;
      const rejection = isOurs ? messageOf(error) : error.stack;
      answer = { rejection, executionTraceId: error.executionTraceId };
    },
  );

  // This goes on after the answer, to see the calls that start late.
  await nextTurn();
  for (let turn = 0; open.length > 0; turn++) {
    const choice = schedule[turn % schedule.length] ?? 0;
    open.splice(choice % open.length, 1)[0].finish();
    await nextTurn();
  }
  return { answer, calls, mostOpen };
}
