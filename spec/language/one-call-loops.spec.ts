// A body with one call builds all its rows on one frame. That must not show.
import { expect } from "chai";
import fc from "fast-check";
import { executeBridge, parseBridge } from "../../lib/core.js";
import { plannerFor } from "../../lib/scheduler/plan/planner.js";
import { manualTool, turns, watch } from "../support/control.js";
import { bridgeText, executors, onBothExecutors, rejection } from "../support/engine.js";

const numRuns = Number(process.env.ONE_CALL_RUNS ?? 300);
const loopOf = (row, handle = "find") =>
  `o <- i.list[] as x { with ${handle}  find.name <- x.name  ${row} }`;

onBothExecutors("a loop with one call on a condition", (run) => {
  const ROW = '.name <- x.name  .found <- x.skip ? "skipped" : find.name';
  const input = { list: [{ name: "a" }, { name: "b", skip: true }, { name: "c" }] };

  it("gives each element its own answer, in whatever order they come", async () => {
    const find = manualTool();
    const running = run(loopOf(ROW), { input, tools: { find } });
    await turns();
    expect(find.started()).to.deep.equal(["a", "c"]);
    await find.finish("c", { name: "C" });
    await find.finish("a", { name: "A" });
    expect((await running).data).to.deep.equal([
      { name: "a", found: "A" },
      { name: "b", found: "skipped" },
      { name: "c", found: "C" },
    ]);
  });

  it("keeps the elements of a long list apart", async () => {
    const list = Array.from({ length: 2500 }, (_, name) => ({ name, skip: name % 3 === 0 }));
    const find = ({ name }) => turns(name % 4).then(() => ({ name: name + 1 }));
    const { data } = await run(loopOf(ROW), { input: { list }, tools: { find } });
    const expected = list.map(({ name, skip }) => ({ name, found: skip ? "skipped" : name + 1 }));
    expect(data).to.deep.equal(expected);
  });

  it("reads each result as it comes", async () => {
    const find = manualTool();
    const running = run(loopOf(ROW), { input, tools: { find } });
    const reused = {};
    await turns();
    await find.finish("c", Object.assign(reused, { name: "C" }));
    await find.finish("a", Object.assign(reused, { name: "A" }));
    expect((await running).data.map(({ found }) => found)).to.deep.equal(["A", "skipped", "C"]);
  });

  it("ends on an abort, though a call is still out", async () => {
    const find = manualTool();
    const controller = new AbortController();
    const running = run(loopOf(ROW), { input, tools: { find }, signal: controller.signal });
    await turns();
    await find.finish("a");
    controller.abort();
    expect((await rejection(running)).name).to.equal("BridgeAbortError");
  });

  for (const [what, before, inside] of [
    ["its own", "", "with next  next.name <- x.name"],
    ["an outer", 'with next  next.name = "a"', ""],
  ]) {
    it(`does not hold back ${what} second call for the other elements`, async () => {
      const tools = { find: manualTool(), next: manualTool() };
      const row = `${inside}  .found <- x.skip ? null : (find.name ?? next.name)`;
      void run(`${before}  ${loopOf(row)}`, { input, tools, toolTimeoutMs: 0 });
      await turns();
      await tools.find.finish("a", {});
      expect(tools.next.started()).to.deep.equal(["a"]);
    });
  }

  it("does not hold back a panic for the other elements", async () => {
    const find = manualTool();
    const row = '.found <- x.skip ?? find.name ?? panic "no name"';
    const running = rejection(run(loopOf(row), { input, tools: { find } }));
    await turns();
    await find.finish("c", {});
    expect((await running).message).to.equal("no name");
  });
});

const ROWS = [
  ".v <- x.skip ? null : find.name",
  ".v <- x.skip ? null : find",
  ".v <- x.known ?? find?.name",
  '.v <- x.known || find.name || throw "empty"',
  '.v <- x.skip ? x.name.no.such : find.name catch "caught"',
  '.v <- x.skip ? "-" : "{find.name}/{x.name}/{find.name}"',
  ".a <- x.known ?? find.name  .b.c <- x.skip and find.name  .name <- x.name",
];
const element = fc.record({
  name: fc.constantFrom("a", "b", "fails", "undefined", "empty"),
  skip: fc.boolean(),
  known: fc.constantFrom(null, null, "", "known"),
});
const scenario = fc.record({
  row: fc.constantFrom(...ROWS),
  handle: fc.constantFrom("find", "find memoize"),
  metadata: fc.constantFrom({}, { batch: true }, { concurrency: 3 }),
  list: fc.array(fc.option(element, { freq: 10 }), { maxLength: 6 }),
  order: fc.array(fc.nat(), { minLength: 6, maxLength: 6 }),
  executor: fc.constantFrom(...executors),
});

function answerTo({ name }) {
  if (name === "fails") return new Error("boom");
  if (name === "undefined") return undefined;
  return name === "empty" ? {} : { name: `${name}+` };
}

function settle({ input, resolve, reject }) {
  const answer = Array.isArray(input) ? input.map(answerTo) : answerTo(input);
  if (answer instanceof Error) reject(answer);
  else resolve(answer);
}

async function observe({ row, handle, metadata, list, order, executor }, { mayShareFrame }) {
  const tools = { find: manualTool(metadata) };
  const document = parseBridge(bridgeText(loopOf(row, handle)));
  const planner = plannerFor(document, "Query.q");
  const plan = planner.fit(planner.resolveTools(tools), executor).planForFields(undefined);
  const { body } = plan.body.result.awaits.find((cell) => cell.loop).loop;
  const hasOneCall = body.onlyCall !== undefined && body.columns === undefined;
  if (!mayShareFrame) body.onlyCall = undefined;

  const options = { input: { list }, tools, executor, partialSuccess: true };
  const running = watch(executeBridge({ document, operation: "Query.q", ...options }));
  const { calls } = tools.find;
  const answered = [];
  for (await turns(1); !running.settled; await turns(1)) {
    const [call] = calls.splice(order[answered.length] % calls.length, 1);
    answered.push(call.input);
    settle(call);
  }
  const { data, errors, executionTraceId } = await running.promise;
  const failures = errors.map(({ path, error }) => [path, error.message]);
  return { hasOneCall, data, failures, answered, executionTraceId };
}

describe("generated loops with one call", () => {
  it("give the same rows, failures and calls as with a frame for each element", async function () {
    this.timeout(10_000 + numRuns * 100);
    let onOneFrame = 0;
    const property = fc.asyncProperty(scenario, async (given) => {
      const expected = await observe(given, { mayShareFrame: false });
      expect(await observe(given, { mayShareFrame: true })).to.deep.equal(expected);
      if (expected.hasOneCall) onOneFrame++;
    });
    await fc.assert(property, { numRuns, seed: 1, includeErrorInReport: true });
    expect(onOneFrame).to.be.above(numRuns / 2);
  });
});
