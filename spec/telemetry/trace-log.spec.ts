import { expect } from "chai";
import { perItem, standInTools } from "../support/cases.js";
import { manualTool, turns } from "../support/control.js";
import { never, onBothExecutors, rejection } from "../support/engine.js";
import { startUpstream } from "../support/upstream.js";
import { CALL_T, listLogger, startSdk, stopSdk } from "./support.js";

const toolsOf = (traces) => traces.map(({ tool }) => tool);
const TIMED = ["tool", "fn", "durationMs", "startedAt"];

onBothExecutors("traces", (run) => {
  const traced = (body, options) => run(body, { trace: "full", tools: standInTools(), ...options });
  const failThenEcho = "with fail\nwith echo\necho.v = 1\no.v <- fail.v catch echo.v";

  it("are empty when off, and an unknown level is refused", async () => {
    for (const trace of [undefined, "off"]) {
      expect((await traced(failThenEcho, { trace })).traces).to.deep.equal([]);
    }
    expect((await rejection(traced(failThenEcho, { trace: "all" }))).message).to.include(
      'got "all"',
    );
  });

  it("hold names, times and errors at basic", async () => {
    const [failed, succeeded] = (await traced(failThenEcho, { trace: "basic" })).traces;
    expect(failed).to.have.keys(...TIMED, "error");
    expect(failed).to.include({ tool: "fail", error: "boom", startedAt: 0 });
    expect(succeeded).to.have.keys(TIMED);
    expect(succeeded.startedAt).to.be.above(0);
  });

  it("add the input and, unless the call failed, the output at full", async () => {
    const [failed, succeeded] = (await traced(failThenEcho)).traces;
    expect(failed).to.have.keys(...TIMED, "input", "error");
    expect(succeeded).to.have.keys(...TIMED, "input", "output");
    expect(succeeded).to.deep.include({ input: { v: 1 }, output: { v: 1 } });
  });

  it("are in the order of completion", async () => {
    const t = manualTool();
    const running = traced(perItem("t", "t.name <- x\n.v <- t.name"), {
      tools: { t },
      input: { list: ["a", "b", "c"] },
    });
    await turns();
    for (const name of ["c", "a", "b"]) await t.finish(name);
    expect((await running).traces.map(({ input }) => input.name)).to.deep.equal(["c", "a", "b"]);
  });

  it("show a batch as one call with lists", async () => {
    const { traces } = await traced(perItem("many as t", ".v <- t.v catch 0"), {
      input: { list: [1, "bad"] },
    });
    expect(traces).to.have.length(1);
    expect(traces[0]).to.deep.include({
      input: [{ v: 1 }, { v: "bad" }],
      output: [{ v: 1 }, { error: "boom" }],
    });
  });

  it("keep the input as it was before the tool changed it", async () => {
    const t = (input) => Object.assign(input, { v: 2 });
    const { traces } = await traced("with t\nt.v = 1\no <- t", { tools: { t } });
    expect(traces[0]).to.deep.include({ input: { v: 1 }, output: { v: 2 } });
  });

  it("do not grow after the answer", async () => {
    const { traces } = await traced("with slow\nforce slow catch null\no.v = 1");
    await turns(4);
    expect(traces).to.deep.equal([]);
  });

  for (const [name, ending, expected] of [
    ["BridgeRuntimeError", "fail.v", ["echo", "fail"]],
    ["BridgePanicError", 'panic "no"', ["echo"]],
    ["BridgeAbortError", "leave.v", ["echo", "leave"]],
  ]) {
    it(`are on a ${name}`, async () => {
      const controller = new AbortController();
      const leave = () =>
        turns()
          .then(() => controller.abort())
          .then(never);
      const body = `with echo\nwith fail\nwith leave\no.v <- echo.v ?? ${ending}`;
      const error = await rejection(
        traced(body, { tools: { ...standInTools(), leave }, signal: controller.signal }),
      );
      expect(error.name).to.equal(name);
      expect(toolsOf(error.traces)).to.deep.equal(expected);
    });
  }

  it("hide a URL's password in an error, and cut a long one", async () => {
    const t = () =>
      Promise.reject(new Error(`postgres://ada:hunter2@db failed ${"x".repeat(20_000)}`));
    const [{ error }] = (await rejection(traced(CALL_T, { tools: { t } }))).traces;
    expect(error).to.match(/^postgres:\/\/\[redacted\]@db failed x+\[cut: \d+ more characters\]$/);
  });

  describe("of standard tools", () => {
    let upstream;
    beforeEach(async () => (upstream = await startUpstream()));
    afterEach(() => Promise.all([upstream.close(), stopSdk()]));

    const body = "with api\nwith std.str.trim as trim\napi.baseUrl <- trim:i.url\no <- api";
    const fetch = (from, options) => {
      const blocks = `tool api from ${from} {\n.headers.Authorization = "Bearer hunter2"\n}`;
      return traced(body, { blocks, input: { url: upstream.url }, ...options });
    };

    it("name the function as written, and redact what is still sent", async () => {
      for (const from of ["std.httpCall", "httpCall"]) {
        const { traces } = await fetch(from);
        expect(traces.map(({ fn }) => fn)).to.deep.equal(["std.str.trim", from]);
        expect(traces[1].input.headers).to.deep.equal({ Authorization: "[redacted]" });
        expect(upstream.requests.at(-1).headers.authorization).to.equal("Bearer hunter2");
      }
    });

    it("leave out all but httpCall with traceUtilities: false, as spans and logs do", async () => {
      const sdk = startSdk();
      const logger = listLogger();
      const { traces } = await fetch("std.httpCall", { traceUtilities: false, logger });
      expect(toolsOf(traces)).to.deep.equal(["api"]);
      expect(sdk.spanTools()).to.deep.equal(["api"]);
      expect(logger.lines.map(({ fields }) => fields.tool)).to.deep.equal(["api"]);
      expect(await sdk.counts("bridge.tool.calls")).to.deep.equal({ api: 1, "std.str.trim": 1 });
    });
  });
});
