import { expect } from "chai";
import { stretchesOf } from "../../lib/tooling/playground/page/highlight.js";

describe("the playground's colours", () => {
  for (const [marked, style] of [
    ["«bridge» Query.q {", "keyword"],
    ["o = 1\n«undo» a <- b", "keyword"],
    ["o = 1\n«undo».a <- b", undefined],
    ["with «api»", "declared"],
    ["on «error» = null", "keyword"],
    ['{ «"a"»: 1 }', "key"],
    ["«.» <- r.id", "key"],
    ["o <- rows[].«id»", "key"],
    ["o <- m[«k»]", undefined],
    ["o <- { «id»: 1 }", "key"],
    ["o <- { a: [1],\n«null»:2 }", "key"],
    ["o <- [a, «t»:b]", undefined],
    ["o <- «join»(a)", "declared"],
    ["o <- std.arr.«sum»(a)", "declared"],
    ["o <- «not»(a)", "keyword"],
    ["o <- t(l[] as x, «n» { .v <- n })", undefined],
    ["o <- t(«a».b)", undefined],
    ["o <- t(a,\n«as».b <- c)", "key"],
    ["o <- t(p = «/a», q = 1)", "string"],
    ["o <- a catch «error».status", "keyword"],
    ["o <- a.«error»", "key"],
  ]) {
    it(`shows ${JSON.stringify(marked)} as ${style ?? "plain"}`, () => {
      const [start, end] = [marked.indexOf("«"), marked.indexOf("»") - 1];
      const found = stretchesOf(marked.replace(/[«»]/g, "")).find((it) => it.start === start);
      expect(found).to.deep.equal(style && { start, end, className: `token-${style}` });
    });
  }
});
