import { Console } from "node:console";
import { PassThrough } from "node:stream";
import { expect } from "chai";
import { pino } from "pino";
import { standInTools } from "../support/cases.js";
import { turns } from "../support/control.js";
import { never, onBothExecutors, rejection, withMetadata } from "../support/engine.js";
import { CALL_T, listLogger } from "./support.js";

const FAIL_THEN_ECHO = "with fail\nwith echo\necho.v = 1\no.v <- fail.v catch echo.v";

onBothExecutors("the logger", (run) => {
  const failThenEcho = (logger) => run(FAIL_THEN_ECHO, { logger, tools: standInTools() });

  it("gives pino structured lines", async () => {
    const lines = [];
    await failThenEcho(pino({ level: "debug" }, { write: (line) => lines.push(JSON.parse(line)) }));
    expect(lines).to.have.length(2);
    expect(lines[0]).to.include({
      level: 50,
      msg: "[bridge] tool failed",
      tool: "fail",
      fn: "fail",
      err: "boom",
    });
    expect(lines[1]).to.include({
      level: 20,
      msg: "[bridge] tool completed",
      tool: "echo",
      fn: "echo",
    });
    expect(lines[1].durationMs).to.be.at.least(0);
  });

  it("logs a call that an abort stops at debug, not as the tool's failure", async () => {
    const lines = [];
    const logger = pino({ level: "debug" }, { write: (line) => lines.push(JSON.parse(line)) });
    const caller = new AbortController();
    const running = run("with t\no.v <- t.v", {
      logger,
      tools: { t: never },
      signal: caller.signal,
    });
    caller.abort();
    await rejection(running);
    expect(lines.map(({ level, msg }) => [level, msg])).to.deep.equal([
      [20, "[bridge] tool stopped"],
    ]);
  });

  it("writes to a console", async () => {
    const [stdout, stderr] = [new PassThrough(), new PassThrough()];
    await failThenEcho(new Console({ stdout, stderr }));
    expect(String(stdout.read())).to.match(/tool: 'echo'.*\[bridge\] tool completed/s);
    expect(String(stderr.read())).to.match(/err: 'boom'.*\[bridge\] tool failed/s);
  });

  for (const [log, expected] of [
    [undefined, ["debug", "error"]],
    [true, ["info", "error"]],
    [false, []],
    [{ execution: "info" }, ["info", "error"]],
    [{ execution: false }, ["error"]],
    [{ errors: "warn" }, ["debug", "warn"]],
    [{ errors: false }, ["debug"]],
  ]) {
    it(`logs a success and a failure at [${expected}] with log: ${JSON.stringify(log)}`, async () => {
      const logger = listLogger();
      const t = withMetadata(async ({ bad }) => (bad ? Promise.reject(new Error("no")) : {}), {
        log,
      });
      for (const bad of [false, true]) {
        await run(CALL_T, { logger, tools: { t }, input: { bad }, partialSuccess: true });
      }
      expect(logger.lines.map(({ level }) => level)).to.deep.equal(expected);
    });
  }

  const broken = () => {
    throw new Error("The disk is full");
  };
  for (const [fault, method] of [
    ["throws", broken],
    ["rejects", async () => broken()],
    ["has no methods", undefined],
  ]) {
    it(`answers although the logger ${fault}`, async () => {
      const logger = { debug: method, info: method, warn: method, error: method };
      const t = (input, context) => {
        context.logger.info({}, "working");
        return { v: 1 };
      };
      const body = "with t\nwith fail\no.a <- fail.v catch t.v\no.b <- i.list.name ?? 2";
      const { data } = await run(body, {
        logger,
        input: { list: [] },
        tools: { ...standInTools(), t },
      });
      await turns();
      expect(data).to.deep.equal({ a: 1, b: 2 });
    });
  }

  it("uses the methods that a partial logger has", async () => {
    const { error, lines } = listLogger();
    await failThenEcho({ error });
    expect(lines.map(({ message }) => message)).to.deep.equal(["[bridge] tool failed"]);
  });

  it("warns of a field read from an array, once per place and request", async () => {
    const logger = listLogger();
    const body =
      "o <- i.rows[] as row {\n.a <- row.name\n.b <- row.name\n.c <- row.length\n.d <- row[0]\n}";
    const request = () => run(body, { logger, input: { rows: [[1], [2], [3]] } });
    await request();
    await request();
    const places = ["test.bridge:5:7", "test.bridge:6:7"];
    expect(logger.lines.map(({ fields }) => fields.place)).to.deep.equal([...places, ...places]);
    expect(logger.lines[0].level).to.equal("warn");
    expect(logger.lines[0].message).to.include('"name" was read from an array');
  });
});
