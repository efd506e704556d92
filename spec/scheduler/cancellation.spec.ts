import { getEventListeners } from "node:events";
import { expect } from "chai";
import {
  BridgeAbortError,
  BridgePanicError,
  BridgeRuntimeError,
  BridgeTimeoutError,
} from "../../lib/core.js";
import { perItem } from "../support/cases.js";
import { manualTool, recorded, turns } from "../support/control.js";
import { onBothExecutors, rejection, sleep } from "../support/engine.js";

onBothExecutors("timeouts", (run) => {
  it("fail the call, name the tool and fire its signal", async () => {
    const t = manualTool();
    const error = await rejection(run("with t\n o <- t", { tools: { t }, toolTimeoutMs: 5 }));
    expect(error).to.be.instanceOf(BridgeRuntimeError);
    expect(error.cause).to.be.instanceOf(BridgeTimeoutError);
    expect(error.message).to.equal('Tool "t" timed out after 5ms');
    expect(t.calls[0].context.signal.aborted).to.equal(true);
  });

  it("can be taken by catch, ?. and on error", async () => {
    const { data } = await run(
      "with t\n with safe\n o.a <- t.v catch 1\n o.b <- t?.v ?? 2\n o.c <- safe",
      {
        blocks: "tool safe from t { on error = 3 }",
        tools: { t: manualTool() },
        toolTimeoutMs: 5,
      },
    );
    expect(data).to.deep.equal({ a: 1, b: 2, c: 3 });
  });

  it("stay timeouts when the tool rejects on its signal", async () => {
    const t = (_, { signal }) =>
      new Promise((_, reject) => (signal.onabort = () => reject(new Error("cut"))));
    const error = await rejection(run("with t\n o <- t", { tools: { t }, toolTimeoutMs: 5 }));
    expect(error.cause).to.be.instanceOf(BridgeTimeoutError);
  });

  it("belong to one call, and a late answer is ignored", async () => {
    const hasty = manualTool({ timeoutMs: 5 });
    const patient = async (_, { signal }) => {
      await new Promise((done) => (hasty.calls[0].context.signal.onabort = done));
      hasty.calls[0].resolve("late");
      await turns();
      return signal.aborted;
    };
    const body = 'with hasty\n with patient\n o.a <- hasty catch "timeout"\n o.b <- patient';
    const { data } = await run(body, { tools: { hasty, patient } });
    expect(data).to.deep.equal({ a: "timeout", b: false });
  });

  const unlimited = {
    "toolTimeoutMs: 0": [0, {}],
    "a tool's timeoutMs: 0": [1, { timeoutMs: 0 }],
    "a tool's longer timeoutMs": [1, { timeoutMs: 60_000 }],
    "a limit too long for a timer": [2 ** 32, {}],
  };
  for (const [title, [toolTimeoutMs, metadata]] of Object.entries(unlimited)) {
    it(`${title} lets a slow call finish`, async () => {
      const t = recorded(() => sleep(15).then(() => 1), metadata);
      expect((await run("with t\n o <- t", { tools: { t }, toolTimeoutMs })).data).to.equal(1);
    });
  }

  it("default to 15 seconds", async () => {
    const t = (_, context) => context.timeoutMs;
    expect((await run("with t\n o <- t", { tools: { t } })).data).to.equal(15_000);
  });

  it("fail every item of a batch", async () => {
    const t = manualTool({ batch: true });
    const options = { tools: { t }, input: { list: [1, 2] }, toolTimeoutMs: 5 };
    const { data } = await run(perItem("t", ".v <- t.v catch 0"), options);
    expect(data).to.deep.equal([{ v: 0 }, { v: 0 }]);
    expect(t.calls.map((call) => call.context.signal.aborted)).to.deep.equal([true]);
  });
});

