import { assert, expect } from "chai";
import { describeCases, perItem } from "../support/cases.js";
import { manualTool, recorded, turns } from "../support/control.js";
import { onBothExecutors, rejection, sleep, withMetadata } from "../support/engine.js";

const rows = (...values) => values.map((v) => ({ v }));

const SCREENED = "alias kept <- x ?? continue  .v <- t.v";
const TESTED = ".v <- t.v ?? continue";
const BETWEEN_CALLS = "alias kept <- t.v ?? continue  with echo as second  .v <- second.v";

describeCases("guards around the calls of a loop", {
  "an element that is dropped first makes no call": {
    body: perItem("echo as t", SCREENED),
    input: { list: [null, 1, null, 2, null] },
    data: rows(1, 2),
    calls: { echo: 2 },
  },
  "nor takes room in a batch": {
    body: perItem("many as t", SCREENED),
    input: { list: [1, null, 2, null, 3] },
    data: rows(1, 2, 3),
    calls: { many: 1 },
  },
  "with all of them dropped there is no batch": {
    body: perItem("many as t", SCREENED),
    input: { list: [null, null] },
    data: [],
    calls: {},
  },
  "a break ends the calls too": {
    body: perItem("echo as t", "alias kept <- x ?? break  .v <- t.v"),
    input: { list: [1, 2, null, 3] },
    data: rows(1, 2),
    calls: { echo: 2 },
  },
  "a guard that fails lets its element by, and fails its row": {
    body: perItem(
      "echo as t",
      'alias n <- x ?? throw "none"  alias kept <- n || continue  .v <- t.v',
    ),
    input: { list: [0, null] },
    error: /none/,
    calls: { echo: 1 },
  },
  "an answer can drop its element": {
    body: perItem("many as t", TESTED),
    input: { list: [1, null, 2, null] },
    data: rows(1, 2),
    calls: { many: 2 },
  },
  "and so can a failure": {
    body: perItem("many as t", ".v <- t.v catch continue"),
    input: { list: [1, "bad", 2] },
    data: rows(1, 2),
    calls: { many: 1 },
  },
  "guards on both sides": {
    body: perItem("picky as t", "alias kept <- x ?? continue  .v <- t.v catch continue"),
    input: { list: [null, "bad", 1] },
    data: rows(1),
    calls: { picky: 2 },
  },
  "a guard that answers at once saves the call after it": {
    body: perItem("quick as t", BETWEEN_CALLS),
    input: { list: [null, 1, null] },
    data: [{}],
    calls: { quick: 3, echo: 1 },
  },
  "a column that begins a batch shares it with later calls": {
    body: `${perItem("many as t").replace("o <-", "o.rows <-")}
      with many as last  last.v = 3  o.last <- last.v`,
    input: { list: [1, 2] },
    data: { rows: rows(1, 2), last: 3 },
    calls: { many: 1 },
  },
});

