import { expect } from "chai";
import { parseBridge } from "../../lib/core.js";
import { demandFor, plannerFor } from "../../lib/scheduler/plan/planner.js";
import { bridgeText, withMetadata } from "../support/engine.js";

describe("the plan cache", () => {
  function planWith() {
    const document = parseBridge(bridgeText("with t\n o.a <- t.a\n o.b <- t.b"));
    return (t, fields?) => {
      const planner = plannerFor(document, "Query.q");
      return planner.plan(planner.resolveTools({ t }), demandFor(fields), undefined);
    };
  }

  it("keeps the plan when the tools are new closures with the same metadata", () => {
    const plan = planWith();
    const make = () => withMetadata(() => ({}), { cost: 3, urlInputs: ["path"] });
    expect(plan(make())).to.equal(plan(make()));
  });

  it("plans again for other metadata or fields, and finds the earlier plan afterwards", () => {
    const plan = planWith();
    const first = plan(() => ({}));
    expect(plan(withMetadata(() => ({}), { sync: true }))).not.to.equal(first);
    expect(plan(() => ({}), ["a"])).not.to.equal(first);
    expect(plan(() => ({}))).to.equal(first);
  });

  it("forgets old plans when clients keep sending new selections", () => {
    const plan = planWith();
    const first = plan(() => ({}), ["a"]);
    for (let n = 0; n < 300; n++) plan(() => ({}), ["a", `unknown${n}`]);
    expect(plan(() => ({}), ["a"])).not.to.equal(first);
  });
});
