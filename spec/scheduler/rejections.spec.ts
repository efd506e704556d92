import { expect } from "chai";
import fc from "fast-check";
import { execute, graphql, parse } from "graphql";
import { BridgeAbortError, BridgePanicError } from "../../lib/core.js";
import { executeGraphQL } from "../../lib/index.js";
import { manualTool, recorded, turns, watch } from "../support/control.js";
import { onBothExecutors, rejection } from "../support/engine.js";
import { listingLogger, schemaOf, wired } from "../support/graphql.js";

// `gate` lets a call start after others have been rejected.
const BODY = `o <- i.list[] as x {
  with gate
  with work
  gate.id <- x
  work.id <- gate
  .v <- work
}`;

const moves = fc.array(
  fc.record({
    id: fc.nat(5),
    action: fc.constantFrom("start", "start", "resolve", "reject", "reject"),
    thenWait: fc.boolean(),
  }),
  { minLength: 1, maxLength: 30, size: "max" },
);

const callOf = (tool, id) => tool.calls.find(({ input }) => input.id === id);

const timeoutOf = ({ context }) => new Promise((done) => (context.signal.onabort = done));

async function unhandledDuring(work) {
  const reasons = [];
  const note = (reason) => reasons.push(reason);
  process.on("unhandledRejection", note);
  try {
    await work();
    await turns();
  } finally {
    process.off("unhandledRejection", note);
  }
  return reasons;
}

onBothExecutors("calls that are in flight together", (run) => {
  it("each fail by their own rejection, in the turn in which it comes", async () => {
    const list = [0, 1, 2, 3, 4, 5];
    const property = fc.asyncProperty(moves, async (planned) => {
      const [gate, work] = [manualTool(), manualTool()];
      const logger = listingLogger();
      const options = { tools: { gate, work }, input: { list }, logger, partialSuccess: true };
      const result = run(BODY, options);
      const outcomes = new Map();

      for (const { id, action, thenWait } of planned) {
        const call = callOf(work, id);
        if (action === "start") callOf(gate, id).resolve(id);
        else if (call && !outcomes.has(id)) {
          call[action](id);
          outcomes.set(id, action === "reject" ? null : id);
        }
        if (!thenWait) continue;
        await turns(1);
        expect(logger.lines).to.have.length(list.filter((it) => outcomes.get(it) === null).length);
      }

      for (const id of list) callOf(gate, id).resolve(id);
      await turns(1);
      for (const id of list) callOf(work, id).resolve(id);
      const rows = list.map((id) => ({ v: outcomes.get(id) === null ? null : id }));
      expect((await result).data).to.deep.equal(rows);
    });
    await fc.assert(property, { seed: 1, numRuns: 100 });
  });

  it("each report their own reason, in the order in which they started", async () => {
    const work = async ({ id }) => {
      if (id % 2 === 1) throw new Error(`no ${id}`);
      return id;
    };
    const body = "o <- i.list[] as x {\nwith work\nwork.id <- x\n.v <- work\n}";
    const logger = listingLogger();
    const options = {
      tools: { work },
      input: { list: [0, 1, 2, 3] },
      logger,
      partialSuccess: true,
    };
    const { data, errors } = await run(body, options);
    expect(data).to.deep.equal([{ v: 0 }, { v: null }, { v: 2 }, { v: null }]);
    expect(errors.map(({ error }) => error.message)).to.deep.equal(["no 1", "no 3"]);
    expect(logger.lines.map(({ err }) => err)).to.deep.equal(["no 1", "no 3"]);
  });

  for (const Reason of [Error, BridgeAbortError, BridgePanicError]) {
    it(`may throw a late ${Reason.name} after their timeout, and leave the others waiting`, async () => {
      const hasty = manualTool({ timeoutMs: 1 });
      const tools = { first: hasty, second: hasty, patient: manualTool() };
      const body =
        "with first\nwith second\nwith patient\no.a <- first\no.b <- second\no.c <- patient";
      const unhandled = await unhandledDuring(async () => {
        const result = watch(run(body, { tools, partialSuccess: true }));
        await Promise.all(hasty.calls.map(timeoutOf));
        for (const call of hasty.calls) call.reject(new Reason("too late"));
        await turns();
        expect(result.settled).to.equal(false);
        tools.patient.calls[0].resolve("fine");
        expect((await result.promise).data).to.deep.equal({ a: null, b: null, c: "fine" });
      });
      expect(unhandled).to.deep.equal([]);
    });
  }

  it("may be rejected after the request was aborted", async () => {
    const work = manualTool();
    const controller = new AbortController();
    const body = "with work as a\nwith work as b\no.a <- a\no.b <- b";
    const unhandled = await unhandledDuring(async () => {
      const result = run(body, { tools: { work }, signal: controller.signal });
      controller.abort();
      expect(await rejection(result)).to.have.property("name", "BridgeAbortError");
      expect(work.calls).to.have.length(2);
      for (const call of work.calls) call.reject(new Error("aborted"));
    });
    expect(unhandled).to.deep.equal([]);
  });

  it("fail while a later, memoized call is still out", async () => {
    const tools = { first: manualTool(), second: manualTool() };
    const body = "with first\nwith second memoize\no.a <- first\no.b <- second";
    const logger = listingLogger();
    const result = run(body, { tools, logger, partialSuccess: true });
    tools.first.calls[0].reject(new Error("no"));
    await turns();
    expect(logger.lines.map(({ err }) => err)).to.deep.equal(["no"]);
    tools.second.calls[0].resolve(2);
    expect((await result).data).to.deep.equal({ a: null, b: 2 });
  });

  it("leave a batch waiting for the promises of its items", async () => {
    const [all, one, item] = [manualTool({ batch: true }), manualTool(), manualTool()];
    const body = "with all\nwith one\no.a <- all\no.b <- one";
    const result = run(body, { tools: { all, one }, partialSuccess: true });
    await turns();
    all.calls[0].resolve([item()]);
    await turns();
    one.calls[0].reject(new Error("no"));
    await turns();
    item.calls[0].resolve("item");
    expect((await result).data).to.deep.equal({ a: "item", b: null });
  });
});

