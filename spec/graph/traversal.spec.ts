import { expect } from "chai";
import { buildTraversalManifest, decodeExecutionTrace, parseBridge } from "../../lib/core.js";
import { standInTools } from "../support/cases.js";
import { bridgeText, onBothExecutors, rejection } from "../support/engine.js";

const manifestOf = (body, blocks) =>
  buildTraversalManifest(
    parseBridge(bridgeText(body, blocks), { filename: "test.bridge" }),
    "Query.q",
  );
const summary = (entries) => entries.map(({ kind, description }) => `${kind} ${description}`);

describe("buildTraversalManifest", () => {
  it("lists each branch with its bit, text and place", () => {
    const entry = (bitIndex, kind, description, startColumn) => {
      const loc = { startLine: 4, startColumn, endLine: 4, endColumn: startColumn + 2 };
      return { bitIndex, kind, description, filename: "test.bridge", loc };
    };
    expect(manifestOf("o.v <- i.c ? i.a : i.b")).to.deep.equal([
      entry(0, "then", "i.a", 14),
      entry(1, "else", "i.b", 20),
    ]);
  });

  it("names the operations that exist when given another", () => {
    expect(() => buildTraversalManifest(parseBridge(bridgeText("o.v = 1")), "Query.x")).to.throw(
      /Query\.q/,
    );
  });
});

onBothExecutors("executionTraceId", (run) => {
  const taken = async (body, input, blocks) => {
    const { executionTraceId } = await run(body, { input, blocks, tools: standInTools() });
    return decodeExecutionTrace(manifestOf(body, blocks), executionTraceId);
  };

  for (const [body, input, expected] of [
    ["o.v <- i.a || i.b", { a: 1 }, ["primary i.a"]],
    ["o.v <- i.a ?? i.b ?? i.c", { c: 1 }, ["fallback i.b", "fallback i.c"]],
    ["o.v <- i.c ? i.a : i.b", { c: true }, ["then i.a"]],
    ["o.v <- i.c ? i.a : i.b", { c: false }, ["else i.b"]],
    ["o <- i.list[] as x {\n.v <- x ? i.a : i.b\n}", { list: [0, 1, 1] }, ["then i.a", "else i.b"]],
  ]) {
    it(`decodes to ${expected.join(" and ")} for ${JSON.stringify(input)}`, async () => {
      expect(summary(await taken(body, input))).to.have.members(expected);
    });
  }

  const MANY_FIELDS = Array.from({ length: 40 }, (_, index) => `.f${index} <- x`).join("\n");
  for (const [shape, fields] of [
    ["flat", ".v <- x ? i.a : i.b"],
    ["nested", ".v.w <- x ? i.a : i.b"],
    ["wide", `${MANY_FIELDS}\n.v <- x ? i.a : i.b`],
  ]) {
    for (const exit of ["continue", "break"]) {
      it(`takes no branch after a ${exit} in a ${shape} row`, async () => {
        const body = `o <- i.list[] as x {\n.g <- x || ${exit}\n${fields}\n}`;
        const expected = ["primary x", `fallback ${exit}`, "then i.a"];
        expect(summary(await taken(body, { list: [1, 0] }))).to.have.members(expected);
      });
    }
  }

  for (const [kind, body, when, unless] of [
    ["catch", "with picky\npicky.v <- i.v\no.v <- picky.v catch 0", { v: "bad" }, { v: 1 }],
    ["empty-loop", "o <- i.list[] as x {\n.v <- x\n}", { list: [] }, { list: [1] }],
  ]) {
    it(`has a bit for ${kind}`, async () => {
      expect((await taken(body, when)).map((entry) => entry.kind)).to.include(kind);
      expect((await taken(body, unless)).map((entry) => entry.kind)).not.to.include(kind);
    });
  }

  it("gives all the uses of a define the same bits", async () => {
    const blocks = "define d {\nwith input as i\nwith output as o\no.v <- i.c ? 1 : 2\n}";
    const body = "with d as a\nwith d as b\na.c = true\nb.c = false\no.a <- a.v\no.b <- b.v";
    expect(manifestOf(body, blocks)).to.have.length(2);
    expect(summary(await taken(body, {}, blocks))).to.have.members(["then 1", "else 2"]);
  });

  it("holds 200 branches, as a bigint or as its digits", async () => {
    const flags = Array.from({ length: 100 }, (_, index) => index % 3 === 0);
    const body = flags.map((_, n) => `o.v${n} <- i.flags[${n}] ? ${n} : ${n}`).join("\n");
    const expected = flags.map((flag, n) => `${flag ? "then" : "else"} ${n}`);
    const { executionTraceId } = await run(body, { input: { flags } });
    for (const id of [executionTraceId, String(executionTraceId)]) {
      expect(summary(decodeExecutionTrace(manifestOf(body), id))).to.have.members(expected);
    }
  });

  it("is on an error", async () => {
    const body = "with fail\no.v <- i.c ? fail.v : 0";
    const error = await rejection(run(body, { input: { c: true }, tools: standInTools() }));
    expect(summary(decodeExecutionTrace(manifestOf(body), error.executionTraceId))).to.deep.equal([
      "then fail.v",
    ]);
  });
});
