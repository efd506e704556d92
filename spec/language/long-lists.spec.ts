import { assert, expect } from "chai";
import { manualTool, recorded, turns } from "../support/control.js";
import { never, onBothExecutors, rejection, withMetadata } from "../support/engine.js";
import { range } from "../support/graphql.js";

const LENGTH = 2500;
const input = { list: range(LENGTH) };
const overList = (body) => `o <- i.list[] as x {\n  with tool as t  t.v <- x\n  ${body}\n}`;

const BODIES = [".v <- t.v ?? continue", ".v <- i.none ?? t.v ?? continue"];

onBothExecutors("a long list", (run) => {
  for (const body of BODIES) {
    it(`starts every call before any answers, and keeps the order: ${body}`, async () => {
      const tool = manualTool();
      const running = run(overList(body), { input, tools: { tool } });
      await turns(1);
      expect(tool.calls.map((call) => call.input.v)).to.deep.equal(input.list);
      for (const call of tool.calls.toReversed()) call.resolve(call.input);
      expect((await running).data).to.deep.equal(input.list.map((v) => ({ v })));
    });

    it(`reports each failure at its index among the rows that are left: ${body}`, async () => {
      const tool = async ({ v }) => {
        if (v % 1000 === 999) throw new Error(`no ${v}`);
        return v % 2 === 1 ? { v } : {};
      };
      const options = { input, tools: { tool }, partialSuccess: true };
      const { data, errors } = await run(overList(body), options);
      const odd = input.list.filter((v) => v % 2 === 1);
      expect(data).to.deep.equal(odd.map((v) => ({ v: v % 1000 === 999 ? null : v })));
      expect(errors.map(({ path, error }) => [path, error.cause.message])).to.deep.equal([
        [[499, "v"], "no 999"],
        [[999, "v"], "no 1999"],
      ]);
    });

    it(`starts no more calls once it is aborted: ${body}`, async () => {
      const controller = new AbortController();
      const tool = recorded(async (given) => (given.v === 1500 && controller.abort(), given));
      const running = run(overList(body), { input, tools: { tool }, signal: controller.signal });
      expect((await rejection(running)).name).to.equal("BridgeAbortError");
      await turns();
      expect(tool.inputs).to.have.length(1501);
    });
  }

  it("ends at a late break", async () => {
    const tool = async ({ v }) => (v === 1200 ? {} : { v });
    const { data } = await run(overList(".v <- t.v ?? break"), { input, tools: { tool } });
    expect(data).to.have.length(1200);
  });

  it("has made its forced calls when it answers, whether or not it waits for them", async () => {
    for (const force of ["force t", "force t catch null"]) {
      const tool = recorded(async (given) => given);
      const body = `o.ok = true  ${overList(`${force}  .v <- x`).replace("o <-", "o.rows <-")}`;
      await run(body, { input, tools: { tool }, requestedFields: ["ok"] });
      expect(tool.inputs.map(({ v }) => v)).to.deep.equal(input.list);
    }
  });

  it("starts all of a loop that is forced and not waited for", async () => {
    const tool = recorded(async (given) => given);
    const loop = overList(".v <- t.v").replace("o <-", "alias sent <-");
    await run(`${loop}  force sent catch null  o.ok = true`, { input, tools: { tool } });
    expect(tool.inputs).to.have.length(LENGTH);
  });

  it("starts nothing else if its last element fails a force, or panics", async () => {
    const check = withMetadata(({ v }) => assert.notEqual(v, LENGTH - 1, "last"), { sync: true });
    for (const effect of [
      "with check as c  c.v <- x  force c",
      `alias isOk <- x < ${LENGTH - 1} || panic "last"  .isOk <- isOk`,
    ]) {
      const tools = { check, tool: async (given) => given, commit: recorded(async () => ({})) };
      const loop = overList(`${effect}  .v <- t.v`).replace("o <-", "o.rows <-");
      const running = run(`${loop}  with commit as done  o.done <- done`, { input, tools });
      expect((await rejection(running)).message).to.match(/last/);
      expect(tools.commit.inputs).to.deep.equal([]);
    }
  });

  it("does not wait for its other calls once a force has failed", async () => {
    const check = withMetadata(({ v }) => assert.notEqual(v, LENGTH - 1, "last"), { sync: true });
    const body = overList("with check as c  c.v <- x  force c  .v <- t.v");
    const running = run(body, { input, tools: { check, tool: never }, toolTimeoutMs: 0 });
    expect((await rejection(running)).message).to.match(/last/);
  });

  it("is mapped at once inside a row or an input, if it makes no call", async () => {
    const tools = {
      tool: async ({ v }) => ({ v, ...input }),
      other: async ({ v }) => (await turns(), { v }),
    };
    const inner = "t.list[] as y { .v <- t.v }";
    const body = `with other as slow  slow.v = 1  o.slow <- slow.v
      o.rows <- i.list[] as x {
        with tool as t  t.v <- x  with other as u  u.v <- ${inner}
        .given <- u.v  .own <- ${inner}
      }`;
    const { data } = await run(body, { input: { list: [1, 2] }, tools });
    const mapped = (v) => input.list.map(() => ({ v }));
    expect(data.rows).to.deep.equal([1, 2].map((v) => ({ given: mapped(v), own: mapped(v) })));
  });

  it("makes one batch", async () => {
    for (const body of BODIES) {
      const tool = recorded(async (inputs) => inputs, { batch: true });
      await run(overList(body), { input, tools: { tool } });
      expect(tool.inputs.map((batch) => batch.length)).to.deep.equal([LENGTH]);
    }
  });

  it("has ordinary rows, whatever their keys", async () => {
    const tools = { tool: recorded(async (inputs) => inputs, { batch: true }) };
    const list = range(50_000);
    for (const value of ["x", "t.v"]) {
      const body = overList(`.toString <- ${value}  .inner.v <- ${value}`);
      const { data } = await run(body, { input: { list }, tools });
      expect(data).to.have.length(list.length);
      expect(Object.entries(data.at(-1))).to.deep.equal([
        ["toString", 49_999],
        ["inner", { v: 49_999 }],
      ]);
    }
  });
});
