import { expect } from "chai";
import { perItem } from "../support/cases.js";
import { manualTool, recorded, turns } from "../support/control.js";
import { onBothExecutors, rejection } from "../support/engine.js";

const rows = (...values) => values.map((v) => ({ v }));
const over = (t, ...list) => ({ tools: { t }, input: { list } });

onBothExecutors("concurrency", (run) => {
  it("caps the calls in flight, and frees a place on success or failure", async () => {
    const t = manualTool({ concurrency: 2 });
    const running = run(perItem("t", ".v <- t catch 0"), over(t, 1, 2, 3, 4));
    await turns();
    expect(t.calls).to.have.length(2);
    t.calls[1].resolve("b");
    await turns();
    expect(t.calls).to.have.length(3);
    t.calls[0].reject(new Error("boom"));
    await turns();
    t.calls[2].resolve("c");
    t.calls[3].resolve("d");
    expect((await running).data).to.deep.equal(rows(0, "b", "c", "d"));
  });

  it("is shared by a function's handles and tool blocks, but not by requests", async () => {
    const t = manualTool({ concurrency: 1 });
    const options = { blocks: "tool child from t", tools: { t }, toolTimeoutMs: 0 };
    const body = "with t\n with child\n o.a <- t\n o.b <- child\n o.c <- t:1";
    run(body, options);
    await turns();
    expect(t.calls).to.have.length(1);
    run(body, options);
    await turns();
    expect(t.calls).to.have.length(2);
  });

  it("starts a call's time limit when it leaves the queue", async () => {
    // The first call uses up a whole time limit while the second waits.
    const t = recorded((input) => (input.v === 1 ? new Promise(() => {}) : input), {
      concurrency: 1,
    });
    const { data } = await run(perItem("t", ".v <- t.v catch 0"), {
      ...over(t, 1, 2),
      toolTimeoutMs: 10,
    });
    expect(data).to.deep.equal(rows(0, 2));
  });

  it("cannot deadlock a tool that feeds itself", async () => {
    const t = recorded(async (input) => input.in + 1, { concurrency: 1 });
    expect((await run("with t\n o <- t:t:t:0", { tools: { t } })).data).to.equal(3);
  });

  it("counts a batch as one call", async () => {
    const t = manualTool({ concurrency: 1, batch: { maxBatchSize: 2 } });
    const running = run(perItem("t"), over(t, 1, 2, 3));
    await turns();
    expect(t.calls.map((call) => call.input)).to.deep.equal([rows(1, 2)]);
    t.calls[0].resolve(rows("a", "b"));
    await turns();
    t.calls[1].resolve(rows("c"));
    expect((await running).data).to.deep.equal(rows("a", "b", "c"));
  });

  // A result that has been read can be let go, so a long list holds few at a time.
  for (const [kind, row] of [
    ["all elements", ".v <- t.v"],
    ["some elements", ".v <- x == 0 ? null : t.v"],
  ]) {
    it(`reads each result as it comes, where ${kind} call`, async () => {
      const reused = {};
      const t = recorded((input) => turns().then(() => Object.assign(reused, input)), {
        concurrency: 1,
      });
      const { data } = await run(perItem("t", row), over(t, 1, 2, 3));
      expect(data).to.deep.equal(rows(1, 2, 3));
    });

    it(`reads each batch as it comes, where ${kind} call`, async () => {
      const reused = [{}, {}];
      const fill = (inputs) => inputs.map((input, index) => Object.assign(reused[index], input));
      const t = recorded((inputs) => turns().then(() => fill(inputs)), {
        concurrency: 1,
        batch: { maxBatchSize: 2 },
      });
      const { data } = await run(perItem("t", row), over(t, 1, 2, 3));
      expect(data).to.deep.equal(rows(1, 2, 3));
    });
  }
});

onBothExecutors("batched tools", (run) => {
  const batched = (batch = true) => recorded(async (inputs) => inputs, { batch });

  it("get plain arrays in list order, split by maxBatchSize", async () => {
    const t = batched({ maxBatchSize: 2, flush: "microtask" });
    await run(perItem("t"), over(t, 1, 2, 1, 4, 5));
    expect(t.inputs).to.deep.equal([rows(1, 2), rows(1, 4), rows(5)]);
  });

  it("never mix requests", async () => {
    const t = batched();
    await Promise.all([run(perItem("t"), over(t, 1, 2)), run(perItem("t"), over(t, 3))]);
    expect(t.inputs).to.deep.equal([rows(1, 2), rows(3)]);
  });

  it("gather inputs that arrive after different numbers of microtasks", async () => {
    const t = batched();
    const hop = async ({ in: count }) => {
      for (let n = 0; n < count; n++) await null;
      return count;
    };
    const body = "with hop\n with t\n o <- i.list[] as x { .v <- t.v:hop:x }";
    await run(body, { tools: { t, hop }, input: { list: [1, 10, 50] } });
    expect(t.inputs).to.deep.equal([rows(1, 10, 50)]);
  });

  it("may answer without a promise", async () => {
    const t = recorded((inputs) => inputs, { batch: true, sync: true });
    expect((await run(perItem("t"), over(t, 1, 2))).data).to.deep.equal(rows(1, 2));
    expect(t.inputs).to.have.length(1);
  });

  it("may reorder the array that they were given", async () => {
    const t = recorded(async (inputs) => inputs.splice(0).map(({ v }) => ({ v: -v })), {
      batch: true,
    });
    expect((await run(perItem("t"), over(t, 1, 2))).data).to.deep.equal(rows(-1, -2));
  });

  it("fail only the items of the call that failed", async () => {
    const t = recorded(
      async (inputs) => (inputs.length === 2 ? Promise.reject(new Error("boom")) : inputs),
      {
        batch: { maxBatchSize: 2 },
      },
    );
    expect((await run(perItem("t", ".v <- t.v catch 0"), over(t, 1, 2, 3))).data).to.deep.equal(
      rows(0, 0, 3),
    );
  });

  const cause = new Error("boom");
  const failures = {
    "an item's Error": async () => [cause],
    "a rejection": () => Promise.reject(cause),
    "a synchronous throw": () => {
      throw cause;
    },
  };
  for (const [title, behave] of Object.entries(failures)) {
    it(`keep ${title} as the cause`, async () => {
      const error = await rejection(run(perItem("t"), over(recorded(behave, { batch: true }), 1)));
      expect(error.cause).to.equal(cause);
    });
  }
});

onBothExecutors("memoize with unusual inputs", (run) => {
  const distinctInputs = async (...list) => {
    const t = recorded(() => 1);
    await run(perItem("t memoize", ".v <- t"), over(t, ...list));
    return t.inputs.length;
  };

  it("tells a bigint from a number and a string", async () => {
    expect(await distinctInputs(1n, 1, "1", 1n)).to.equal(3);
  });

  it("tells functions, symbols and instances with hidden state apart", async () => {
    const urls = [new URL("a:b"), new URL("a:c")];
    expect(
      await distinctInputs(
        () => 1,
        () => 1,
        Symbol("s"),
        Symbol("s"),
        ...urls,
      ),
    ).to.equal(6);
  });

  it("survives an input that contains itself", async () => {
    const [one, two] = [{ n: 1 }, { n: 2 }];
    one.self = one;
    two.self = two;
    expect(await distinctInputs(one, two)).to.equal(2);
  });
});
