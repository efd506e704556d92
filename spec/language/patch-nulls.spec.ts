import { expect } from "chai";
import { httpStandIn } from "../support/cases.js";
import { onBothExecutors } from "../support/engine.js";

onBothExecutors("the nulls that a PATCH is given", (run) => {
  const blocks = "define cents { with input as i  with output as o  o.v <- i.price * 100 }";
  const sent = async (wires, input) => {
    const api = httpStandIn();
    await run(`with api  with cents  api.method = PATCH  force api\n${wires}`, {
      tools: { api },
      input,
      blocks,
    });
    return api.inputs[0].v;
  };

  for (const wires of [
    "api.v <- i.x",
    "api.v <- i.x * 100 + 1",
    "api.v <- -i.x",
    "api.v <- std.str.trim(i.x)",
    "api.v <- std.num.round(i.x / 2)",
    "api.v <- i.x[] as y { .id <- y }",
    "api.v <- i.no ? 1 : i.x * 100 catch 0",
    "alias v <- i.x * 100  api <- { v: v }",
    "cents.price <- i.x  api <- cents",
  ]) {
    it(`are null for a null, and nothing for a missing value: ${wires}`, async () => {
      expect(await sent(wires, { x: null })).to.equal(null);
      expect(await sent(wires, {})).to.equal(undefined);
    });
  }

  for (const wires of [
    "api.v.a.b <- i.x * 100",
    "api.v <- { a: { b: std.str.trim(i.x) } }",
    "alias a <- { b: -i.x }  api.v.a <- a",
    "alias all <- { v: { a: { b: i.x * 100 } } }  api <- all",
  ]) {
    it(`are told apart in a nested object too: ${wires}`, async () => {
      expect(JSON.stringify(await sent(wires, { x: null }))).to.equal('{"a":{"b":null}}');
      expect(JSON.stringify(await sent(wires, {}))).to.equal('{"a":{}}');
    });
  }

  for (const wires of [
    "api.http.body.v <- i.x * 100",
    "api.http <- { body: { v: i.x * 100 } }",
    "alias rows <- [1][] as n { .body.v <- i.x * n }  api.http <- rows[0]",
  ]) {
    it(`are left out of the exact body: ${wires}`, async () => {
      const api = httpStandIn();
      await run(`with api  api.method = PATCH  force api  ${wires}`, { tools: { api }, input: {} });
      expect(JSON.stringify(api.inputs[0].http.body)).to.equal("{}");
    });
  }

  const ROW = "{ .cents <- x.price * 100  .note <- x.note  .in.name <- std.str.trim(x.name) }";
  for (const [wires, expected] of [
    [`api.v <- i.list[] as x ${ROW}`, '[{"note":null,"in":{}}]'],
    [`alias rows <- i.list[] as x ${ROW}  api.v <- rows[0]`, '{"note":null,"in":{}}'],
    [`alias rows <- i.list[] as x ${ROW}  api.v <- rows[] as r { .a <- r.in }`, '[{"a":{}}]'],
    [
      'api.v <- std.obj.fromEntries([{ key: "a", value: i.no }, { key: "b", value: null }])',
      '{"b":null}',
    ],
    ["api.v <- [{ cents: i.price * 100, note: null }]", '[{"note":null}]'],
  ]) {
    it(`are told apart in rows: ${wires}`, async () => {
      expect(JSON.stringify(await sent(wires, { list: [{ note: null }] }))).to.equal(expected);
    });
  }

  const SORTED = '{"note":null,"in":{}}';
  for (const [value, expected] of [
    ['std.arr.sort(rows, by <- "cents")', `[${SORTED}]`],
    ["std.arr.reverse:std.arr.unique:std.arr.slice:rows", `[${SORTED}]`],
    ["std.arr.filter:rows", `[${SORTED}]`],
    ["std.arr.flatten([rows])", `[${SORTED}]`],
    ["std.arr.toArray(rows[0])", `[${SORTED}]`],
    ["std.arr.first:rows", SORTED],
    ["std.arr.find:rows", SORTED],
    ['std.obj.omit(rows[0], keys <- ["id"])', SORTED],
    ["std.obj.values({ a: rows[0] })", `[${SORTED}]`],
    ["std.obj.fromEntries:std.obj.entries(rows[0])", SORTED],
    ["std.obj.fromEntries:std.obj.entries(i.list[0])", '{"note":null}'],
    ['std.arr.keyBy([{ id: 1, n: -i.x }], by <- "id")', '{"1":{"id":1}}'],
    ['std.arr.groupBy([{ id: 1, n: -i.x }], by <- "id")', '{"1":[{"id":1}]}'],
    ["std.arr.reverse(rows)[] as r { .a <- r.cents  .b <- r.note }", '[{"b":null}]'],
    ["std.obj.snakeCase({ aB: -i.x, cD: -i.list[0].note })", '{"c_d":null}'],
    ["i.list[] as y { . <- std.obj.snakeCase({ aB: -y.x, cD: y.note }) }", '[{"c_d":null}]'],
    [
      'std.obj.encode({ a: -i.x, b: null }, shape <- "S", shapes <- { S: { keys: { a: "A", b: "B" } } })',
      '{"B":null}',
    ],
  ]) {
    it(`are told apart after a standard tool: ${value}`, async () => {
      const wires = `alias rows <- i.list[] as x ${ROW}  api.v <- ${value}`;
      expect(JSON.stringify(await sent(wires, { list: [{ note: null }] }))).to.equal(expected);
    });
  }

  const ROWS = "alias rows <- i.list[] as x { .v <- x.n * 100  .id <- x.id }";
  for (const [wires, given, missing] of [
    ["api.v <- i.list[] as x { .v <- x.n * 100 }", '[{"v":null}]', "[{}]"],
    ["api.v <- i.list[] as x { .a.v <- std.str.trim(x.n) }", '[{"a":{"v":null}}]', '[{"a":{}}]'],
    ["api.v <- i.list[] as x { .v <- x.n[] as y { .id <- y } }", '[{"v":null}]', "[{}]"],
    [
      "api.v <- i.list[] as x { .v <- i.list[] as y { .w <- -y.n } }",
      '[{"v":[{"w":null}]}]',
      '[{"v":[{}]}]',
    ],
    [
      "api.v <- i.list[] as x { cents2.price <- x.n  with cents as cents2  . <- cents2 }",
      '[{"v":null}]',
      "[{}]",
    ],
    ["api.v <- i.list[] as x { .v <- x.n * 100 ?? null }", '[{"v":null}]', '[{"v":null}]'],
    [
      "api.v <- i.list[] as x { .v <- x.n == null ? null : x.n * 100 }",
      '[{"v":null}]',
      '[{"v":null}]',
    ],
    [
      "api.v <- i.list[] as x { .v <- -x.n  .ok <- true || continue }",
      '[{"v":null,"ok":true}]',
      '[{"ok":true}]',
    ],
    ["api.v <- [{ v: -i.list[0].n }][] as x { .w <- x.v }", '[{"w":null}]', "[{}]"],
    ["alias all <- i.list[] as x { . <- x.n * 100 ?? null }  api.v <- all[0]", "null", "null"],
    [`${ROWS}  api.v <- rows  o.rows <- rows`, '[{"v":null}]', "[{}]"],
    [`${ROWS}  api.v <- rows[] as r { ... <- r  .v <- i.no }`, "[{}]", "[{}]"],
    [`${ROWS}  api.v <- rows[] as r { ... <- r  .v <- null }`, '[{"v":null}]', '[{"v":null}]'],
    ["api.v <- i.list[] as x { .n <- -i.no  ... <- x }", '[{"n":null}]', "[{}]"],
    [
      `${ROWS}  api.v <- std.arr.flatten([rows, [{ v: null }]])`,
      '[{"v":null},{"v":null}]',
      '[{},{"v":null}]',
    ],
    [
      "api.v <- i.list[] as x { . <- std.obj.snakeCase({ aB: -x.n, cD: null }) }",
      '[{"a_b":null,"c_d":null}]',
      '[{"c_d":null}]',
    ],
    [
      'api.v <- i.list[] as x { ... <- std.obj.omit({ v: -x.n }, keys <- ["w"]) }',
      '[{"v":null}]',
      "[{}]",
    ],
    [`${ROWS}  alias all <- std.obj.values(rows[0])  api.v <- all[0]`, "null", undefined],
    [
      `${ROWS}  alias all <- std.obj.entries(rows[0])  api.v <- all[0]`,
      '{"key":"v","value":null}',
      '{"key":"v"}',
    ],
    [`${ROWS}  api.v <- std.audit(in <- rows).in`, '[{"v":null}]', "[{}]"],
    ["api <- std.audit(v <- -i.list[0].n)", "null", undefined],
    ["api.v <- std.arr.first(i.list[].n) ?? i.list[0].n", "null", undefined],
    [`${ROWS}  api.v <- rows[0].v`, "null", undefined],
    [`${ROWS}  api <- rows[0]`, "null", undefined],
    [`${ROWS}  api.v <- rows[] as r { .w <- r.v + 1 }`, '[{"w":null}]', "[{}]"],
    [`${ROWS}  api.v <- rows[] as r { . <- r  .k = 1 }`, '[{"v":null,"k":1}]', '[{"k":1}]'],
    [`${ROWS}  api.v <- std.arr.reverse:std.arr.filter:rows`, '[{"v":null}]', "[{}]"],
    [`${ROWS}  alias one <- std.arr.first:rows  api.v <- one.v`, "null", undefined],
    [`${ROWS}  api.v <- std.obj.pick(rows[0], keys <- ["v"])`, '{"v":null}', "{}"],
    [`${ROWS}  api.v <- std.obj.snakeCase:rows`, '[{"v":null}]', "[{}]"],
    [`${ROWS}  api.v <- std.obj.fromEntries:std.obj.entries(rows[0])`, '{"v":null}', "{}"],
  ]) {
    it(`are told apart in the computed fields of rows: ${wires}`, async () => {
      expect(JSON.stringify(await sent(wires, { list: [{ n: null }] }))).to.equal(given);
      expect(JSON.stringify(await sent(wires, { list: [{}] }))).to.equal(missing);
    });
  }

  it("erase nothing through a list of plain values", async () => {
    for (const wires of [
      "api.v <- std.arr.first(i.list[].n)",
      `${ROWS}  api.v <- std.arr.first(rows[].v)`,
    ]) {
      expect(await sent(wires, { list: [{}] })).to.equal(undefined);
    }
  });

  it("are told apart in rows that a memoized tool would take for equal", async () => {
    const row = "with std.arr.first as f memoize  f.in <- [{ v: -x.n }]  . <- f";
    const rows = await sent(`api.v <- i.list[] as x { ${row} }`, { list: [{ n: null }, {}] });
    expect(JSON.stringify(rows)).to.equal('[{"v":null},{}]');
  });

  it("are told apart for each row that a loop patches", async () => {
    const api = httpStandIn();
    const patch = "with api  api.method = PATCH  api.v <- r.v  force api";
    const { data } = await run(`${ROWS}  o <- rows[] as r { ${patch}  .v <- r.v }`, {
      tools: { api },
      input: { list: [{ n: null }, {}, { n: 2 }] },
    });
    expect(api.inputs.map(({ v }) => v)).to.deep.equal([null, undefined, 200]);
    expect(data).to.deep.equal([{ v: null }, { v: null }, { v: 200 }]);
  });

  it("are told apart in a row beside one that has failed", async () => {
    const wires = "alias rows <- i.list[] as x { .v <- x.a.n * 100 }  api.v <- rows[0].v";
    expect(await sent(wires, { list: [{ a: { n: null } }, {}] })).to.equal(null);
    expect(await sent(wires, { list: [{ a: {} }, {}] })).to.equal(undefined);
  });

  it("cause no call for a field of the rows that nobody reads", async () => {
    const [api, slow] = [httpStandIn(), httpStandIn()];
    const rows = "alias rows <- [{}][] as x { with slow  .v <- -x.n  .w <- slow.n * 2 }";
    await run(`with api  api.method = PATCH  force api  ${rows}  api.v <- rows[0].v`, {
      tools: { api, slow },
    });
    expect([api.inputs.length, slow.inputs.length]).to.deep.equal([1, 0]);
  });

  it("are told apart in a whole input that a standard tool has renamed", async () => {
    const wires = "api <- std.obj.snakeCase({ v: i.x * 100 })";
    expect([await sent(wires, { x: null }), await sent(wires, {})]).to.deep.equal([
      null,
      undefined,
    ]);
  });

  it("stay in the rows that the output has too", async () => {
    const wires = "alias rows <- [{}][] as x { .v <- x.n * 2 }  api.rows <- rows  o.rows <- rows";
    const { data } = await run(`with api  api.method = PATCH  force api  ${wires}`, {
      tools: { api: httpStandIn() },
    });
    expect(data).to.deep.equal({ rows: [{ v: null }] });
  });

  it("include a literal, but not what is no number", async () => {
    expect(await sent("api.v <- i.x ?? null", {})).to.equal(null);
    expect(await sent("api.v <- i.x / 0", { x: 1 })).to.equal(undefined);
    expect(await sent("api.v <- i.x * i.y", { x: null })).to.equal(undefined);
  });

  it("leave out those that an earlier loop may have made", async () => {
    const rows = (wire) => `alias rows <- i.list[] as x { .v <- ${wire} }\n`;
    for (const use of ["api.v <- rows[0].v", "api <- rows[0]"]) {
      expect(await sent(rows("x.price * 100") + use, { list: [{}] })).to.equal(undefined);
      expect(await sent(rows("x.price") + use, { list: [{ price: null }] })).to.equal(null);
    }
  });
});
