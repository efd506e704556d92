import { SpanStatusCode, trace } from "@opentelemetry/api";
import { expect } from "chai";
import { perItem, standInTools } from "../support/cases.js";
import { turns } from "../support/control.js";
import { never, onBothExecutors, rejection, withMetadata } from "../support/engine.js";
import { CALL_T, listLogger, startSdk, stopSdk, toolOf } from "./support.js";

const echo = async (input) => input;
const idOf = (span) => span.spanContext().spanId;

/** Each has a body, the `[tool, fn]` of the calls that it makes, and perhaps other blocks. */
const WAYS_TO_CALL = {
  "a handle": ["with echo as e\no <- e", [["echo", "echo"]]],
  "a sync tool": ["with quick\no <- quick", [["quick", "quick"]]],
  "a tool block": ["with shop\no <- shop", [["shop", "echo"]], "tool shop from echo {\n.v = 1\n}"],
  "a pipe": ["with std.str.trim as trim\no.v <- trim:i.text", [["std.str.trim", "std.str.trim"]]],
  "a define": [
    "with d\no.v <- d.v",
    [["echo", "echo"]],
    "define d {\nwith echo\nwith output as o\no.v <- echo.v\n}",
  ],
  "a forced tool": ["with echo\nforce echo\no.v = 1", [["echo", "echo"]]],
  "a tool that is fired and forgotten": [
    "with slow\nforce slow catch null\no.v = 1",
    [["slow", "slow"]],
  ],
  "a fallback after catch": [
    "with fail\nwith echo\no.v <- fail.v catch echo.v",
    [
      ["fail", "fail"],
      ["echo", "echo"],
    ],
  ],
  "a call with on error": [
    "with shop\no <- shop",
    [["shop", "fail"]],
    "tool shop from fail {\non error = {}\n}",
  ],
  "each flush of a batch": [perItem("many as t"), Array(2).fill(["many", "many"])],
  "each miss of a memoized tool": [perItem("echo as t memoize"), Array(3).fill(["echo", "echo"])],
  "only the tools that a chain reaches": [
    "with echo\nwith slow\necho.v = 1\no.v <- echo.v || slow.v",
    [["echo", "echo"]],
  ],
};

