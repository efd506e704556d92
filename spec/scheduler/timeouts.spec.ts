import { mock } from "node:test";
import { expect } from "chai";
import fc from "fast-check";
import { manualTool, recorded, turns, watch } from "../support/control.js";
import { never, onBothExecutors, rejection, sleep } from "../support/engine.js";

const bodyWith = (fallback) => `o <- i.list[] as x {
  with hasty
  with patient
  with endless
  hasty.id <- x.id
  patient.id <- x.id
  endless.id <- x.id
  alias slow <- x.tool == "patient" ? patient : endless
  .v <- x.tool == "hasty" ? hasty : slow ${fallback}
}`;

const FALLBACKS = { "without a catch": "", "with a catch": "catch null" };

const calls = fc.array(
  fc.record({
    tool: fc.constantFrom("hasty", "hasty", "hasty", "patient", "endless"),
    isEarly: fc.boolean(),
    rank: fc.nat(),
  }),
  { minLength: 1, maxLength: 12, size: "max" },
);

const countTimers = () => process.getActiveResourcesInfo().filter((it) => it === "Timeout").length;

onBothExecutors("calls with a time limit", (run) => {
  for (const [way, fallback] of Object.entries(FALLBACKS)) {
    it(`time out by their own limit, whichever neighbours have answered, and leave no timer, ${way}`, async () => {
      const property = fc.asyncProperty(calls, async (planned) => {
        const list = planned.map((call, id) => ({ ...call, id }));
        const tools = {
          hasty: manualTool({ timeoutMs: 10 }),
          patient: manualTool({ timeoutMs: 60_000 }),
          endless: manualTool({ timeoutMs: 0 }),
        };
        const callOf = ({ tool, id }) => tools[tool].calls.find(({ input }) => input.id === id);
        const answer = (item) => callOf(item).resolve(item.id);
        const timesOut = ({ tool, isEarly }) => tool === "hasty" && !isEarly;
        const shuffled = list.toSorted((a, b) => a.rank - b.rank);
        await sleep(2);
        const timersBefore = countTimers();

        const result = run(bodyWith(fallback), { tools, input: { list }, partialSuccess: true });
        const timeouts = list.filter(timesOut).map((item) => {
          return new Promise((done) => (callOf(item).context.signal.onabort = done));
        });
        // Any real wait could outlast a timer that is already set.
        if (!fallback) await Promise.resolve().then().then().then();
        shuffled.filter((item) => item.isEarly).forEach(answer);
        await Promise.all(timeouts);
        shuffled.forEach(answer);

        const rows = list.map((item) => ({ v: timesOut(item) ? null : item.id }));
        expect((await result).data).to.deep.equal(rows);
        await turns();
        expect(countTimers()).to.be.at.most(timersBefore);
      });
      await fc.assert(property, { seed: 1, numRuns: 30 });
    });
  }

  const CAUGHT =
    "o <- i.list[] as x {\nwith work\nwith late\nwork.id <- x\nlate.id <- x\n.v <- work catch late\n}";

  it("time out in the order of the list", async () => {
    const late = recorded(({ id }) => id);
    const list = Array.from({ length: 1000 }, (_, index) => index);
    await run(CAUGHT, { tools: { work: never, late }, input: { list }, toolTimeoutMs: 5 });
    expect(late.inputs.map(({ id }) => id)).to.deep.equal(list);
  });

  it("time out on the dot under fake timers", async () => {
    const late = recorded(({ id }) => id);
    const options = { tools: { work: never, late }, input: { list: [1, 2] }, toolTimeoutMs: 100 };
    mock.timers.enable({ apis: ["setTimeout"] });
    try {
      void run(CAUGHT, options);
      await turns();
      mock.timers.tick(99);
      await turns();
      expect(late.inputs).to.have.length(0);
      mock.timers.tick(1);
      expect(late.inputs).to.have.length(2);
    } finally {
      mock.timers.reset();
    }
  });

  it("are stopped by the panic that follows an older one's timeout", async () => {
    const work = manualTool({ timeoutMs: 1 });
    const body = 'with work as a\nwith work as b\no.a <- a catch panic "no"\no.b <- b';
    await rejection(run(body, { tools: { work } }));
    await turns();
    const reasons = work.calls.map(({ context }) => context.signal.reason.name);
    expect(reasons).to.deep.equal(["BridgeTimeoutError", "BridgePanicError"]);
  });

  it("have their whole time after an earlier one has timed out", async () => {
    const body = `o <- i.list[] as x {
      with work as a
      with work as b
      .v <- a catch (b catch "late")
    }`;
    const options = { tools: { work: never }, input: { list: [0, 1] }, toolTimeoutMs: 100 };
    mock.timers.enable({ apis: ["setTimeout"] });
    try {
      const result = watch(run(body, options));
      await turns();
      mock.timers.tick(100);
      await turns();
      mock.timers.tick(99);
      await turns();
      expect(result.settled).to.equal(false);
      mock.timers.tick(1);
      await turns();
      expect(result.settled).to.equal(true);
      expect((await result.promise).data).to.deep.equal([{ v: "late" }, { v: "late" }]);
    } finally {
      mock.timers.reset();
    }
  });

  it("have their whole time, though an earlier one kept the thread busy", async () => {
    const work = ({ id }) => {
      if (id === "slow to start") Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 40);
      return id === "first" ? never() : sleep(5).then(() => "in time");
    };
    const tools = { work, late: () => "late" };
    const list = ["first", "slow to start"];
    const { data } = await run(CAUGHT, { tools, input: { list }, toolTimeoutMs: 30 });
    expect(data[1]).to.deep.equal({ v: "in time" });
  });
});