onBothExecutors("a rejection that comes before a success", (run, executor) => {
  const list = [0, 1, 2];
  const failingFirst =
    (error) =>
    async ({ id }) => {
      if (id === 0) throw error;
      return id;
    };
  const loopWith = (wires) =>
    `o <- i.list[] as x {\nwith work\nwith next\nwork.id <- x\n${wires}\n}`;

  it("panics before the success can start a call", async () => {
    const tools = { work: failingFirst(new Error("no")), next: recorded(() => 1) };
    const body = loopWith('next.id <- work catch panic "stop"\n.v <- next');
    expect((await rejection(run(body, { tools, input: { list } }))).message).to.equal("stop");
    expect(tools.next.inputs).to.deep.equal([]);
  });

  it("passes on a panic before the success can start a forced call", async () => {
    const tools = { work: failingFirst(new BridgePanicError("stop")), next: recorded(() => 1) };
    const body = loopWith("next.id <- work\nforce next\n.v <- x");
    expect((await rejection(run(body, { tools, input: { list } }))).message).to.equal("stop");
    expect(tools.next.inputs).to.deep.equal([]);
  });

  for (const Fatal of [BridgePanicError, BridgeAbortError]) {
    for (const timeoutMs of [0, 1]) {
      const when = timeoutMs ? "after another call's timeout" : "with no timeout";
      it(`passes on the first ${Fatal.name} before the success can start a call, ${when}`, async () => {
        const [hasty, work, next] = [manualTool({ timeoutMs }), manualTool(), recorded(() => 1)];
        const loop = loopWith("next.id <- work\n.v <- next").replace("o <-", "o.rows <-");
        const logger = listingLogger();
        const input = { list: [0, 1, 2, 3] };
        const options = { tools: { hasty, work, next }, input, logger, partialSuccess: true };
        const result = run(`with hasty\no.other <- hasty\n${loop}`, options);
        if (timeoutMs) await timeoutOf(hasty.calls[0]);

        callOf(work, 0).reject(new Error("plain"));
        callOf(work, 2).reject(new Fatal("first"));
        callOf(work, 1).reject(new Fatal("second"));
        callOf(work, 3).resolve(3);
        expect((await rejection(result)).message).to.equal("first");
        expect(next.inputs).to.deep.equal([]);
        expect(logger.lines.map(({ err }) => err)).to.include.members(["plain", "first", "second"]);
      });
    }
  }

  it("is among the traces of its panic, though the success ends the loop", async () => {
    const work = manualTool();
    const body = "o <- i.list[] as x {\nwith work\nwork.id <- x\n.v <- x >= 0 ? work : 0\n}";
    const result = run(body, { tools: { work }, input: { list: [0, 1] }, trace: "basic" });
    callOf(work, 0).reject(new BridgePanicError("stop"));
    callOf(work, 1).resolve(1);
    const { traces } = await rejection(result);
    expect(traces.map(({ error }) => error)).to.have.members(["stop", undefined]);
  });

  for (const ending of ["panic", "abort"]) {
    it(`keeps its own reason beside the ${ending} of the same moment`, async () => {
      const tools = { first: manualTool(), second: manualTool() };
      const body = "with first memoize\nwith second\no.a <- first\no.b <- second";
      const [controller, logger] = [new AbortController(), listingLogger()];
      const result = run(body, { tools, logger, signal: controller.signal, trace: "basic" });
      if (ending === "panic") tools.first.calls[0].reject(new BridgePanicError("stop"));
      tools.second.calls[0].reject(new Error("down"));
      if (ending === "abort") controller.abort();
      const { traces } = await rejection(result);
      expect(traces.find(({ tool }) => tool === "second").error).to.equal("down");
      expect(logger.lines.map(({ err }) => err)).to.include("down");
    });
  }

  const SHARED = { memoized: ["with auth memoize", {}], batched: ["with auth", { batch: true }] };
  for (const [way, [handle, metadata]] of Object.entries(SHARED)) {
    it(`panics in time when another field began the ${way} call`, async () => {
      const tools = { auth: manualTool(metadata), price: manualTool(), charge: recorded(() => 1) };
      const body = `${handle}
        with price
        with charge
        charge.v <- price
        o.user <- auth
        o.buyer <- auth catch panic "denied"
        o.paid <- charge`;
      const schema = schemaOf({
        sdl: "type Query { order: Order } type Order { user: Int buyer: Int paid: Int }",
        text: wired("Query.order", body),
        tools,
        executor,
      });
      const result = graphql({ schema, source: "{ a: order { user } b: order { buyer paid } }" });
      await turns();
      expect(tools.auth.calls).to.have.length(1);
      tools.auth.calls[0].reject(new Error("no"));
      tools.price.calls[0].resolve(1);
      await result;
      expect(tools.charge.inputs).to.deep.equal([]);
    });
  }

  it("comes before it in the traces", async () => {
    const body = "o <- i.list[] as x {\nwith work\nwork.id <- x\n.v <- work\n}";
    const options = { tools: { work: failingFirst(new Error("no")) }, input: { list } };
    const { traces } = await rejection(run(body, { ...options, trace: "basic" }));
    expect(traces.map(({ error }) => error)).to.deep.equal(["no", undefined, undefined]);
  });

  for (const [name, executeWith] of Object.entries({ execute, executeGraphQL })) {
    it(`is the one that nulls the data under ${name}, though another follows at once`, async () => {
      const tools = { first: manualTool(), second: manualTool() };
      const schema = schemaOf({
        sdl: "type Query { a: Int! b: Int! }",
        text:
          wired("Query.a", "with first\no <- first") + wired("Query.b", "with second\no <- second"),
        tools,
        executor,
      });
      const result = executeWith({ schema, document: parse("{ a b }"), contextValue: {} });
      await turns();
      tools.first.calls[0].reject(new Error("early"));
      tools.second.calls[0].reject(new Error("late"));
      expect((await result).errors.map(({ path }) => path)).to.deep.equal([["a"]]);
    });
  }

  it("keeps its fallback's place in a batch", async () => {
    const next = recorded(async (all) => all, { batch: true });
    const body = loopWith('next.id <- work catch "fallback"\n.v <- next');
    await run(body, { tools: { work: failingFirst(new Error("no")), next }, input: { list } });
    expect(next.inputs).to.deep.equal([[{ id: "fallback" }, { id: 1 }, { id: 2 }]]);
  });
});

onBothExecutors("a halt in a request's first step", (run) => {
  it("lists a forced call among the traces of the panic", async () => {
    const body = 'with slow\nforce slow\no.a <- i.absent ?? panic "no"';
    const { traces } = await rejection(
      run(body, { tools: { slow: manualTool() }, trace: "basic" }),
    );
    expect(traces.map(({ tool, error }) => [tool, error])).to.deep.equal([["slow", "no"]]);
  });

  it("lists a forced call that aborts its own request", async () => {
    const controller = new AbortController();
    const tools = { quit: async () => controller.abort() };
    const options = { tools, signal: controller.signal, trace: "basic" };
    const { traces } = await rejection(run("with quit\nforce quit\no.a = 1", options));
    expect(traces.map(({ tool }) => tool)).to.deep.equal(["quit"]);
  });
});