onBothExecutors("OpenTelemetry", (run) => {
  afterEach(stopSdk);

  for (const [way, [body, calls, blocks]] of Object.entries(WAYS_TO_CALL)) {
    it(`reports ${way} as a span, a count and a log line`, async () => {
      const sdk = startSdk();
      const logger = listLogger();
      const input = { text: " a ", list: [1, 2, 1, 3] };
      await run(body, { blocks, input, logger, tools: standInTools() });
      await turns(4);

      expect(sdk.spans().map(({ name }) => name)).to.deep.equal(calls.map(() => "bridge.tool"));
      for (const [index, [tool, fn]] of calls.entries()) {
        const names = { "bridge.name": "Query.q", "bridge.tool.name": tool, "bridge.tool.fn": fn };
        expect(sdk.spans()[index].attributes).to.include(names);
      }
      expect(logger.lines.map(({ fields }) => [fields.tool, fields.fn])).to.deep.equal(calls);
      const counts = {};
      for (const [tool] of calls) counts[tool] = (counts[tool] ?? 0) + 1;
      expect(await sdk.counts("bridge.tool.calls")).to.deep.equal(counts);
      expect(await sdk.counts("bridge.tool.duration")).to.deep.equal(counts);
    });
  }

  it("names its scope, unit and attributes, and marks no error on success", async () => {
    const sdk = startSdk();
    await run("with shop\no <- shop", {
      blocks: "tool shop from echo {\n.v = 1\n}",
      tools: { echo },
    });
    const [span] = sdk.spans();
    expect(span.instrumentationScope.name).to.equal("@stackables/bridge");
    expect(span.status.code).to.equal(SpanStatusCode.UNSET);
    const duration = await sdk.metric("bridge.tool.duration");
    expect(duration.descriptor.unit).to.equal("ms");
    const names = { "bridge.tool.name": "shop", "bridge.tool.fn": "echo" };
    const place = { "bridge.name": "Query.q", "bridge.tool.handle": "shop" };
    expect(duration.dataPoints[0].attributes).to.deep.equal(names);
    expect(span.attributes).to.deep.equal({ ...names, ...place });
    expect(await sdk.counts("bridge.tool.errors")).to.deep.equal({});
  });

  const error = Object.assign(new RangeError("boom"), { code: 7 });
  const exception = {
    "exception.type": "RangeError",
    "exception.message": "boom",
    "exception.stacktrace": error.stack,
  };
  const throwAtOnce = () => {
    throw error;
  };
  for (const [how, t, recorded] of [
    ["rejects", () => Promise.reject(error), exception],
    ["throws at once", throwAtOnce, exception],
    ["rejects with a string", () => Promise.reject("boom"), { "exception.message": "boom" }],
  ]) {
    it(`records the failure of a tool that ${how}`, async () => {
      const sdk = startSdk();
      await rejection(run(CALL_T, { tools: { t } }));
      const [{ status, events }] = sdk.spans();
      expect(status).to.deep.equal({ code: SpanStatusCode.ERROR, message: "boom" });
      expect(events.map(({ name, attributes }) => [name, attributes])).to.deep.equal([
        ["exception", recorded],
      ]);
      expect(await sdk.counts("bridge.tool.errors")).to.deep.equal({ t: 1 });
      expect(await sdk.counts("bridge.tool.calls")).to.deep.equal({ t: 1 });
    });
  }

  it("ends the span of a call that times out, once, though the tool answers later", async () => {
    const sdk = startSdk();
    let answer;
    const t = () => new Promise((resolve) => (answer = resolve));
    await rejection(run(CALL_T, { tools: { t }, toolTimeoutMs: 2 }));
    answer({});
    await turns();
    expect(sdk.spans().map(({ status }) => status.message)).to.deep.equal([
      'Tool "t" timed out after 2ms',
    ]);
    expect(await sdk.counts("bridge.tool.calls")).to.deep.equal({ t: 1 });
  });

  it("ends the spans of calls that an abort stops", async () => {
    const sdk = startSdk();
    const controller = new AbortController();
    const input = { list: [1, 2] };
    const running = run(perItem("t"), { input, tools: { t: never }, signal: controller.signal });
    await turns();
    expect(sdk.spans()).to.deep.equal([]);
    controller.abort();
    await rejection(running);
    const types = sdk.spans().map(({ events }) => events[0].attributes["exception.type"]);
    expect(types).to.deep.equal(["BridgeAbortError", "BridgeAbortError"]);
  });

  it("ends the span of a call that a panic stops", async () => {
    const sdk = startSdk();
    const body = 'with t\nwith echo\no.a <- t.v\no.b <- echo.v ?? panic "no"';
    await rejection(run(body, { tools: { t: never, echo } }));
    expect(sdk.spans().map((span) => [toolOf(span), span.status.code])).to.deep.equal([
      ["echo", SpanStatusCode.UNSET],
      ["t", SpanStatusCode.ERROR],
    ]);
  });

  it("puts every call under its own request's span, and never under an earlier call", async () => {
    const sdk = startSdk();
    const tools = {
      ...standInTools(),
      queued: withMetadata(async (input) => input, { concurrency: 1 }),
    };
    const body = `with slow\nslow.list <- i.list
      o <- slow.list[] as x {\nwith queued\nwith many\nqueued.v <- x\nmany.v <- queued.v\n.v <- many.v\n}`;
    const request = () =>
      trace.getTracer("spec").startActiveSpan("request", async (span) => {
        await run(body, { tools, input: { list: [1, 2] } });
        return span;
      });

    for (const parent of await Promise.all([request(), request()])) {
      const children = sdk
        .spans()
        .filter((span) => span.parentSpanContext?.spanId === idOf(parent));
      expect(children.map(toolOf)).to.deep.equal(["slow", "queued", "queued", "many"]);
    }
  });

  it("is the parent of a span that the tool opens after an await", async () => {
    const sdk = startSdk();
    const t = async () => {
      await turns();
      trace.getTracer("spec").startSpan("inner").end();
    };
    await run(CALL_T, { tools: { t } });
    const [inner, ours] = sdk.spans();
    expect([inner.name, ours.name]).to.deep.equal(["inner", "bridge.tool"]);
    expect(inner.parentSpanContext.spanId).to.equal(idOf(ours));
  });

  it("finds an SDK that is registered after a run, and one that replaces it", async () => {
    const call = () => run(CALL_T, { tools: { t: echo } });
    await call();
    const first = startSdk();
    await call();
    const second = startSdk();
    await call();
    await call();
    expect([first.spanTools(), second.spanTools()]).to.deep.equal([["t"], ["t", "t"]]);
    expect(await first.counts("bridge.tool.calls")).to.deep.equal({ t: 1 });
    expect(await second.counts("bridge.tool.calls")).to.deep.equal({ t: 2 });
  });

  it("works with spans alone, and with metrics alone", async () => {
    const tracing = startSdk({ withMetrics: false });
    await run(CALL_T, { tools: { t: echo } });
    const metering = startSdk({ withSpans: false });
    await run(CALL_T, { tools: { t: echo } });
    expect(tracing.spanTools()).to.deep.equal(["t"]);
    expect(await metering.counts("bridge.tool.calls")).to.deep.equal({ t: 1 });
  });

  it("keeps only the metrics of a tool with trace: false", async () => {
    const sdk = startSdk();
    const t = withMetadata(async () => ({}), { trace: false });
    const { traces } = await run(CALL_T, { tools: { t }, trace: "full" });
    expect([sdk.spans(), traces]).to.deep.equal([[], []]);
    expect(await sdk.counts("bridge.tool.calls")).to.deep.equal({ t: 1 });
  });
});
