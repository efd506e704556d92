import { expect } from "chai";
import { manualTool, turns } from "../support/control.js";
import { onBothExecutors, rejection } from "../support/engine.js";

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
