// Loops that run in columns must do just what they would do element by element.
import { expect } from "chai";
import { parseBridge } from "../../lib/core.js";
import { plannerFor } from "../../lib/scheduler/plan/planner.js";
import { describeCases, perItem, standInTools } from "../support/cases.js";
import { bridgeText, onBothExecutors, withMetadata } from "../support/engine.js";

const rows = (...values) => values.map((v) => ({ v }));

const SCREENED = "alias kept <- x ?? continue  .v <- t.v";
const TESTED = ".v <- t.v ?? continue";
const BETWEEN_CALLS = "alias kept <- t.v ?? continue  with echo as second  .v <- second.v";

describeCases("guards around a column of calls", {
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

onBothExecutors("tools that change things, in a column of calls", (run) => {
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

describe("planning columns", () => {
  function columnsOf(rest) {
    const planner = plannerFor(parseBridge(bridgeText(perItem("echo as t", rest))), "Query.q");
    const plan = planner.fit(planner.resolveTools(standInTools()), undefined).planForFields([]);
    const { columns } = plan.body.result.awaits.find((cell) => cell.loop).loop.body;
    return columns && { screens: columns.screens.length, calls: columns.calls.length };
  }

  it("takes guards before the calls and after them", () => {
    expect(columnsOf(SCREENED)).to.deep.equal({ screens: 1, calls: 1 });
    expect(columnsOf(TESTED)).to.deep.equal({ screens: 0, calls: 1 });
  });

  it("leaves a loop whose guard could save a call", () => {
    expect(columnsOf(BETWEEN_CALLS)).to.equal(undefined);
    expect(columnsOf(".v <- t.v ?? break")).to.equal(undefined);
  });
});
