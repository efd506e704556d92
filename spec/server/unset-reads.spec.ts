import { expect } from "chai";
import { parseSources } from "../../lib/parser/index.js";
import { findUnsetReads } from "../../lib/server/unset-reads.js";
import { bridgeText } from "../support/engine.js";

describe("the variables that a bridge needs and lacks", () => {
  const cases = {
    "o.a <- context.env.X": ["X"],
    'o.a <- context.env["X"]': ["X"],
    'o.a <- "Bearer {context.env.X}" ?? "none"': ["X"],
    "o.a <- i.a ?? context.env.X": ["X"],
    'o.a <- context.env.X ?? throw "no key"': ["X"],
    "o.a <- context.env.Y ?? context.env.X": ["X"],
    "alias context.env as env\n o.a <- env.X": ["X"],
    "o.a <- i.list[] as it { .b <- context.env.X }": ["X"],
    'alias context.env.X as x\n o.a <- x ?? "d"\n o.b <- x': ["X"],
    "o.a <- context.env.SET": [],
    "o.a <- context.headers.X": [],
    'o.a <- context.env.X ?? "d"': [],
    'o.a <- context.env.X || "d"': [],
    'o.a <- context.env.X\n o.a = "d"': [],
    "o.a <- context.env.SET ?? context.env.X": [],
    'alias context.env.X as x\n o.a <- x ?? "d"': [],
    'o.a <- context.env.X ? "Bearer {context.env.X}" : null': [],
    'o.a <- context.env.X == "on"': [],
  };
  for (const [body, names] of Object.entries(cases)) {
    it(`are [${names}] in ${JSON.stringify(body)}`, () => {
      const text = bridgeText(`with context\n ${body}`);
      const graph = parseSources([{ text }]).operations["Query.q"];
      expect(findUnsetReads(graph, { SET: "1" }).map(({ name }) => name)).to.deep.equal(names);
    });
  }
});
