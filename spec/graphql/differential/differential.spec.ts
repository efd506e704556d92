import { expect } from "chai";
import fc from "fast-check";
import { execute, version } from "graphql";
import { inspect } from "node:util";
import { executeGraphQL, stringifyResult } from "../../../lib/graphql/execute/index.js";
import { expectSameBehaviour, expectSameJson, expectSameResult } from "./compare.js";
import { Dice, Rolls } from "./dice.js";
import { FEATURES, featuresOf } from "./features.js";
import { observe } from "./observe.js";
import { generateOperation, type Operation } from "./operation.js";
import { generateService, type Service } from "./service.js";

const operations = Number(process.env.DIFFERENTIAL_RUNS ?? 300);
const seed = Number(process.env.DIFFERENTIAL_SEED ?? 1);

/** They share a schema, and so whatever an executor keeps for it. */
const OPERATIONS_PER_SCHEMA = 4;
/** Each feature must come up in at least one operation of this many. */
const RAREST = 300;
const SHRINKING_MS = 20_000;

const scenarios = fc.record({
  operationRolls: fc.tuple(...Array(OPERATIONS_PER_SCHEMA).fill(new Rolls(512))),
  serviceRolls: new Rolls(1024),
  dataSeed: fc.noShrink(fc.nat()),
});

/** Resolves to the features that came up. */
async function check(service: Service, operation: Operation, dataSeed: number) {
  const features = new Set(operation.features);
  for (const [index, variables] of operation.variableSets.entries()) {
    const request = [service, operation, variables, `${dataSeed}/${index}`] as const;
    const theirs = await observe(execute, ...request);
    let ours;
    try {
      ours = await observe(executeGraphQL, ...request);
      expectSameResult(ours.result, theirs.result, theirs.args);
      expectSameJson(stringifyResult(ours.result, ours.args), ours, theirs);
      expectSameBehaviour(ours, theirs);
    } catch (cause) {
      const details = {
        variables,
        expected: cause.expected,
        actual: cause.actual,
        graphqlJs: JSON.stringify(theirs.result),
        executeGraphQL: JSON.stringify(ours?.result),
      };
      const parts = [service.description, operation.text, inspect(details), cause.message];
      throw new Error(parts.join("\n\n"), { cause });
    }
    for (const feature of featuresOf(theirs)) features.add(feature);
  }
  return features;
}

describe("executeGraphQL on generated schemas", () => {
  it(`agrees with graphql-js ${version} (${operations} operations, seed ${seed})`, async function () {
    this.timeout(60_000 + operations * 200);
    const counts = new Map(FEATURES.map((feature) => [feature, 0]));
    let stopShrinkingAt = Infinity;

    const property = fc.asyncProperty(scenarios, async (scenario) => {
      if (Date.now() > stopShrinkingAt) return;
      try {
        const service = generateService(Dice.following(scenario.serviceRolls));
        for (const rolled of scenario.operationRolls) {
          const operation = generateOperation(service.schema, Dice.following(rolled));
          for (const feature of await check(service, operation, scenario.dataSeed)) {
            if (counts.has(feature)) counts.set(feature, counts.get(feature) + 1);
          }
        }
      } catch (error) {
        stopShrinkingAt = Math.min(stopShrinkingAt, Date.now() + SHRINKING_MS);
        throw error;
      }
    });
    const numRuns = Math.ceil(operations / OPERATIONS_PER_SCHEMA);
    const { failed, errorInstance } = await fc.check(property, { numRuns, seed });
    if (failed) throw errorInstance;

    const rare = FEATURES.filter((feature) => counts.get(feature) < operations / RAREST);
    expect(rare, "what the generator hardly reaches").to.deep.equal([]);
  });
});
