import { expect } from "chai";
import { prune } from "../../lib/graph/passes/prune.js";
import { selectionOf } from "../../lib/graph/selection.js";
import { callsOf, graphOfBody } from "./support.js";

const callsFor = (graph, ...fields) => callsOf(prune(graph, selectionOf(fields))).sort();

describe("prune", () => {
  it("keeps what a field needs, however far back, and nothing else", () => {
    const graph = graphOfBody(
      "with a with b with c with unread  b.x <- a.x  o.b <- b.x  o.c <- c.x",
    );
    expect(callsFor(graph, "b")).to.deep.equal(["a", "b"]);
    expect(callsFor(graph, "unknown")).to.deep.equal([]);
    expect(callsFor(graph)).to.deep.equal(["a", "b", "c"]);
  });

  it("gets through aliases that each double the paths into the one before", () => {
    const links = Array.from(
      { length: 60 },
      (_, n) => `alias a${n + 1} <- a${n}.x ?? a${n}.y ?? a${n}`,
    );
    const graph = graphOfBody(
      `with t with u  alias a0 <- { x: t, w: u }  ${links.join("  ")}  o.v <- a60.z`,
    );
    expect(callsFor(graph)).to.deep.equal(["t"]);
  });

  it("keeps every branch and fallback of a field", () => {
    const graph = graphOfBody("with a with b with c with d  o.x <- (a.x ? b.x : c.x) catch d.x");
    expect(callsFor(graph, "x")).to.deep.equal(["a", "b", "c", "d"]);
  });

  it("keeps a spread, since any field may come from it", () => {
    const graph = graphOfBody("with a with b  o { ... <- a  .y <- b.y }");
    expect(callsFor(graph, "x")).to.deep.equal(["a"]);
  });

  it("carries a selection through an alias, a fallback, a loop and a define", () => {
    const graph = graphOfBody(
      "alias rows <- i.list[] as x { with pair  .pair <- pair }  o.rows <- rows ?? []",
      "define pair { with a with b with output as o  o.a <- a.x  o.b <- b.x }",
    );
    expect(callsFor(graph, "rows.pair.b")).to.deep.equal(["b"]);
  });

  it("gives a call all of its input", () => {
    const graph = graphOfBody("with a with b with c  c.p <- a.x  c.q <- b.x  o <- c");
    expect(callsFor(graph, "p")).to.deep.equal(["a", "b", "c"]);
  });

  it("keeps forced handles and guards", () => {
    const graph = graphOfBody(`with audit  force audit
      o.rows <- i.list[] as x { with check with b  .id <- x  .ok <- check.ok || continue  .b <- b.x }`);
    expect(callsFor(graph, "rows.id")).to.deep.equal(["audit", "check"]);
    expect(callsFor(graph, "other")).to.deep.equal(["audit"]);
  });

  it("leaves the graph as it was", () => {
    const graph = graphOfBody("o.a <- i.a  o.rows <- i.list[] as x { .a <- x.a  .b <- x.b }");
    const before = structuredClone(graph);
    prune(graph, selectionOf(["rows.a"]));
    expect(graph).to.deep.equal(before);
  });
});
