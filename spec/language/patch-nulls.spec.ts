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

  it("stay as they are in the exact body", async () => {
    const api = httpStandIn();
    await run("with api  api.method = PATCH  api.http.body.v <- i.x * 100  force api", {
      tools: { api },
      input: {},
    });
    expect(api.inputs[0].http.body).to.deep.equal({ v: null });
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
