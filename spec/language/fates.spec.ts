// What a request does must not depend on how fast its tools answer, or on what is selected.
import { expect } from "chai";
import { describeCases } from "../support/cases.js";
import { manualTool, recorded, turns } from "../support/control.js";
import { onBothExecutors, rejection, withMetadata } from "../support/engine.js";

/** Ways for a tool to answer `{ ok }`: at once, soon, and the later elements first. */
const paces = {
  "at once": () => withMetadata(({ ok }) => ({ ok }), { sync: true }),
  later:
    () =>
    async ({ ok }) => ({ ok }),
  "in reverse": () => {
    let wait = 12;
    return ({ ok }) => turns(Math.max(0, (wait -= 2))).then(() => ({ ok }));
  },
};

const ask = (ok, exit, name = "ask") =>
  `with ask as ${name}\n ${name}.ok <- ${ok}\n alias ${name}Ok <- ${name}.ok || ${exit}\n`;
const SEND = "with send\n send.to <- x\n force send\n .receipt <- send.to\n";
const nested = (inner, after = "") =>
  `o <- i.list[] as group {\n .rows <- group[] as x {\n ${inner} }\n ${after} }`;

const effects = {
  "its own guard": [
    `o <- i.list[] as x { ${ask("x != 2", "continue")} ${SEND} }`,
    [1, 2, 3],
    [1, 3],
  ],
  "an earlier break": [`o <- i.list[] as x { ${ask("x != 2", "break")} ${SEND} }`, [1, 2, 3], [1]],
  "a later sibling's outward exit": [
    nested(ask("x != 2", "continue 2") + SEND),
    [[1, 2], [3]],
    [3],
  ],
  "an outer break": [nested(ask("x != 2", "break 2") + SEND), [[0], [1, 2], [3]], [0]],
  "the outer element's guard": [nested(SEND, ask("group[0] != 1", "continue")), [[1, 2], [3]], [3]],
  "an outer guard that comes after a loop with an exit": [
    nested(`.v <- x ?? continue 2\n ${SEND}`, ask("group[0] != 1", "continue")),
    [[1, 2], [3], [4, null]],
    [3],
  ],
  "a guard that tests only the length of its loop": [
    `o <- i.list[] as group { alias rows <- group[] as x { ${SEND} }
      .rows <- rows\n alias many <- rows.length > 1 || continue }`,
    [[1], [2, 3]],
    [2, 3],
  ],
  "the guards before one that needs it": [
    `o <- i.list[] as x { ${ask("x != 2", "continue")} ${SEND} alias last <- send.to != 3 || break }`,
    [1, 2, 3, 4],
    [1, 3],
  ],
  "a guard, when the handle is declared outside the loop": [
    `with send\n send.to = 7\n o <- i.list[] as x { ${ask("false", "continue")} force send\n .r <- send.to }`,
    [1],
    [],
  ],
  "a guard, when it is forced through an alias": [
    `o <- i.list[] as x { ${ask("x != 2", "continue")}
      with send\n send.to <- x\n alias sent <- send.to\n force sent\n .r <- send.to }`,
    [1, 2],
    [1],
  ],
};

onBothExecutors("an element's fate", (run) => {
  for (const [pace, makeAsk] of Object.entries(paces)) {
    for (const [what, [body, list, sent]] of Object.entries(effects)) {
      it(`holds a forced call for ${what}, answered ${pace}`, async () => {
        for (const requestedFields of [[], ["none"]]) {
          const send = recorded(async (input) => input);
          await run(body, { input: { list }, tools: { ask: makeAsk(), send }, requestedFields });
          expect(send.inputs.map(({ to }) => to).sort()).to.deep.equal(sent);
        }
      });
    }

    it(`forgets the panic of a dropped element, and raises that of a kept one, answered ${pace}`, async () => {
      const body = (exit) => `alias never <- i.none ?? panic "outer"
        o <- i.list[] as x { ${ask("x.id != 2", exit)} .p <- x.p ?? (x.id == 2 ? never : panic "no price") }`;
      const list = [{ id: 1, p: 5 }, { id: 2 }, { id: 3 }];
      const options = () => ({ input: { list }, tools: { ask: makeAsk() } });
      expect((await run(body("break"), options())).data).to.deep.equal([{ p: 5 }]);
      expect((await rejection(run(body("continue"), options()))).message).to.equal("no price");
    });
  }

  it("starts a call that is not forced while the guard is still out", async () => {
    const tool = manualTool();
    const running = run(
      `o <- i.list[] as x { with tool as guard\n with tool as send\n with tool as read
        guard.name = guard\n send.name = send\n read.name = read
        alias ok <- guard.name || continue\n force send\n .v <- "{send.name} {read.name}" }`,
      { input: { list: [1] }, tools: { tool } },
    );
    expect(tool.started()).to.deep.equal(["guard", "read"]);
    for (const name of ["guard", "send", "read"]) await tool.finish(name);
    expect((await running).data).to.deep.equal([{ v: "send read" }]);
  });

  it("goes through 20,000 guards that each need a forced call, without filling the stack", async () => {
    const list = Array.from({ length: 20_000 }, (_, n) => n);
    const w = (input) => (input.id === 0 ? Promise.resolve(input) : input);
    const body = "o <- i.list[] as x { with w\n w.id <- x\n force w\n .id <- w.id ?? break }";
    expect((await run(body, { input: { list }, tools: { w } })).data).to.have.length(20_000);
  });

  const queued = { memoized: ["memoize", {}], batched: ["", { batch: { maxBatchSize: 2 } }] };
  for (const [kind, [flag, metadata]] of Object.entries(queued)) {
    it(`forgets ${kind} calls that are queued behind a break`, async () => {
      const answer = async (input) => (metadata.batch ? input.map(() => ({})) : {});
      const t = recorded(answer, { ...metadata, concurrency: 1 });
      const body = `o <- i.list[] as x { with t ${flag}\n t.id <- x\n .v <- t.v ?? break }`;
      await run(body, { input: { list: [1, 2, 3, 4, 5, 6] }, tools: { t } });
      await turns();
      expect(t.inputs).to.have.length(1);
    });
  }

  it("still makes a queued memoized call that a kept element shares with a dropped one", async () => {
    const body = `o <- i.list[] as x { ${ask("x.ok", "continue")} with t memoize\n t.id <- x.id\n .v <- t.id }`;
    const t = recorded((input) => turns().then(() => input), { concurrency: 1 });
    const list = [{ id: 1, ok: true }, { id: 2 }, { id: 3 }, { id: 2, ok: true }];
    const { data } = await run(body, { input: { list }, tools: { ask: paces.later(), t } });
    expect(data).to.deep.equal([{ v: 1 }, { v: 2 }]);
    expect(t.inputs).to.deep.equal([{ id: 1 }, { id: 2 }]);
  });
});

