// The oracle's programs seldom fit into columns. These all aim at them, and are compared with the
// same plan when it runs element by element.
import { expect } from "chai";
import fc from "fast-check";
import { executeBridge, parseBridge } from "../../lib/core.js";
import { plannerFor } from "../../lib/scheduler/plan/planner.js";
import { turns, watch } from "../support/control.js";
import { bridgeText, executors, withMetadata } from "../support/engine.js";

const numRuns = Number(process.env.COLUMN_RUNS ?? 300);

const TOOLS = {
  late: {},
  quick: { sync: true },
  batch: { batch: true },
  other: { batch: true },
  pairs: { batch: { maxBatchSize: 2 } },
};
const READS = ["@.v", "@.v", "@?.v", '@.v catch "none"', "upper:@.v", '"{@.v}{x.v}"', "x.w ?? @.v"];

const handle = fc.record({
  tool: fc.constantFrom(...Object.keys(TOOLS)),
  isMemoized: fc.constantFrom(false, false, false, true),
  source: fc.nat(),
  read: fc.constantFrom(...READS),
  isAliased: fc.boolean(),
});
const scenario = fc.record({
  handles: fc.array(handle, { minLength: 1, maxLength: 4 }),
  isScreened: fc.boolean(),
  list: fc.array(fc.constantFrom({ v: "a" }, { v: "b", w: "w" }, { v: "bad" }, null), {
    minLength: 2,
    maxLength: 5,
  }),
  executor: fc.constantFrom(...executors),
});

function textOf({ handles, isScreened }) {
  const lines = handles.flatMap(({ tool, isMemoized, source, read, isAliased }, index) => {
    const earlier = source % (index + 1);
    const value = read.replace("@", earlier === index ? "x" : `t${earlier}`);
    return [
      `with ${tool} as t${index} ${isMemoized ? "memoize" : ""}`,
      `alias a${index} <- ${value}`,
      `t${index}.v <- a${index}`,
      `.out${index} <- t${index}.v`,
      isAliased ? `.in${index} <- a${index}` : "",
    ];
  });
  const screen = isScreened ? "alias kept <- x ?? continue" : "";
  const body = [screen, ...lines].join("\n");
  return bridgeText(`with std.str.toUpperCase as upper\no <- i.list[] as x {\n${body}\n}`);
}

/** Tools that note each call with the number of answers before it, and answer when they are told. */
function world() {
  const log = [];
  const waiting = [];
  let answered = 0;
  const answer = ({ v }) => (/bad/i.test(v) ? new Error("boom") : { v: `${v}+` });
  const orThrow = (result) => {
    if (result instanceof Error) throw result;
    return result;
  };
  const entries = Object.entries(TOOLS).map(([name, metadata]) => {
    const tool = (input) => {
      const key = `${name} ${JSON.stringify(input)}`;
      log.push(`${answered} ${key}`);
      const respond = () => (metadata.batch ? input.map(answer) : orThrow(answer(input)));
      if (metadata.sync) return respond();
      return new Promise((release) => waiting.push({ key, release })).then(respond);
    };
    return [name, withMetadata(tool, metadata)];
  });
  function answerOne() {
    answered++;
    waiting.sort((a, b) => (a.key < b.key ? 1 : -1));
    waiting.shift().release();
  }
  return { tools: Object.fromEntries(entries), log, answerOne };
}

async function observe(given, { mayUseColumns }) {
  const { tools, log, answerOne } = world();
  const { executor, list } = given;
  const document = parseBridge(textOf(given));
  const planner = plannerFor(document, "Query.q");
  const plan = planner.fit(planner.resolveTools(tools), executor).planForFields(undefined);
  const { body } = plan.body.result.awaits.find((cell) => cell.loop).loop;
  const hasColumns = body.columns !== undefined;
  if (!mayUseColumns) body.columns = body.onlyCall = undefined;

  const options = { input: { list }, tools, executor, partialSuccess: true, trace: "basic" };
  const running = watch(executeBridge({ document, operation: "Query.q", ...options }));
  for (await turns(1); !running.settled; await turns(1)) answerOne();
  const { data, errors, traces } = await running.promise;
  const failures = errors.map(({ path, error }) => [path, error.message]);
  return { hasColumns, data, failures, calls: log.toSorted(), traceCount: traces.length };
}

describe("generated loops in columns", () => {
  it("give the same rows, and make the same calls and batches at the same time", async function () {
    this.timeout(10_000 + numRuns * 100);
    let inColumns = 0;
    const property = fc.asyncProperty(scenario, async (given) => {
      const expected = await observe(given, { mayUseColumns: false });
      expect(await observe(given, { mayUseColumns: true }), textOf(given)).to.deep.equal(expected);
      if (expected.hasColumns) inColumns++;
    });
    await fc.assert(property, { numRuns, seed: 1, includeErrorInReport: true });
    expect(inColumns).to.be.above(numRuns / 2);
  });
});
