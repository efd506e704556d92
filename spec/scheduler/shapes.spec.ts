import { expect } from "chai";
import { manualTool, recorded, turns, watch } from "../support/control.js";
import { onBothExecutors, rejection } from "../support/engine.js";

/** Declares a handle per key. Each calls `step` with its name and its parents' results. */
function graph(parents) {
  const declare = ([name, sources]) => [
    `with step as ${name}`,
    `${name}.name = "${name}"`,
    ...sources.map((source) => `${name}.from.${source} <- ${source}`),
  ];
  return `${Object.entries(parents).flatMap(declare).join("\n")}\n`;
}

const diamond = { a: [], b: ["a"], c: ["a"], d: ["b", "c"] };

onBothExecutors("graph shapes", (run) => {
  const shapes = {
    chain: [{ a: [], b: ["a"], c: ["b"] }, "o <- c", "abc"],
    "the head of a chain": [{ a: [], b: ["a"], c: ["b"] }, "o <- b", "ab"],
    fan: [{ a: [], b: ["a"], c: ["a"], d: ["a"] }, "o { .b <- b .c <- c .d <- d }", "abcd"],
    flag: [{ a: [], b: ["a"], c: ["a", "b"] }, "o <- c", "abc"],
    diamond: [diamond, "o <- d", "abcd"],
    "one side of a diamond": [diamond, "o <- c", "ac"],
    "diamond with a tail": [{ ...diamond, e: ["d"] }, "o { .e <- e .d <- d .a <- a }", "abcde"],
    "jagged diamond": [{ a: [], b: ["a"], c: ["b"], d: ["a"], e: ["c", "d"] }, "o <- e", "abcde"],
    "diamond behind a gate": [diamond, "o <- b ?? d", "ab"],
    "two islands": [{ a: [], b: ["a"], c: [], d: ["c"] }, "o <- d", "cd"],
  };
  const timings = { "at once": (name) => name, "in a promise": async (name) => name };

  for (const [title, [parents, output, expected]] of Object.entries(shapes)) {
    for (const [timing, answer] of Object.entries(timings)) {
      it(`${title}, answering ${timing}`, async () => {
        const step = recorded(({ name }) => answer(name));
        await run(graph(parents) + output, { tools: { step } });
        expect(step.inputs.map(({ name }) => name)).to.have.members([...expected]);
        for (const { name, from = {} } of step.inputs) {
          expect(Object.values(from)).to.deep.equal(parents[name]);
        }
      });
    }
  }

  it("a ladder of diamonds makes one call a rung, not one a path", async () => {
    const parents = { l0: [], r0: [] };
    for (let n = 1; n <= 40; n++) parents[`l${n}`] = parents[`r${n}`] = [`l${n - 1}`, `r${n - 1}`];
    const step = recorded(async () => 1);
    await run(`${graph(parents)} o <- l40 + r40`, { tools: { step } });
    expect(step.inputs).to.have.length(82);
  });

  it("a diamond with a failed side never calls its bottom", async () => {
    const step = recorded(async ({ name }) => (name === "b" ? Promise.reject(new Error(name)) : 1));
    expect(
      (await rejection(run(`${graph(diamond)} o <- d`, { tools: { step } }))).message,
    ).to.equal("b");
    expect(step.inputs.map(({ name }) => name)).to.have.members(["a", "b", "c"]);
  });
});

onBothExecutors("the order of calls", (run) => {
  async function start(parents, output, input) {
    const step = manualTool();
    const request = watch(
      run(graph(parents) + output, { tools: { step }, input, toolTimeoutMs: 0 }),
    );
    await turns();
    return { step, request };
  }

  it("a diamond's sides run together, and its bottom waits for both", async () => {
    const { step, request } = await start(diamond, "o <- d.name");
    expect(step.started()).to.deep.equal(["a"]);
    await step.finish("a");
    await step.finish("c");
    expect(step.started()).to.have.members(["a", "b", "c"]);
    await step.finish("b");
    await step.finish("d");
    expect((await request.promise).data).to.equal("d");
  });

  it("a slow branch does not hold back a chain", async () => {
    const { step } = await start({ slow: [], a: [], b: ["a"] }, "o.slow <- slow\n o.b <- b");
    await step.finish("a");
    expect(step.started()).to.have.members(["slow", "a", "b"]);
  });

  for (const output of [
    "o <- a + b",
    "o <- a == b",
    'o <- "{a}{b}"',
    "o { ... <- a ... <- b }",
    "o <- a\n o.x <- b",
  ]) {
    it(`both sources start together in ${JSON.stringify(output)}`, async () => {
      const { step } = await start({ a: [], b: [] }, output);
      expect(step.started()).to.have.members(["a", "b"]);
    });
  }

  for (const output of [
    "o <- a ?? b",
    "o <- a or b",
    "o <- a ? 1 : b",
    "o <- a.x catch b",
    "o.v <- a\n o.v <- b",
  ]) {
    it(`the second source waits its turn in ${JSON.stringify(output)}`, async () => {
      const { step } = await start({ a: [], b: [] }, output);
      expect(step.started()).to.deep.equal(["a"]);
      await step.finish("a", null);
      expect(step.started()).to.deep.equal(["a", "b"]);
    });
  }

  it("elements run together, each at its own pace", async () => {
    const loop = `o <- i.list[] as x { with step as a  with step as b  a.name <- x  b.name <- "{a.name}!"  .v <- b }`;
    const { step } = await start({}, loop, { list: ["p", "q"] });
    await step.finish("q");
    expect(step.started()).to.deep.equal(["p", "q", "q!"]);
  });

  it("forced handles start first, and the answer waits for them", async () => {
    const { step, request } = await start({ a: [], b: [] }, "o <- a\n force b");
    expect(step.started()).to.deep.equal(["b", "a"]);
    await step.finish("a");
    expect(request.settled).to.equal(false);
    await step.finish("b");
    expect(request.settled).to.equal(true);
  });

  it("force … catch null does not delay the answer, and carries on after it", async () => {
    const { step, request } = await start({ a: [], b: ["a"] }, "force b catch null\n o.v = 1");
    expect((await request.promise).data).to.deep.equal({ v: 1 });
    await step.finish("a");
    expect(step.started()).to.deep.equal(["a", "b"]);
    expect(step.calls[1].context.signal.aborted).to.equal(false);
    step.calls[1].reject(new Error("nobody hears this"));
    await turns();
  });

  it("a failure is reported once the demanded work has settled", async () => {
    const { step, request } = await start({ a: [], b: [] }, "o.a <- a\n o.b <- b");
    step.calls[0].reject(new Error("boom"));
    await turns();
    expect(request.settled).to.equal(false);
    await step.finish("b");
    expect((await rejection(request.promise)).message).to.equal("boom");
  });
});
