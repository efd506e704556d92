// Runs a scenario on the real engine, finishing its calls in the scenario's order.
import { setImmediate as nextTurn } from "node:timers/promises";
import { BridgeRuntimeError, executeBridge } from "../../lib/core.js";
import { withMetadata } from "../support/engine.js";
import type { Scenario } from "./generate.js";
import { callKey, inputFor, respond, TOOLS } from "./world.js";

/** The language fixes the wording of every other failure. */
function messageOf({ message }: Error): string {
  if (message.includes("std.arr.toArray")) return "not an array";
  return /^Cannot (spread|add)/.test(message) ? "not an object" : message;
}

function orThrow(result: unknown): unknown {
  if (result instanceof Error) throw result;
  return result;
}

export async function observe(document, scenario: Scenario, executor) {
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
    Object.entries(TOOLS).map(([name, it]) => [name, withMetadata(toolFor(name, it), it)]),
  );

  let answer;
  const options = { document, operation: "Query.q", input: inputFor(salt), tools, executor };
  void executeBridge({ ...options, requestedFields, partialSuccess }).then(
    ({ data, errors = [], executionTraceId }) => {
      const failures = errors.map(({ path, error }) => ({ path, message: messageOf(error) }));
      answer = { data, errors: failures, executionTraceId };
    },
    (error) => {
      const rejection = error instanceof BridgeRuntimeError ? messageOf(error) : error.stack;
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
