import { expect } from "chai";
import fc from "fast-check";
import { parseBridgeDiagnostics } from "../../lib/parser/index.js";
import { inBridge, problemsIn } from "./support.js";

const placesIn = (text) => problemsIn(text).map(({ line, culprit }) => `${line}: ${culprit}`);

describe("recovery", () => {
  it("reports mistakes of syntax and of meaning in one pass, in order", () => {
    const text =
      inBridge(
        "o.a <- nobody.a",
        "o.b <-",
        "o.c -> i.c",
        "o.d <- i.list[] as x {",
        "  .a <- x.a +",
        "  .b <- 'b'",
        "}",
        "api.x <- api.y",
      ) + "tool t fn\nconst c = [1 2]";
    expect(placesIn(text)).to.deep.equal([
      "5: nobody",
      "6: <-",
      "7: ->",
      "9: +",
      "10: 'b'",
      "12: api.x <- api.y",
      "15: fn",
      "16: 2",
    ]);
  });

  const toldOnce = {
    "a misspelled with": ["wiht geo as g", "o.a <- g.a"],
    "a with that lacks its as": ["with geo g", "o.a <- g.a"],
    "a with that has a bad version": ["with maps.geo@latest", "o.a <- geo.a"],
    "a broken alias": ["alias a = i.a", "o.a <- a"],
    "a let": ["let a = i.a", "o.a <- a"],
    "an expression over several lines": ["o.a <- i.a && i.b", "? 1", ": i.c", "catch 2"],
    "a list over several lines": ["o.a = [x,", '"b",', "c,", "3", "]"],
    "a loop without its variable": ["o.a <- i.list[] {", ".a <- x.a", "}"],
    "an unclosed string before another string": ['o.a <- "one', 'o.b <- "two"'],
    "a tool block inside a bridge": ["tool t from fn {", ".a = 1", "}"],
  };
  for (const [mistake, lines] of Object.entries(toldOnce)) {
    it(`tells ${mistake} once, and reads on`, () => {
      const problems = problemsIn(inBridge(...lines, "o.y <- nobody"));
      expect(problems.map(({ line }) => line)).to.deep.equal([5, 5 + lines.length]);
    });
  }

  it("ends an unclosed body at the next block, and keeps both", () => {
    const text = "bridge Query.a {\n  with output as o\n\nbridge Query.b with api";
    expect(placesIn(text)).to.deep.equal(["1: {"]);
    expect(parseBridgeDiagnostics(text).document.operations).to.have.keys("Query.a", "Query.b");
  });

  it("tells a define's mistake once, whether it is used twice or never", () => {
    const define = "define d { with output as o  o.a <- nobody }\n";
    expect(placesIn(define)).to.deep.equal(["1: nobody"]);
    expect(placesIn(define + inBridge("with d as a", "with d as b"))).to.deep.equal(["1: nobody"]);
  });

  it("gives places inside the text, and does not throw, wherever a file is damaged", () => {
    const sound =
      inBridge("with d", 'o.a <- d:i.l[] as x { .a <- "{x?.a}" ?? continue  .b = [1, {"c": 2}] }') +
      "tool api from fn { on error = null }\ndefine d { with input as i with output as o o <- i.in }";
    expect(placesIn(sound)).to.deep.equal([]);
    const junk = fc.constantFrom("", ...'{}[]()".:?#\n', " as ", "\nwith ", "\ntool t", "/*");
    const property = fc.property(fc.nat(sound.length), fc.nat(12), junk, (at, cut, inserted) => {
      const text = sound.slice(0, at) + inserted + sound.slice(at + cut);
      for (const { line } of problemsIn(text)) {
        expect(line).to.be.within(1, text.split("\n").length);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});
