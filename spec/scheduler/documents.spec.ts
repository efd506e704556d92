import { expect } from "chai";
import {
  bridge,
  BridgeSyntaxError,
  executeBridge,
  mergeBridgeDocuments,
  parseBridge,
  parseBridgeDiagnostics,
  serializeBridge,
} from "../../lib/core.js";
import { standInTools } from "../support/cases.js";
import { bridgeText, onBothExecutors, rejection } from "../support/engine.js";

const shared = `version 1.5
const unit = {"name": "cm"}
tool ruler from picky { with const  .unit <- const.unit.name  on error = {"v": 0} }
define measure {
  with ruler memoize  with input as i  with output as o
  ruler.v <- i.in
  o <- "{ruler.v}{ruler.unit ?? i.fallback.unit}"
}`;
const main = bridgeText(
  "with measure\n o <- i.list[] as x { .v <- measure:x  alias kept <- x ?? continue }",
);
const expected = [{ v: "1cm" }, { v: "2cm" }];

onBothExecutors("documents", (_, executor) => {
  const execute = (document, list = [1, null, 2]) =>
    executeBridge({
      document,
      operation: "Query.q",
      input: { list },
      tools: standInTools(),
      executor,
    });
  const merged = () =>
    mergeBridgeDocuments(
      parseBridge(main, { filename: "main.bridge" }),
      parseBridge(shared, { filename: "shared.bridge" }),
    );
  const whole = () => parseBridge(`${shared}\n${main}`);
  const throughJson = (document) => JSON.parse(JSON.stringify(document));

  const ways = {
    parsed: whole,
    "merged, with names resolved across files": merged,
    "merged twice": () => mergeBridgeDocuments(parseBridge("const other = 1"), merged()),
    "sent through JSON": () => throughJson(whole()),
    "merged and sent through JSON": () => throughJson(merged()),
    "sent through JSON and merged": () =>
      mergeBridgeDocuments(...[shared, main].map((text) => throughJson(parseBridge(text)))),
    serialized: () => parseBridge(serializeBridge(whole())),
    "merged and serialized": () => parseBridge(serializeBridge(merged())),
    "parsed with diagnostics": () => parseBridgeDiagnostics(`${shared}\n${main}`).document,
  };
  for (const [title, make] of Object.entries(ways)) {
    it(`run when ${title}`, async () =>
      expect((await execute(make())).data).to.deep.equal(expected));
  }

  it("resolve to data, traces and a trace id", async () => {
    const result = await execute(whole());
    expect(result.traces).to.deep.equal([]);
    expect(result.executionTraceId).to.be.a("bigint");
  });

  it("are unchanged by merging and running", async () => {
    const document = parseBridge(main);
    const before = JSON.stringify(document);
    await execute(mergeBridgeDocuments(parseBridge(shared), document));
    expect(JSON.stringify(document)).to.equal(before);
  });

  it("name the file in which a wire failed", async () => {
    const error = await rejection(execute(throughJson(merged()), ["bad"]));
    expect([error.bridgeFilename, error.bridgeSource, error.bridgeLoc.startLine]).to.deep.equal([
      "shared.bridge",
      shared,
      7,
    ]);
  });
});

describe("mergeBridgeDocuments", () => {
  const merge = (one, two) => () =>
    mergeBridgeDocuments(
      parseBridge(one, { filename: "one.bridge" }),
      parseBridge(two, { filename: "two.bridge" }),
    );

  for (const block of [
    "const twin = 1",
    "tool twin from t",
    "define twin { }",
    "bridge Query.twin with t",
  ]) {
    it(`refuses a second ${block}`, () => {
      expect(merge(block, block))
        .to.throw(BridgeSyntaxError, /twin/)
        .with.property("message")
        .that.contains("two.bridge");
    });
  }

  it("refuses a cycle that spans files", () => {
    expect(merge("tool a from b", "tool b from a")).to.throw(/Circular dependency detected/);
  });
});

describe("parsing", () => {
  it("names the file, line and column of a syntax error", () => {
    const parse = () => parseBridge(bridgeText("o.a <- api.x"), { filename: "shop.bridge" });
    expect(parse).to.throw(BridgeSyntaxError, "shop.bridge:4:8");
  });

  it("parseBridgeDiagnostics lists every problem", () => {
    const { diagnostics } = parseBridgeDiagnostics(
      bridgeText("o.a <- one.x\n o.b <- two.x", "const c = ]"),
    );
    expect(diagnostics).to.have.length(3);
  });

  it("parseBridgeDiagnostics does not throw on any unfinished file", () => {
    for (let length = 0; length < shared.length; length++) {
      expect(parseBridgeDiagnostics(shared.slice(0, length)).diagnostics).to.be.an("array");
    }
  });

  it("the bridge tag removes common indentation and fills in values", () => {
    const text = bridge`
      bridge Query.q {
        with output as o

        o.a = ${1}
      }
    `;
    expect(text.trim()).to.equal("bridge Query.q {\n  with output as o\n\n  o.a = 1\n}");
  });
});
