// Runs a generated mutation on the real engine, and notes when each call starts and ends.
import { setImmediate as nextTurn } from "node:timers/promises";
import { executeBridge } from "../../lib/core.js";
import { withMetadata } from "../support/engine.js";
import type { Scenario } from "./generate.js";
import { messageOf } from "./observe.js";
import { callKey, inputFor, respond, TOOLS, WRITE_TOOLS } from "./world.js";

export interface Call {
  key: string;
  /** `site` is the name of its handle, and `in` what an undo is given. */
  input: { site?: string; in?: unknown };
  isWrite: boolean;
  start: number;
  end?: number;
  result: unknown;
}

export type Timeline = Awaited<ReturnType<typeof observeMutation>>;

export async function observeMutation(document, scenario: Scenario, executor) {
  const { salt, schedule, requestedFields } = scenario;
  const calls: Call[] = [];
  const undos: Call[] = [];
  const open: (() => void)[] = [];
  let clock = 0;

  function begin(name: string, input): Call {
    const key = callKey(name, input);
    const isWrite = WRITE_TOOLS.includes(name) && !input.site.startsWith("login");
    const call = { key, input, isWrite, start: ++clock, result: respond(key, salt) };
    (name === "revert" ? undos : calls).push(call);
    return call;
  }

  const toolFor =
    (name, { batch, sync }) =>
    (input) => {
      const own = (batch ? input : [input]).map((item) => begin(name, item));
      const end = () => {
        for (const call of own) call.end = ++clock;
        if (!batch && own[0].result instanceof Error) throw own[0].result;
        return batch ? own.map(({ result }) => result) : own[0].result;
      };
      return sync ? end() : new Promise<void>((finish) => open.push(finish)).then(end);
    };
  const tools = Object.fromEntries(
    Object.entries({ ...TOOLS, permit: {}, revert: {} }).map(([name, given]) => {
      const isRead = !WRITE_TOOLS.includes(name) && name !== "revert";
      const metadata = { ...given, ...(isRead && { write: false }) };
      return [name, withMetadata(toolFor(name, metadata), metadata)];
    }),
  );

  let answer;
  const options = { document, operation: "Mutation.q", input: inputFor(salt), tools, executor };
  void executeBridge({ ...options, requestedFields, partialSuccess: true }).then(
    ({ data, errors }) => {
      answer = { at: ++clock, data, messages: errors.map(({ error }) => messageOf(error)) };
    },
    (error) => (answer = { at: ++clock, error }),
  );

  await nextTurn();
  for (let turn = 0; open.length > 0; turn++) {
    const choice = schedule[turn % schedule.length] ?? 0;
    open.splice(choice % open.length, 1)[0]();
    await nextTurn();
  }
  return { answer, calls, undos, writes: calls.filter(({ isWrite }) => isWrite) };
}
