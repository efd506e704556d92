import { expect } from "chai";
import fc from "fast-check";
import { manualTool, turns } from "../support/control.js";
import { onBothExecutors, sleep } from "../support/engine.js";

// No `catch`, since with one each call has a timer of its own.
const BODY = `o <- i.list[] as x {
  with hasty
  with patient
  with endless
  hasty.id <- x.id
  patient.id <- x.id
  endless.id <- x.id
  alias slow <- x.tool == "patient" ? patient : endless
  .v <- x.tool == "hasty" ? hasty : slow
}`;

const calls = fc.array(
  fc.record({
    tool: fc.constantFrom("hasty", "hasty", "hasty", "patient", "endless"),
    isEarly: fc.boolean(),
    rank: fc.nat(),
  }),
  { minLength: 1, maxLength: 12, size: "max" },
);

const countTimers = () => process.getActiveResourcesInfo().filter((it) => it === "Timeout").length;

onBothExecutors("calls that share a timer", (run) => {
  it("time out by their own limit, whichever neighbours have answered, and leave no timer", async () => {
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

      const result = run(BODY, { tools, input: { list }, partialSuccess: true });
      await sleep(2);
      shuffled.filter((item) => item.isEarly).forEach(answer);
      const timeouts = list.filter(timesOut).map((item) => {
        return new Promise((done) => (callOf(item).context.signal.onabort = done));
      });
      await Promise.all(timeouts);
      shuffled.forEach(answer);

      const rows = list.map((item) => ({ v: timesOut(item) ? null : item.id }));
      expect((await result).data).to.deep.equal(rows);
      await turns();
      expect(countTimers()).to.be.at.most(timersBefore);
    });
    await fc.assert(property, { seed: 1, numRuns: 30 });
  });
});
