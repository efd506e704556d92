import { expect } from "chai";
import fc from "fast-check";
import { manualTool, recorded, turns, watch } from "../support/control.js";
import { onBothExecutors, rejection } from "../support/engine.js";

// `gate` lets a call start after others have been rejected.
const BODY = `o <- i.list[] as x {
  with gate
  with work
  with note
  gate.id <- x
  work.id <- gate
  note.id <- x
  .v <- work catch note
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

onBothExecutors("calls that share a rejection handler", (run) => {
  it("each fail by their own rejection, in the turn in which it comes", async () => {
    const list = [0, 1, 2, 3, 4, 5];
    const property = fc.asyncProperty(moves, async (planned) => {
      const [gate, work] = [manualTool(), manualTool()];
      const noted = [];
      const note = ({ id }) => noted.push(id) && "failed";
      const result = run(BODY, { tools: { gate, work, note }, input: { list } });
      const outcomes = new Map();

      for (const { id, action, thenWait } of planned) {
        const call = callOf(work, id);
        if (action === "start") callOf(gate, id).resolve(id);
        else if (call && !outcomes.has(id)) {
          call[action](id);
          outcomes.set(id, action === "reject" ? "failed" : id);
        }
        if (!thenWait) continue;
        await turns(1);
        expect(noted).to.have.members(list.filter((it) => outcomes.get(it) === "failed"));
      }

      for (const id of list) callOf(gate, id).resolve(id);
      await turns(1);
      for (const id of list) callOf(work, id).resolve(id);
      expect((await result).data).to.deep.equal(list.map((id) => ({ v: outcomes.get(id) ?? id })));
    });
    await fc.assert(property, { seed: 1, numRuns: 100 });
  });

  it("fall back in the order of the list when all are rejected at once", async () => {
    const list = [0, 1, 2];
    const note = recorded(() => "failed");
    const tools = { gate: ({ id }) => id, work: () => Promise.reject(new Error("no")), note };
    await run(BODY, { tools, input: { list } });
    expect(note.inputs.map(({ id }) => id)).to.deep.equal(list);
  });

  it("each report their own reason", async () => {
    const work = async ({ id }) => {
      if (id % 2 === 1) throw new Error(`no ${id}`);
      return id;
    };
    const body = "o <- i.list[] as x {\nwith work\nwork.id <- x\n.v <- work\n}";
    const options = { tools: { work }, input: { list: [0, 1, 2, 3] }, partialSuccess: true };
    const { data, errors } = await run(body, options);
    expect(data).to.deep.equal([{ v: 0 }, { v: null }, { v: 2 }, { v: null }]);
    expect(errors.map(({ error }) => error.message)).to.deep.equal(["no 1", "no 3"]);
  });

  it("may be rejected after their timeout, and leave the others waiting", async () => {
    const tools = { hasty: manualTool({ timeoutMs: 1 }), patient: manualTool() };
    const body = 'with hasty\nwith patient\no.a <- hasty catch "late"\no.b <- patient';
    const unhandled = await unhandledDuring(async () => {
      const result = watch(run(body, { tools }));
      const [hasty] = tools.hasty.calls;
      await new Promise((done) => (hasty.context.signal.onabort = done));
      hasty.reject(new Error("too late"));
      await turns();
      expect(result.settled).to.equal(false);
      tools.patient.calls[0].resolve("fine");
      expect((await result.promise).data).to.deep.equal({ a: "late", b: "fine" });
    });
    expect(unhandled).to.deep.equal([]);
  });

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

  it("leave a batch waiting for the promises of its items", async () => {
    const [all, one, item] = [manualTool({ batch: true }), manualTool(), manualTool()];
    const body = 'with all\nwith one\no.a <- all\no.b <- one catch "failed"';
    const result = run(body, { tools: { all, one } });
    await turns();
    all.calls[0].resolve([item()]);
    await turns();
    one.calls[0].reject(new Error("no"));
    await turns();
    item.calls[0].resolve("item");
    expect((await result).data).to.deep.equal({ a: "item", b: "failed" });
  });
});
