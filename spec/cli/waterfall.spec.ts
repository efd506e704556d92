import { expect } from "chai";
import { formatWaterfall } from "../../lib/cli/waterfall.js";

const call = (tool, startedAt, durationMs, rest = {}) => {
  return { tool, fn: tool, startedAt, durationMs, ...rest };
};

describe("the waterfall", () => {
  it("aligns the calls in the order of their starts", () => {
    const traces = [call("b", 8, 24, { error: "a\n\u001b[2J" }), call("api", 0, 8, { fn: "get" })];
    expect(formatWaterfall(traces).split("\n")).to.deep.equal([
      "Trace: 2 calls in 32.0 ms, 1 failed",
      "  api (get)  |████████                        |    8.0 ms",
      "  b          |        ████████████████████████|   24.0 ms",
      "    failed: a\\u000a\\u001b[2J",
      "",
    ]);
  });

  it("shows the keys of a bulk call, and the pages that a call took", () => {
    const bulk = call("a", 0, 8, { batchSize: 7, pages: 2 });
    const [, first, second] = formatWaterfall([bulk, call("b", 1, 7, { pages: 1 })]).split("\n");
    expect(first).to.match(/8.0 ms {2}batch of 7 keys, 2 pages$/);
    expect(second).to.match(/7.0 ms {2}1 page$/);
    expect(formatWaterfall(Array(50).fill(bulk))).to.include("50 batches with 350 keys, 100 pages");
  });

  it("copes with no calls, and with no time", () => {
    expect(formatWaterfall([])).to.equal("Trace: no calls\n");
    expect(formatWaterfall([call("a", 0, 0)])).to.include("|█ ");
  });

  it("sums up a long run by tool", () => {
    const traces = Array.from({ length: 10_000 }, (_, n) =>
      call("a", n, 1, { error: `e${n % 5}` }),
    );
    const lines = formatWaterfall(traces).trimEnd().split("\n");
    expect(lines[1]).to.include("10.00 s  10000 calls, slowest 1.0 ms");
    expect(lines.slice(4)).to.deep.equal(["    failed 2000 times: e2", "    and 2 other messages"]);
  });
});
