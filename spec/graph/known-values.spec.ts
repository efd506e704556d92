import { expect } from "chai";
import { methodOf } from "../../lib/graph/passes/known-values.js";
import { graphOfBody } from "./support.js";

describe("methodOf", () => {
  function methodBehindSpreads(levels) {
    const handles = Array.from({ length: levels }, (_, n) => {
      return `with twice as d${n + 1}  d${n + 1}.v <- d${n}`;
    });
    const graph = graphOfBody(
      `with api  alias d0 <- { a: 1 }  ${handles.join("\n")}  api <- d${levels}`,
      "define twice { with input as i  ... <- i.v  ... <- i.v }",
    );
    const { input } = graph.nodes.find(({ kind }) => kind === "call");
    return methodOf({ graph, constants: {} }, input);
  }

  it("looks through spreads", () => {
    expect(methodBehindSpreads(5)).to.equal("GET");
  });

  it("leaves it to the run where spreads double at every level", () => {
    expect(methodBehindSpreads(20)).to.be.undefined;
  });
});
