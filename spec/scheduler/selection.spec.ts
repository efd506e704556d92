import { expect } from "chai";
import { BridgeRuntimeError, executeBridge, parseBridge } from "../../lib/core.js";
import { perItem, standInTools } from "../support/cases.js";
import { bridgeText, onBothExecutors, rejection } from "../support/engine.js";

onBothExecutors("requestedFields", (_, executor) => {
  // One document serves every selection, so a plan that is wrongly reused shows up.
  const document = parseBridge(
    bridgeText(`
      o.id = 1
      o.idea = 2
      o.home { .city = Bern .geo { .lat = 46 .lon = 7 } }
      o.rows <- i.list[] as x { .a <- x .b.c <- x }
      o.whole <- i.whole`),
  );
  const input = { list: [1], whole: { p: 1, q: 2 } };
  const home = { city: "Bern", geo: { lat: 46, lon: 7 } };
  const all = { id: 1, idea: 2, home, rows: [{ a: 1, b: { c: 1 } }], whole: input.whole };

  const selections = [
    [undefined, all],
    [[], all],
    [["*"], all],
    [["id"], { id: 1 }],
    [["idea", "id", "id"], { id: 1, idea: 2 }],
    [["id,idea"], {}],
    [["home"], { home }],
    [["home.*"], { home }],
    [["home.geo.lat"], { home: { geo: { lat: 46 } } }],
    [["home.city", "home"], { home }],
    [["home", "home.city"], { home }],
    [["rows.b.c"], { rows: [{ b: { c: 1 } }] }],
    [["whole.p"], { whole: input.whole }],
    [["id", "unknown", "__proto__.x", "constructor"], { id: 1 }],
  ];
  for (const [requestedFields, expected] of selections) {
    it(`selects ${JSON.stringify(requestedFields)}`, async () => {
      const { data } = await executeBridge({
        document,
        operation: "Query.q",
        input,
        requestedFields,
        executor,
      });
      expect(data).to.deep.equal(expected);
    });
  }
});

onBothExecutors("partialSuccess", (run) => {
  const partly = (body, options) =>
    run(`with fail as f\n${body}`, { tools: standInTools(), partialSuccess: true, ...options });
  const define = "define d { with fail as f  with output as o  o.a = 1  o.b <- f.v }";

  const cases = {
    "a failed field is null": ["o.a = 1\n o.b.c <- f.v", { a: 1, b: { c: null } }, [["b", "c"]]],
    "each reader of one failure is reported": [
      "o.a <- f.v\n o.b <- f.w",
      { a: null, b: null },
      [["a"], ["b"]],
    ],
    "errors are in written order": [
      'o.a <- f.v\n o.b <- i.no ?? throw "no"',
      { a: null, b: null },
      [["a"], ["b"]],
    ],
    "an element's field": [perItem("picky as t"), [{ v: 1 }, { v: null }], [[1, "v"]], [1, "bad"]],
    "indices count the rows that are kept": [
      perItem("picky as t", ".v <- t.v  alias kept <- x ?? continue"),
      [{ v: null }],
      [[0, "v"]],
      [null, "bad"],
    ],
    "a list whose source fails": ["o.a <- f.list[] as x { .v <- x }", { a: null }, [["a"]]],
    "a define's field": ["with d\n o.r <- d", { r: { a: 1, b: null } }, [["r", "b"]]],
    "a tool never gets a partial input": [
      "with echo as t\n t.v <- f.v\n t.w = 1\n o.a <- t.w",
      { a: null },
      [["a"]],
    ],
    "nor a partial list": [
      "with echo as t\n t.v <- i.list[] as x { .v <- f.v }\n o.a <- t",
      { a: null },
      [["a"]],
      [1],
    ],
    "a failed field fails its readers": [
      "o.a <- f.v\n o.b <- o.a ?? 1",
      { a: null, b: null },
      [["a"], ["b"]],
    ],
    "a caught failure is not reported": ["o.a <- f.v catch 1", { a: 1 }, []],
    "catch still takes a failure inside a loop": [
      "o.a <- i.list[] as x { .v <- f.v } catch []",
      { a: [] },
      [],
      [1],
    ],
  };
  for (const [title, [body, expected, paths, list]] of Object.entries(cases)) {
    it(title, async () => {
      const { data, errors } = await partly(body, { input: { list }, blocks: define });
      expect(data).to.deep.equal(expected);
      expect(errors.map(({ path }) => path)).to.deep.equal(paths);
    });
  }

  it("reports errors with their cause and place", async () => {
    const [{ error }] = (await partly("o.a <- f.v")).errors;
    expect(error).to.be.instanceOf(BridgeRuntimeError);
    expect([error.cause.message, error.bridgeLoc.startLine]).to.deep.equal(["boom", 5]);
  });

  it("still rejects when a forced handle fails", async () => {
    expect((await rejection(partly("force f\n o.a = 1"))).message).to.equal("boom");
  });
});
