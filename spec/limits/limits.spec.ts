import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect } from "chai";
import { MAX_CHAIN, MAX_NESTING, MAX_SOURCE_BYTES } from "../../lib/base/limits.js";
import { projectRoot } from "../support/cli.js";

// Only there to end a process that hangs, so it leaves room for a busy machine.
const timeout = 240_000;

async function probe(family, size = 0) {
  const args = [
    "--max-old-space-size=512",
    "--import=tsx",
    "spec/limits/probe.ts",
    family,
    String(size),
  ];
  const { stdout } = await promisify(execFile)(process.execPath, args, {
    cwd: projectRoot,
    timeout,
  });
  return JSON.parse(stdout);
}

async function expectAll(family, size, outcome) {
  const outcomes = Object.entries(await probe(family, size));
  expect(outcomes).not.to.be.empty;
  expect(outcomes.filter(([, found]) => found !== outcome)).to.deep.equal([]);
}

const TOO_MANY_VALUES = "Too many values in expressions: the limit is 250,000 a file";
const TOO_MANY_NODES =
  '"Query.q" is too large: the limit is 200,000 nodes after defines are inlined';

describe("the limits, in a heap of 512 MB", function () {
  this.timeout(timeout);

  const limits = [
    ["nestings", MAX_NESTING, 2000, "Nested too deeply: the limit is 200 levels"],
    ["chains", MAX_CHAIN, 2000, "Dependency chain too long: the limit is 1,000 handles"],
    // One more level would be too many.
    ["doubling", 14, 100, TOO_MANY_NODES],
    ["bytes", MAX_SOURCE_BYTES, MAX_SOURCE_BYTES + 1, "The source is too large: the limit is 5 MB"],
  ];
  for (const [family, within, beyond, message] of limits) {
    it(`${family}: ${within} runs on both executors`, () => expectAll(family, within, "runs"));
    it(`${family}: ${beyond} names the limit`, () =>
      expectAll(family, beyond, `BridgeSyntaxError: ${message}`));
  }

  it("comes to an end on texts that repeat one pattern", async () => {
    expect(await probe("repetitions")).to.deep.equal({
      "a list of millions": "runs",
      "a sum of millions": `BridgeSyntaxError: ${TOO_MANY_VALUES}`,
      "a million placeholders": `BridgeSyntaxError: ${TOO_MANY_VALUES}`,
      "escaped quotes": "BridgeSyntaxError: Unterminated string",
      "undeclared names": 'BridgeSyntaxError: Undeclared handle "other0"',
      "long names": `BridgeSyntaxError: ${`Undeclared handle "${"ab".repeat(100)}`.slice(0, 200)}`,
      "wires under a long name": `BridgeSyntaxError: ${TOO_MANY_NODES}`,
    });
  });
});
