import { executeBridge, parseBridge } from "../../lib/core.js";
import { turns } from "./control.js";
import { executors, withMetadata } from "./engine.js";
import { wired } from "./graphql.js";

/**
 * Tools that give their input back after `turns` of the event loop, or fail if it has `fail`.
 * `events` has "+a" when the write named `a` starts and "-a" when it has succeeded, and "?a" and
 * "!a" for a read.
 */
export function storyTools(writeMetadata = {}) {
  const events: string[] = [];
  const noting = (start, end) => async (input) => {
    events.push(start + input.name);
    await turns(input.turns ?? 1);
    if (input.fail) throw new Error(`${input.name} failed`);
    events.push(end + input.name);
    return input;
  };
  const read = withMetadata(noting("?", "!"), { write: false });
  const write = withMetadata(noting("+", "-"), writeMetadata);
  return { events, tools: { read, write } };
}

/** Declares handles that are named after themselves: `handles("write", "a b")`. */
export const handles = (tool, names) =>
  names
    .split(" ")
    .map((name) => `with ${tool} as ${name}  ${name}.name = ${name}`)
    .join("\n");

/** Like `onBothExecutors`, for `Mutation.m`. `mutate` never rejects, and waits for late calls too. */
export function onMutations(title, suite) {
  for (const executor of executors) {
    async function mutate(
      body,
      { blocks = "", operation = "Mutation.m", metadata, ...options } = {},
    ) {
      const { events, tools } = storyTools(metadata);
      const document = parseBridge(wired(operation, body) + blocks, { filename: "test.bridge" });
      const all = { ...options, tools: { ...tools, ...options.tools } };
      const outcome = await executeBridge({ document, operation, executor, ...all }).catch(
        (error) => ({ error }),
      );
      const atAnswer = events.join(" ");
      await turns(12);
      const writes = events.filter((event) => /^[+-]/.test(event)).join(" ");
      const errors = outcome.errors?.map(
        ({ path, error }) => `${path.join(".")}: ${error.message}`,
      );
      return { ...outcome, errors, events: events.join(" "), writes, atAnswer };
    }
    describe(`${title} (${executor})`, () => suite(mutate));
  }
}
