import { inspect } from "node:util";
import { expect } from "chai";
import { BridgePanicError, BridgeRuntimeError, formatBridgeError } from "../../lib/core.js";
import { standInTools } from "../support/cases.js";
import { bridgeText, onBothExecutors, rejection } from "../support/engine.js";

onBothExecutors("errors", (run) => {
  const failure = (body, options) => rejection(run(body, { tools: standInTools(), ...options }));

  for (const thrown of [new TypeError("boom"), "boom", { message: "boom" }]) {
    it(`keep the message and the cause of a thrown ${thrown.constructor.name}`, async () => {
      const error = await failure("with t\n o.a <- t.v", {
        tools: { t: () => Promise.reject(thrown) },
      });
      expect(error).to.be.instanceOf(BridgeRuntimeError);
      expect(error).to.include({ name: "BridgeRuntimeError", message: "boom", cause: thrown });
    });
  }

  // Each row is a body, and the text that its error points at.
  const places = [
    ["o.a <- 1 + i.user.name", "i.user.name"],
    ["with fail as f\n o.a <- i.no ?? f.body.text ?? 1", "f.body.text"],
    ["with fail as f\n with echo as t\n t.v <- f.token\n o.a <- t.v", "f.token"],
    ["with fail as f\n o.a <- f.one catch 1\n o.b <- f.two", "f.two"],
    ["with fail as f\n with echo as t\n o.a <- t:f:i.s", "f:i.s"],
    ["alias name <- i.user.name\n o.a <- name", "i.user.name"],
    ['o.a <- "\\n\\u00e9 {i.user.name}!"', "i.user.name"],
    ['o.a <- i.no ?? throw "no"', 'throw "no"'],
    ['o.a <- i.no ?? panic "halt"', 'panic "halt"'],
    ["o.a <- ([1])[] as x {\r\n\t.v <- x.y }", "x.y"],
    ["with absent\n o.a <- absent.v", "absent.v"],
    ["with d\n o.a <- d.v", "input.a.b"],
    ["with child\n o.a <- child.v", "context.a.b"],
  ];
  const blocks = `define d { with input  with output  output.v <- input.a.b }
    tool child from echo { with context  .v <- context.a.b }`;

  for (const [body, expected] of places) {
    it(`point at ${expected} in ${JSON.stringify(body)}`, async () => {
      const { startLine, startColumn, endLine, endColumn } = (await failure(body, { blocks }))
        .bridgeLoc;
      const line = bridgeText(body, blocks).split("\n")[startLine - 1];
      expect([line.slice(startColumn - 1, endColumn), endLine]).to.deep.equal([
        expected,
        startLine,
      ]);
    });
  }

  it("a panic is a class of its own", async () => {
    const error = await failure('o.a <- i.no ?? panic "halt"');
    expect(error).to.be.instanceOf(BridgePanicError);
    expect(error).to.include({ name: "BridgePanicError", message: "halt" });
  });

  const kinds = {
    "a failure": ["o.a <- i.no.v", {}],
    "a panic": ['o.a <- i.no ?? panic "halt"', {}],
    "an abort": ["o.a = 1", { signal: AbortSignal.abort() }],
  };
  for (const [title, [body, options]] of Object.entries(kinds)) {
    it(`${title} carries the source without printing it`, async () => {
      const error = await failure(body, { blocks: 'const key = "s3cret"', ...options });
      expect(error.bridgeSource).to.contain("s3cret");
      expect(error.bridgeFilename).to.equal("test.bridge");
      expect(error.traces).to.deep.equal([]);
      expect(error.executionTraceId).to.be.a("bigint");
      for (const shown of [inspect(error, { depth: 9 }), JSON.stringify(error), error.stack]) {
        expect(shown).not.to.contain("s3cret");
      }
    });
  }

  it("formatBridgeError shows the message, the place and the line", async () => {
    const error = await failure("with fail as f\no.a <- f.body");
    expect(formatBridgeError(error).split("\n")).to.deep.equal([
      "Bridge Execution Error: boom",
      " --> test.bridge:5:8",
      "  |",
      "5 | o.a <- f.body",
      "  |        ^^^^^^",
    ]);
  });

  it("formatBridgeError takes another filename and source", async () => {
    const error = await failure("o.a <- i.no.v");
    const text = formatBridgeError(error, {
      filename: "other.bridge",
      source: "\n\n\no.z <- i.no.v",
    });
    expect(text).to.contain("--> other.bridge:4:8").and.to.contain("o.z <- i.no.v");
  });
});

describe("formatBridgeError without a place", () => {
  it("gives the message", () => {
    expect(formatBridgeError(new Error("plain")))
      .to.contain("plain")
      .and.not.to.contain("-->");
    expect(formatBridgeError("text")).to.contain("text");
  });
});
