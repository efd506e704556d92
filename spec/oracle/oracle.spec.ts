import { expect } from "chai";
import fc from "fast-check";
import { inspect } from "node:util";
import { parseBridge } from "../../lib/core.js";
import { expectationOf } from "./expect.js";
import { families, type Scenario } from "./generate.js";
import { observe } from "./observe.js";
import { print } from "./print.js";
import { inputFor, TOOLS } from "./world.js";

const numRuns = Number(process.env.ORACLE_RUNS ?? 300);
const seed = Number(process.env.ORACLE_SEED ?? 1);

/** Each of these must come up in at least one program in 200. */
const EVENTS = [
  ...["??", "||", "catch", "conditional", "and", "or", "+", "==", "<", "template", "pipe"],
  ...["loop", "nested loop", "continue", "break", "exit from an outer loop", "block", "spread"],
  ...["throw", "tool failed", "on error used", "failure forgiven by ?.", "next wire tried"],
  ...["read in a define", "memoized result reused", "force", "detached force", "force failed"],
  ...["field left out", "element failed by its guard", "success", "partial success", "rejection"],
  ...["optional call", "batch of several", "concurrency reached", ...Object.keys(TOOLS)],
];

/** What is left of `keys` after taking one away for each of `others`. */
function without(keys: string[], others: string[]): string[] {
  const left = [...keys];
  for (const key of others) if (left.includes(key)) left.splice(left.indexOf(key), 1);
  return left;
}

async function check(document, scenario: Scenario, note: (event: string) => void): Promise<void> {
  const expected = expectationOf(scenario, note);
  const observed = await observe(document, scenario, "compiled");
  const interpreted = await observe(document, scenario, "interpreted");
  expect(interpreted, "interpreted against compiled").to.deep.equal(observed);

  const { answer, calls, mostOpen } = observed;
  expect(answer, "the answer once every call has finished").to.be.an("object");
  if (expected.rejections) {
    expect(answer.rejection, "rejection").to.be.oneOf(expected.rejections);
  } else {
    expect(answer.rejection, "rejection").to.equal(undefined);
    expect(answer.errors, "errors").to.deep.equal(expected.errors);
    expect(answer.data, "data").to.deep.equal(expected.data);
  }
  const keys = calls.flat();
  expect(without(expected.mustCall, keys), "missing calls").to.deep.equal([]);
  expect(without(keys, expected.mayCall), "undemanded or repeated calls").to.deep.equal([]);

  if (expected.mayCall.length > expected.mustCall.length) note("optional call");
  for (const batch of calls) {
    const [name] = batch[0].split(" ");
    const { batch: { maxBatchSize = Infinity } = {}, concurrency = Infinity } = TOOLS[name];
    expect(batch.length, "batch size").to.be.at.most(maxBatchSize);
    expect(mostOpen[name] ?? 0, "calls at once").to.be.at.most(concurrency);
    note(name);
    if (batch.length > 1) note("batch of several");
    if (mostOpen[name] === concurrency) note("concurrency reached");
  }
}

function explain({ program, ...rest }: Scenario, { message, expected, actual }): string {
  const details = { ...rest, input: JSON.stringify(inputFor(rest.salt)), expected, actual };
  return [message, print(program), inspect(details, { depth: null })].join("\n");
}

describe("generated programs", () => {
  it(`agree with the oracle on both executors (${numRuns} programs, seed ${seed})`, async function () {
    this.timeout(60_000 + numRuns * 200);
    const counts = new Map<string, number>();
    let stopShrinkingAt = Infinity;
    const property = fc.asyncProperty(families, async (family) => {
      if (Date.now() > stopShrinkingAt) return;
      const document = parseBridge(print(family[0].program));
      const events = new Set<string>();
      for (const scenario of family) {
        await check(document, scenario, (event) => void events.add(event)).catch((cause) => {
          // Shrinking a large program to the end can take hours.
          stopShrinkingAt = Math.min(stopShrinkingAt, Date.now() + 20_000);
          throw new Error(explain(scenario, cause), { cause });
        });
      }
      for (const event of events) counts.set(event, (counts.get(event) ?? 0) + 1);
    });
    const { failed, errorInstance } = await fc.check(property, { numRuns, seed });
    if (failed) throw errorInstance;

    const rare = EVENTS.filter((event) => (counts.get(event) ?? 0) < numRuns / 200);
    expect(rare, "what the generator hardly reaches").to.deep.equal([]);
  });
});
