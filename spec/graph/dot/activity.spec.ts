import { instance } from "@viz-js/viz";
import { expect } from "chai";
import { executeBridge, toDot } from "../../../lib/core.js";
import { draw } from "../../../lib/graph/dot/draw.js";
import { documentOf } from "../support.js";

const tools = {
  list: () => [1, 2, 3],
  echo: (input) => input.in,
  broken: () => Promise.reject(new Error('<b>"down" at https://me:hunter2@example.com')),
};

describe("toDot with traces", () => {
  const document = documentOf(`with list  with broken  with echo as spare
    o.a <- broken catch 1  o.b <- list ?? spare
    o.c <- list[] as n { with echo as each  each.in <- n  .n <- each }`);
  let viz, traces;
  before(async () => {
    viz = await instance();
    ({ traces } = await executeBridge({ document, operation: "Query.q", tools, trace: "basic" }));
  });

  /** The classes and texts that Graphviz gives each call, by its title. */
  function callsWith(traces) {
    const { output, errors } = viz.render(toDot(document, { traces }), { format: "json" });
    expect(errors).to.deep.equal([]);
    const calls = JSON.parse(output).objects.filter((it) => it.class?.startsWith("call"));
    return Object.fromEntries(
      calls.map((it) => {
        const [title, ...texts] = it._ldraw_.filter(({ op }) => op === "T").map(({ text }) => text);
        return [title, `${it.class}: ${texts.join(" ")}`];
      }),
    );
  }

  it("marks what ran, how often and what failed", () => {
    const { list, each, broken, spare } = callsWith(traces);
    expect(list).to.match(/^call ran: 1 call, [\d.]+ m?s$/);
    expect(each).to.match(/^call ran: echo 3 calls/);
    expect(broken).to.match(/^call failed: .*1 failed <b>"down" at https:\/\/\*\*\*@/);
    expect(spare).to.equal("call idle unused: echo no call traced");
  });

  it("tells the keys of a bulk call, and the pages that it took", () => {
    const { list } = callsWith(traces.map((trace) => ({ ...trace, batchSize: 7, pages: 3 })));
    expect(list).to.match(/s batch of 7 keys, 3 pages$/);
  });

  it("does not guess between nodes that a copied trace fits", () => {
    const { list, each, spare } = callsWith(JSON.parse(JSON.stringify(traces)));
    expect(list).to.match(/^call ran: 1 call/);
    for (const call of [each, spare]) {
      expect(call).to.match(/^call uncertain: echo may have run all uses of echo: 3 calls/);
    }
  });
});

describe("the drawing of a pipe into a define", () => {
  function contentsWith(statement) {
    const document = documentOf(
      "with noted  o.a <- noted:i.a",
      `define noted { with input as i  with echo  with output as o
         echo.in <- i.in  o.value <- echo  ${statement} }`,
    );
    const { boxes, arrows } = draw(document, document.operations["Query.q"], []);
    const titleOf = ({ box }) => boxes.find(({ id }) => id === box).title;
    return [
      ...boxes.map(({ title, rows }) => `${title}: ${rows.map(({ text }) => text)}`),
      ...arrows.map(({ from, to, paths }) => `${titleOf(from)} -${paths}-> ${titleOf(to)}`),
    ];
  }

  it("shows no loop when the define holds a force", () => {
    expect(contentsWith("force echo")).to.have.members(contentsWith(""));
  });
});