onBothExecutors("halting a request", (run) => {
  const halts = {
    "the caller's signal": { kind: BridgeAbortError, halt: (caller) => caller.abort() },
    "a panic": { kind: BridgePanicError, halt: (_, fuse) => fuse.calls[0].resolve(null) },
  };

  for (const [title, { kind, halt }] of Object.entries(halts)) {
    async function halted(body, t, options) {
      const caller = new AbortController();
      const fuse = manualTool();
      const outcome = rejection(
        run(`with fuse\n o.fuse <- fuse ?? panic "halt"\n ${body}`, {
          tools: { t, fuse },
          signal: caller.signal,
          ...options,
        }),
      );
      await turns();
      halt(caller, fuse);
      expect(await outcome).to.be.instanceOf(kind);
    }

    it(`${title} passes every fallback, fires signals and waits for no tool`, async () => {
      const t = manualTool();
      await halted("with safe\n o.a <- safe?.v catch 1\n o.a <- safe:1", t, {
        blocks: "tool safe from t { on error = 0 }",
        partialSuccess: true,
      });
      expect(t.calls.map((call) => call.context.signal.aborted)).to.deep.equal([true]);
    });

    it(`${title} fires a signal that the tool already holds`, async () => {
      let fired = 0;
      const t = (_, { signal }) =>
        new Promise(() => signal.addEventListener("abort", () => fired++));
      await halted("with t\n force t catch null", t);
      expect(fired).to.equal(1);
    });

    it(`${title} lets no dependent or fallback call start`, async () => {
      const t = manualTool();
      await halted("with t\n o.a <- t:t:1\n o.b <- t:2 catch t:3", t);
      t.calls[0].resolve(1);
      t.calls[1].reject(new Error("cut"));
      await turns();
      expect(t.calls).to.have.length(2);
    });

    it(`${title} lets no queued call start`, async () => {
      const t = manualTool({ concurrency: 1 });
      await halted("with t\n o.a <- t:1\n o.b <- t:2", t);
      t.calls[0].resolve(1);
      await turns();
      expect(t.calls).to.have.length(1);
    });
  }

  it("a panic drops a batch that has not been sent", async () => {
    const t = manualTool({ batch: true });
    await rejection(run('with t\n o.a <- t\n o.b <- i.no ?? panic "halt"', { tools: { t } }));
    await turns();
    expect(t.calls).to.deep.equal([]);
  });

  it("a signal that has already fired starts nothing", async () => {
    const t = manualTool();
    const error = await rejection(
      run("with t\n force t", { tools: { t }, signal: AbortSignal.abort() }),
    );
    expect(error).to.be.instanceOf(BridgeAbortError);
    expect(t.calls).to.deep.equal([]);
  });

  it("a signal that fires during a sync tool stops the next call", async () => {
    const caller = new AbortController();
    const t = recorded(() => caller.abort(), { sync: true });
    const error = await rejection(
      run("with t\n o <- t:t:1", { tools: { t }, signal: caller.signal }),
    );
    expect(error).to.be.instanceOf(BridgeAbortError);
    expect(t.inputs).to.have.length(1);
  });

  it("a finished request leaves no listener on the caller's signal", async () => {
    const { signal } = new AbortController();
    const tools = { t: async () => null };
    await run("with t\n o <- t", { tools, signal });
    await rejection(run("with t\n o <- t.v", { tools, signal }));
    await rejection(run('with t\n o <- t ?? panic "halt"', { tools, signal }));
    expect(getEventListeners(signal, "abort")).to.deep.equal([]);
  });
});

onBothExecutors("maxDepth and maxToolCalls", (run) => {
  const nestedLoops = (depth) =>
    `o <- ${"i.list[] as x { .v <- ".repeat(depth)} x ${"}".repeat(depth)} catch 0`;
  const input = { list: [1] };

  it("allow 30 nested loops by default", async () => {
    expect((await run(nestedLoops(30), { input })).data).to.have.length(1);
    expect(await rejection(run(nestedLoops(31), { input }))).to.be.instanceOf(BridgePanicError);
  });

  it("panic beyond maxDepth, and name it", async () => {
    expect((await run(nestedLoops(2), { input, maxDepth: 2 })).data).to.deep.equal([
      { v: [{ v: 1 }] },
    ]);
    const error = await rejection(run(nestedLoops(3), { input, maxDepth: 2 }));
    expect(error).to.be.instanceOf(BridgePanicError);
    expect(error.message).to.match(/depth/i);
  });

  it("panic beyond maxToolCalls, and name it", async () => {
    const t = recorded(async (input) => input);
    const options = { tools: { t }, input: { list: [1, 2, 3, 4] }, maxToolCalls: 3 };
    const error = await rejection(run(perItem("t", ".v <- t.v catch 0"), options));
    expect(error).to.be.instanceOf(BridgePanicError);
    expect(error.message).to.contain("maxToolCalls");
    expect(t.inputs.length).to.be.at.most(3);
  });

  it("do not count memoized hits", async () => {
    const options = {
      tools: { t: (input) => input },
      input: { list: [1, 2, 1, 2] },
      maxToolCalls: 2,
    };
    expect((await run(perItem("t memoize"), options)).data).to.have.length(4);
  });
});
