import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect } from "chai";
import { bridgeText, executors } from "../support/engine.js";

const core = new URL("../../lib/core.ts", import.meta.url).href;

/** Runs `script` in a new process, in which `run(options)` executes a bridge that calls `t`. */
async function outputOf(script, flags = []) {
  const program = `
    import { executeBridge, parseBridge } from ${JSON.stringify(core)};
    const document = parseBridge("bridge Query.q { with t  with output as o  o <- ([1, 2])[] as x { .v <- t:x } }");
    const tools = { t: async (input) => input.in * 2 };
    const run = (options) =>
      executeBridge({ document, operation: "Query.q", tools, ...options }).then(
        ({ data }) => console.log(JSON.stringify(data)),
        (error) => console.log(error.message),
      );
    ${script}`;
  const args = [...flags, "--import=tsx", "--input-type=module", "--eval", program];
  const { stdout } = await promisify(execFile)(process.execPath, args, { timeout: 25_000 });
  return stdout.trim().split("\n");
}

const ANSWER = '[{"v":2},{"v":4}]';

describe("the engine in a process of its own", () => {
  it("interprets by default where generated code is not allowed, and refuses to compile", async () => {
    const lines = await outputOf('await run(); await run({ executor: "compiled" });', [
      "--disallow-code-generation-from-strings",
    ]);
    expect(lines[0]).to.equal(ANSWER);
    expect(lines[1]).to.match(/generat/i);
  });

  it("stays alive for a timeout, and exits when no call is in flight", async () => {
    const lines = await outputOf(`
      await run({ toolTimeoutMs: 3_600_000 });
      await run({ toolTimeoutMs: 5, tools: { t: () => new Promise(() => {}) } });`);
    expect(lines).to.deep.equal([ANSWER, 'Tool "t" timed out after 5ms']);
  });

  for (const executor of executors) {
    it(`makes a field named toString where Object.prototype is frozen (${executor})`, async () => {
      const bodies = [
        "o.toString <- i.a",
        "o.inner.toString <- i.a",
        "o <- i  o.toString <- i.a",
        "o <- ([1])[] as x { .toString <- x }",
      ];
      const lines = await outputOf(`
        Object.freeze(Object.prototype);
        for (const text of ${JSON.stringify(bodies.map((body) => bridgeText(body)))}) {
          await run({ document: parseBridge(text), input: { a: 1 }, executor: "${executor}" });
        }`);
      expect(lines).to.deep.equal([
        '{"toString":1}',
        '{"inner":{"toString":1}}',
        '{"a":1,"toString":1}',
        '[{"toString":1}]',
      ]);
    });
  }
});
