import { expect } from "chai";
import { bridgeText, executors } from "../support/engine.js";
import { outputOf } from "./own-process.js";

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