const BOOK = `define book { with input as i\n with output as o\n with picky
  picky.v <- i.v\n o.id <- i.v\n o.name <- picky.v }`;
const books = (guard, fields, data) => ({
  blocks: BOOK,
  body: `o <- i.list[] as x { with book\n book.v <- x\n .n = 1\n ${guard} }`,
  input: { list: ["good", "bad"] },
  fields,
  data,
});
const withFailedRow = (statements, reader, data) => ({
  body: `alias rows <- i.list[] as x { with picky\n picky.v <- x\n .v <- picky.v\n ${statements} }\n ${reader}`,
  input: { list: ["good", "bad"] },
  data,
});

describeCases("every selection sees the same rows", {
  "through a catch in an alias": books(
    "alias b <- book catch null\n .b <- b ?? continue",
    ["n"],
    [{ n: 1 }],
  ),
  "through a field of one": books(
    "alias b <- book catch {}\n .b <- b.id ?? continue",
    ["n"],
    [{ n: 1 }],
  ),
  "through several wires": books(".b <- book\n .b <- x.none?.a ?? continue", ["n"], [{ n: 1 }]),
  "and a catch that decides nothing calls nothing": {
    ...books(".b <- x ? (book catch null) : continue", ["n"], [{ n: 1 }, { n: 1 }]),
    calls: {},
  },
  "with two objects that are only tested": {
    body: `alias rows <- i.list[] as x { .id <- x\n .home.city <- x\n .work.city <- x }
      o <- rows[] as r { alias a <- r.home ?? continue\n alias b <- r.work ?? continue\n .id <- r.id }`,
    input: { list: [1] },
    data: [{ id: 1 }],
  },
});

describeCases("a failure stays in its field", {
  "beside a force": withFailedRow("with echo\n force echo", "o.rows <- rows catch []", {
    rows: [],
  }),
  "in a second loop": withFailedRow("", 'o <- rows[] as r { .v <- r.v catch "?" }', [
    { v: "good" },
    { v: "?" },
  ]),
  "in a second loop that calls": withFailedRow(
    "",
    'o <- rows[] as r { with many\n many.v <- r.v\n .v <- many.v catch "?" }',
    [{ v: "good" }, { v: "?" }],
  ),
  "at an index given as text": withFailedRow("", 'o.v <- rows["1"].v catch "?"', { v: "?" }),
  "beside an outward exit that is not taken": {
    body: `o <- i.list[] as group {
      alias rows <- group[] as x { with picky\n picky.v <- x\n .v <- picky.v\n .x <- x ?? continue 2 }
      .rows <- rows catch [] }`,
    input: { list: [["good", "bad"], [null]] },
    data: [{ rows: [] }],
  },
  "but a failed force is caught by nothing": {
    ...withFailedRow("force picky", "o.rows <- rows catch []", undefined),
    error: /boom/,
  },
});

onBothExecutors("a list that fails for a dropped element's forcing loop", (run) => {
  const body = `with down  alias bad <- down.list
    alias a <- i.list[] as x {
      with gate  gate.v <- x  alias ok <- gate.ok || break
      alias sent <- bad[] as y { with send  force send  .w <- 1 }
      .v <- x
    }
    alias b <- i.list[] as z { with send  force send  .w <- bad }
    o <- b[] as row { .w <- row.w catch 0 }`;

  for (const order of [
    [0, 1],
    [1, 0],
  ]) {
    it(`is forgotten, when the guards answer in the order ${order}`, async () => {
      const gate = manualTool();
      const down = () => {
        throw new Error("down");
      };
      const tools = { gate, down, send: async () => ({}) };
      const running = run(body, { input: { list: [0, 1] }, tools });
      for (const index of order) {
        await turns(1);
        gate.calls[index].resolve({ ok: index > 0 });
      }
      expect((await running).data).to.deep.equal([{ w: 0 }, { w: 0 }]);
    });
  }
});
