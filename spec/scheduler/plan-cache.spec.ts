import { expect } from "chai";
import { parseBridge } from "../../lib/core.js";
import { plannerFor } from "../../lib/scheduler/plan/planner.js";
import { bridgeText, withMetadata } from "../support/engine.js";

const FIELDS = [..."abcdefghijk"];

describe("the plan cache", () => {
  function planWith() {
    const wires = FIELDS.map((field) => `o.${field} <- t.${field}`).join("\n");
    const document = parseBridge(bridgeText(`with t\n ${wires}`));
    return (t, fields?) => {
      const planner = plannerFor(document, "Query.q");
      return planner.plansFor(planner.resolveTools({ t }), {}).planForFields(fields);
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

  it("has one plan for all selections that leave the same wires", () => {
    const plan = planWith();
    expect(plan(() => ({}), ["a.x", "unknown"])).to.equal(plan(() => ({}), ["a.y"]));
  });

  it("forgets old plans when clients keep sending new selections", () => {
    const plan = planWith();
    const first = plan(() => ({}), ["a"]);
    for (let bits = 2; bits < 2 ** FIELDS.length; bits++) {
      plan(
        () => ({}),
        FIELDS.filter((_, index) => bits & (1 << index)),
      );
    }
    expect(plan(() => ({}), ["a"])).not.to.equal(first);
  });
});
