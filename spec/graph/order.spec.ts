import { expect } from "chai";
import fc from "fast-check";
import { orderNodes } from "../../lib/graph/order.js";
import { MAX_CHAIN } from "../../lib/base/limits.js";
import { callsOf, graphOfBody } from "./support.js";

/** A graph of aliases, in which node n reads the nodes `reads[n]`. */
function graphReading(reads) {
  const nodes = reads.map((ids) => {
    const items = ids.map((node) => ({ kind: "node", node }));
    return { kind: "value", role: "alias", value: { kind: "list", items } };
  });
  return { nodes, scopes: [] };
}

const chain = (length) => Array.from({ length }, (_, id) => (id === 0 ? [] : [id - 1]));

describe("orderNodes", () => {
  it("orders a diamond that is written backwards", () => {
    const calls = callsOf(
      graphOfBody(`with join with left with right with top
        o.x <- join.x  join.l <- left.x  join.r <- right.x  left.x <- top.x  right.x <- top.x`),
    );
    expect([calls[0], calls[3]]).to.deep.equal(["top", "join"]);
  });

  it("puts a loop between the call that gives its list and the call that reads it", () => {
    const graph = graphOfBody(`with save with list
      save.rows <- list.ids[] as id { with detail  detail.id <- id  .name <- detail.name }`);
    expect(callsOf(graph)).to.deep.equal(["list", "detail", "save"]);
  });

  it("gives each cycle as a path, without its tail or a detour", () => {
    const { cycles } = orderNodes(graphReading([[1], [2, 3], [3], [1], [4]]));
    expect(cycles).to.have.deep.members([[1, 3], [4]]);
  });

  it("gives any graph either a valid order or real cycles", () => {
    const reads = fc.array(fc.nat(7), { maxLength: 2, size: "xsmall" });
    const graphs = fc.tuple(fc.array(reads, { minLength: 8, maxLength: 8 }), fc.boolean());
    const property = fc.property(graphs, ([given, acyclic]) => {
      const edges = given.map((ids, id) => ids.filter((other) => !acyclic || other > id));
      const { order, cycles } = orderNodes(graphReading(edges));
      if (acyclic || order) {
        expect(order).to.have.members([...edges.keys()]);
        order.forEach((id, at) => expect(order.slice(0, at)).to.include.members(edges[id]));
        return;
      }
      expect(cycles).not.to.be.empty;
      for (const cycle of cycles) {
        cycle.forEach((id, at) => expect(edges[id]).to.include(cycle[(at + 1) % cycle.length]));
      }
    });
    fc.assert(property, { seed: 1 });
  });

  it("takes a chain up to the limit, and names the node that passes it", () => {
    expect(orderNodes(graphReading(chain(MAX_CHAIN))).kind).to.equal("ordered");
    expect(orderNodes(graphReading(chain(MAX_CHAIN + 1)))).to.deep.equal({
      kind: "tooLong",
      at: MAX_CHAIN,
    });
  });

  it("refuses a chain that would fill the stack", () => {
    const forwards = Array.from({ length: 20_000 }, (_, id) => (id < 19_999 ? [id + 1] : []));
    expect(orderNodes(graphReading(forwards)).kind).to.equal("tooLong");
  });
});
