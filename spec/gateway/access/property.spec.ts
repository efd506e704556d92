import { expect } from "chai";
import fc from "fast-check";
import { buildSchema, parse } from "graphql";
import { expectedAnswer, neededCalls } from "./oracle.js";
import { ask, bearer, DENIED, gatewayOf, ISSUER, useGatewayFolder } from "./support.js";
import { bridgesOf, schemaOf, worlds } from "./worlds.js";

const RUNS = Number(process.env.ACCESS_RUNS ?? 60);
const SEED = Number(process.env.ACCESS_SEED ?? 1);

const authFromHeader = ({ headers }) => ({ auth: JSON.parse(headers["x-claims"] ?? "null") });

async function headersOf({ hasIssuer }, claims) {
  if (!claims) return {};
  return hasIssuer ? bearer(claims) : { "x-claims": JSON.stringify(claims) };
}

describe("access rules, on generated schemas and queries", function () {
  this.timeout(30_000 + RUNS * 500);
  const folder = useGatewayFolder();

  async function check(world, seen) {
    const calls = [];
    async function probe({ label, value }) {
      calls.push(label);
      return { value };
    }
    const identity = world.hasIssuer ? ISSUER : { context: authFromHeader };
    const options = { ...identity, access: world.access, tools: { probe } };
    const open = world.isSubgraph ? folder.load : gatewayOf;
    const gateway = await open(schemaOf(world), bridgesOf(world), options);
    const schema = buildSchema(schemaOf(world, { isPlain: true }));

    for (const given of world.turns) {
      const turn = JSON.parse(JSON.stringify(given));
      const headers = await headersOf(world, turn.claims);
      for (const query of world.queries) {
        const { data, codes } = await ask(gateway, { query, variables: turn.variables }, headers);
        const document = parse(query);
        const expected = expectedAnswer(world, schema, document, turn);
        const needed = neededCalls(world, schema, document, turn);
        const story = [schemaOf(world), JSON.stringify([options, turn]), query].join("\n");

        expect(data, story).to.deep.equal(expected.data);
        expect([...new Set(codes)], story).to.deep.equal(expected.errors ? [DENIED] : []);
        expect(
          calls.splice(0).filter((label) => !needed.has(label)),
          story,
        ).to.deep.equal([]);
        seen[expected.errors ? "denied" : "whole"]++;
      }
    }
    await gateway.close();
  }

  it("gives each caller all that it may see, and neither shows nor fetches the rest", async () => {
    const seen = { denied: 0, whole: 0 };
    const property = fc.asyncProperty(worlds, (makeWorld) => check(makeWorld(), seen));
    await fc.assert(property, {
      numRuns: RUNS,
      seed: SEED,
      endOnFailure: true,
      includeErrorInReport: true,
    });
    expect(Math.min(seen.denied, seen.whole)).to.be.above(RUNS);
  });
});
