// Loops that run in columns must do just what they would do element by element.
import { expect } from "chai";
import { parseBridge } from "../../lib/core.js";
import { plannerFor } from "../../lib/scheduler/plan/planner.js";
import { describeCases, perItem, standInTools } from "../support/cases.js";
import { bridgeText } from "../support/engine.js";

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