onBothExecutors("calls in turn, in a loop", (run) => {
  const named = (...names) => names.map((name) => ({ name }));
  const IN_TURN = `o <- i.list[] as x {
    with first as a  with second as b
    a.name <- x  b.name <- a.name  .name <- b.name
  }`;
  const batchOf = (answer, batch = true) =>
    recorded(async (inputs) => inputs.map(answer), { batch });

  it("lets each element go on when its own call has answered", async () => {
    const [first, second] = [manualTool(), manualTool()];
    const running = run(IN_TURN, { input: { list: ["a", "b"] }, tools: { first, second } });
    await first.finish("b", { name: "B" });
    expect(second.started()).to.deep.equal(["B"]);
    await second.finish("B");
    await first.finish("a", { name: "A" });
    await second.finish("A");
    expect((await running).data).to.deep.equal(named("A", "B"));
  });

  it("lets the elements of one capped batch go on before those of the next", async () => {
    const [first, second] = [manualTool({ batch: { maxBatchSize: 2 } }), manualTool()];
    const running = run(IN_TURN, { input: { list: ["a", "b", "c"] }, tools: { first, second } });
    await turns();
    first.calls[1].resolve(named("C"));
    await turns();
    expect(second.started()).to.deep.equal(["C"]);
    first.calls[0].resolve(named("A", "B"));
    await turns();
    for (const name of "ABC") await second.finish(name);
    expect((await running).data).to.deep.equal(named("A", "B", "C"));
  });

  it("does not hold a call back for one that it does not need", async () => {
    const [first, second, other] = [batchOf((it) => it), manualTool(), manualTool()];
    const body = IN_TURN.replace("a.name <-", "with other as c  .other <- c.name  a.name <-");
    const running = run(body, { input: { list: ["a"] }, tools: { first, second, other } });
    await turns();
    await second.finish("a");
    other.calls[0].resolve({ name: "c" });
    expect((await running).data).to.deep.equal([{ other: "c", name: "a" }]);
  });

  it("nor for one that it needs only on a condition", async () => {
    const [first, second] = [manualTool(), manualTool()];
    const body = IN_TURN.replace("b.name <- a.name", "b.name <- x ?? a.name").replace(
      ".name <- b.name",
      ".name <- b.name  .first <- a.name",
    );
    const running = run(body, { input: { list: ["a"] }, tools: { first, second } });
    await second.finish("a");
    await first.finish("a");
    expect((await running).data).to.deep.equal([{ name: "a", first: "a" }]);
  });

  it("makes one batch of each turn, also of one function, and leaves out what has failed", async () => {
    const twice = batchOf(({ name }) =>
      name === "bad" ? new Error("boom") : { name: name + name },
    );
    const { data, errors } = await run(IN_TURN, {
      input: { list: ["a", "bad", "b"] },
      tools: { first: twice, second: twice },
      partialSuccess: true,
    });
    expect(twice.inputs).to.deep.equal([named("a", "bad", "b"), named("aa", "bb")]);
    expect(data).to.deep.equal(named("aaaa", null, "bbbb"));
    expect(errors.map(({ path }) => path)).to.deep.equal([[1, "name"]]);
  });

  it("lets an element that is in no batch go on at once", async () => {
    const [first, second] = [manualTool({ batch: true }), manualTool()];
    const body = IN_TURN.replace("<- x", "<- x.name").replace(
      "<- a.name",
      '<- a.name catch "none"',
    );
    const running = run(body, { input: { list: [null, { name: "a" }] }, tools: { first, second } });
    await turns();
    await second.finish("none");
    first.calls[0].resolve(named("A"));
    await turns();
    await second.finish("A");
    expect((await running).data).to.deep.equal(named("none", "A"));
  });

  it("sends no batch once a force has failed", async () => {
    const deny = withMetadata(() => assert.fail("denied"), { sync: true });
    const tools = { deny, first: batchOf((it) => it), second: batchOf((it) => it) };
    const body = `o.checked <- i.list[] as y { with deny as d  force d  .y <- y }
      ${IN_TURN.replace("o <-", "o.rows <-")}`;
    const error = await rejection(run(body, { input: { list: ["a"] }, tools }));
    await turns();
    expect(error.message).to.match(/denied/);
    expect(tools.first.inputs).to.deep.equal([]);
  });

  it("shares a memoized call that has answered by then", async () => {
    const [first, second] = [manualTool(), recorded(async (input) => input)];
    const body = IN_TURN.replace("second as b", "second as b memoize");
    const running = run(body, { input: { list: ["a", "b"] }, tools: { first, second } });
    await first.finish("a", { name: "same" });
    await first.finish("b", { name: "same" });
    expect((await running).data).to.deep.equal(named("same", "same"));
    expect(second.inputs).to.have.length(1);
  });

  it("makes no second call for an outer element that has been dropped", async () => {
    const [first, second, keep] = [manualTool(), manualTool(), manualTool()];
    const body = `o <- i.groups[] as g {
      with keep as k  k.name = "k"  alias kept <- k.ok || continue
      ${IN_TURN.replace("o <- i.list", ".rows <- g")}
    }`;
    const running = run(body, { input: { groups: [["a"]] }, tools: { first, second, keep } });
    await keep.finish("k", { ok: false });
    await first.finish("a");
    expect((await running).data).to.deep.equal([]);
    expect(second.calls).to.have.length(0);
  });

  it("calls a standard tool once for each element, before a call or after it", async () => {
    const first = ({ name }) => (name === "A" ? { name } : Promise.resolve({ name }));
    const body = `o <- i.list[] as x {
      with first as a  with std.str.toUpperCase as upper  with std.str.toLowerCase as lower
      alias loud <- upper:x  a.name <- loud  .loud <- loud  .name <- lower:a.name
    }`;
    const input = { list: ["a", "b"] };
    const { data, traces } = await run(body, { input, tools: { first }, trace: "basic" });
    expect(data).to.deep.equal([
      { loud: "A", name: "a" },
      { loud: "B", name: "b" },
    ]);
    expect(traces).to.have.length(6);
  });

  it("counts each input of a batch against maxToolCalls", async () => {
    const tools = { first: batchOf((it) => it), second: batchOf((it) => it) };
    const within = (maxToolCalls) =>
      run(IN_TURN, { input: { list: ["a", "b"] }, tools, maxToolCalls });
    expect((await rejection(within(3))).message).to.match(/maxToolCalls is 3/);
    expect(tools.second.inputs).to.deep.equal([]);
    expect((await within(4)).data).to.deep.equal(named("a", "b"));
  });

  it("keeps a batch's results, though the tool empties its list later", async () => {
    let given;
    const first = withMetadata(async (inputs) => (given = [...inputs]), { batch: true });
    const second = async (input) => ((given.length = 0), await turns(), input);
    for (const wire of ["b.name <- a.name", "b.name <- x"]) {
      const body = IN_TURN.replace("b.name <- a.name", `${wire}  .first <- a.name`);
      const slow = async (input) => (await turns(), second(input));
      given = [];
      const tools = { first, second: wire.endsWith("x") ? slow : second };
      const { data } = await run(body, { input: { list: ["a", "b"] }, tools });
      expect(data).to.deep.equal(["a", "b"].map((name) => ({ first: name, name })));
    }
  });
});

onBothExecutors("tools that change things, in a loop", (run) => {
  const list = () => [{ id: 1 }, { id: 2 }];

  it("asks a guard once, and evaluates an alias once", async () => {
    const save = async ({ v }) => ({ ok: delete v.id });
    for (const alias of ["alias id <- x.id ?? continue", "alias id <- x.id  t.id <- id"]) {
      const body = perItem("save as t", `${alias}  .id <- id  .ok <- t.ok`);
      const { data } = await run(body, { input: { list: list() }, tools: { save } });
      expect(data).to.deep.equal([1, 2].map((id) => ({ id, ok: true })));
    }
  });

  it("computes an input after the call before it", async () => {
    const stock = { left: 5 };
    const take = async ({ left }) => (stock.left--, { v: left });
    const body = perItem("take as t", "t.left <- i.stock.left  .v <- t.v");
    const { data } = await run(body, { input: { list: list(), stock }, tools: { take } });
    expect(data).to.deep.equal(rows(5, 4));
  });

  it("reads an answer that comes at once before the next call", async () => {
    const reused = { v: 0 };
    const next = ({ v }) => (v === "later" ? Promise.resolve({ v }) : Object.assign(reused, { v }));
    for (const values of [
      [1, 2],
      [1, "later", 3],
    ]) {
      const { data } = await run(perItem("next as t"), {
        input: { list: values },
        tools: { next },
      });
      expect(data).to.deep.equal(rows(...values));
    }
  });

  it("reads each answer before the tool uses its object again, however many elements there are", async () => {
    const reused = { v: 0 };
    const t = async ({ v }) => {
      await sleep(v);
      return Object.assign(reused, { v });
    };
    for (const list of [
      [1, 2, 3],
      [1, 2, 3, 4],
    ]) {
      const body = "o <- i.list[] as x { with t  t.v <- x  .v <- t.v }";
      const { data } = await run(body, { tools: { t }, input: { list } });
      expect(data).to.deep.equal(rows(...list));
    }
  });

  it("makes the calls of one element together, in the order of its wires", async () => {
    const batches = [];
    const both = withMetadata(async (inputs) => (batches.push(inputs.map(({ v }) => v)), inputs), {
      batch: { maxBatchSize: 2 },
    });
    const body = perItem("safe as t", "with both as u  u.v <- x * 10  .a <- t.v  .b <- u.v");
    const blocks = "tool safe from both { on error = {} }";
    await run(body, { blocks, input: { list: [1, 2] }, tools: { both } });
    expect(batches).to.deep.equal([
      [1, 10],
      [2, 20],
    ]);
  });
});
