import { expect } from "chai";
import { buildSchema, Kind, parse, print, visit } from "graphql";
import { createGateway, parseBridge } from "../../../lib/index.js";
import { BridgeWriter } from "../../graphql/differential/bridges.js";
import { Data } from "../../graphql/differential/data.js";
import { Dice } from "../../graphql/differential/dice.js";
import { Journal } from "../../graphql/differential/journal.js";
import { implementLeaves } from "../../graphql/differential/leaves.js";
import { generateOperation } from "../../graphql/differential/operation.js";
import { generateSchema } from "../../graphql/differential/schema.js";
import { toolsOver } from "../../graphql/differential/tools.js";
import { turns } from "../../support/control.js";
import { ACCEPT, collect, merge, payloadsIn, post } from "./parts.js";

const queries = Number(process.env.DEFER_RUNS ?? 100);
const seed = process.env.DEFER_SEED ?? "1";
const QUERIES_PER_SCHEMA = 10;
const [DEFER] = parse("{ ... @defer { a } }").definitions[0].selectionSet.selections[0].directives;

/** As from a JSON service, with no method that would tell one execution from another. */
class PlainData extends Data {
  override valueOf(type, dice: Dice): unknown {
    return super.valueOf(type, dice, true);
  }
}

function generateGateway(dice: Dice) {
  const sdl = generateSchema(dice);
  const schema = buildSchema(sdl);
  implementLeaves(schema);
  const data = new PlainData(schema, dice.pick([0, 0, 0.01, 0.03, 0.08]));
  const writer = new BridgeWriter(data, dice);
  const bridges = ["Query", "A", "B", "C"].flatMap((name) => {
    const type = schema.getType(name);
    const fields = Object.values(type.getFields()).filter((it) => it.name !== "constructor");
    return dice.some(fields, name === "Query" ? 1 : 0.25).map((it) => writer.bridgeFor(type, it));
  });
  const text = ["version 1.5", ...bridges].join("\n");
  const executor = dice.pick(["compiled", "interpreted"]);
  const options = { tools: toolsOver(data), logger: {}, executor };
  const gateway = createGateway(sdl, parseBridge(text), options);
  return { gateway, schema, data, description: `${sdl}\n${text}\n${executor}` };
}

/** Defers some of the fragments that it has, and puts some fields into new ones. */
function withRandomDefers(document, dice: Dice): string {
  const mark = (node) =>
    dice.chance(0.5) ? { ...node, directives: [...(node.directives ?? []), DEFER] } : undefined;
  function wrap(node) {
    if (!dice.chance(0.2)) return undefined;
    const selectionSet = { kind: Kind.SELECTION_SET, selections: [node] };
    return { kind: Kind.INLINE_FRAGMENT, directives: [DEFER], selectionSet };
  }
  const visitor = {
    Field: { leave: wrap },
    InlineFragment: { leave: mark },
    FragmentSpread: { leave: mark },
  };
  return print(visit(document, visitor));
}

async function observe({ gateway, data }, body, accept) {
  const journal = (data.journal = new Journal());
  const payloads = await collect(payloadsIn(await post(gateway, body, accept)));
  // Calls go on beneath a null.
  await turns(3);
  return { ...merge(payloads), payloads, calls: journal.toolCalls };
}

const startsWith = (path, start) => start.every((key, at) => path[at] === key);

/** The two may differ only where a null has stopped at the top of a fragment. */
function expectSameData(actual, expected, failed, path = []): void {
  if (expected === null && failed.some((it) => startsWith(it, path))) return;
  if (typeof expected !== "object" || !expected || typeof actual !== "object" || !actual) {
    return void expect(actual, `at [${path}]`).to.equal(expected);
  }
  expect(Object.keys(actual), `keys at [${path}]`).to.have.members(Object.keys(expected));
  for (const key of Array.isArray(expected) ? expected.keys() : Object.keys(expected)) {
    expectSameData(actual[key], expected[key], failed, [...path, key]);
  }
}

/** Whether a null has climbed, which cuts short the work beneath it. */
function hasClimbed({ data, errors }): boolean {
  const holderOf = (path) => path.slice(0, -1).reduce((value, key) => value?.[key], data);
  return errors.some(({ path }) => !path || !holderOf(path));
}

function compare(parts, whole, spec): void {
  expectSameData(parts.data, whole.data, parts.failed);
  const errorsOf = ({ errors }) => errors.map(({ path, message }) => `${path} ${message}`).sort();
  if (spec === "20220824" || parts.failed.length === 0) {
    expect(errorsOf(parts), "each error once").to.deep.equal([...new Set(errorsOf(parts))]);
  }
  if (hasClimbed(whole)) return;
  expect(errorsOf(parts), "errors").to.deep.equal(errorsOf(whole));
  const count = (calls, call) => calls.filter((it) => it === call).length;
  for (const call of new Set(parts.calls)) {
    expect(count(parts.calls, call), call).to.be.at.most(count(whole.calls, call));
  }
}

describe("@defer on generated schemas", () => {
  it(`changes neither the answer nor the calls (${queries} queries, seed ${seed})`, async function () {
    this.timeout(60_000 + queries * 200);
    const seen = { split: 0, calls: 0, errors: 0, failed: 0 };
    for (let round = 0; round < queries / QUERIES_PER_SCHEMA; round++) {
      const dice = Dice.seededBy(`${seed}/${round}`);
      const service = generateGateway(dice);
      for (let done = 0; done < QUERIES_PER_SCHEMA;) {
        const operation = generateOperation(service.schema, dice);
        if (operation.isMutation) continue;
        done++;
        const { operationName, variableSets, document } = operation;
        const query = withRandomDefers(document, dice);
        const body = { query, operationName, variables: variableSets[0] };
        const without = { ...body, query: query.replaceAll("@defer", "") };
        const whole = await observe(service, without, "application/json");
        for (const [spec, accept] of Object.entries(ACCEPT)) {
          const parts = await observe(service, body, accept);
          try {
            compare(parts, whole, spec);
          } catch (cause) {
            const shown = [body.variables, whole.payloads, parts.payloads].map((it) =>
              JSON.stringify(it),
            );
            const report = [
              service.description,
              query,
              ...shown,
              `round ${round}: ${cause.message}`,
            ];
            throw new Error(report.join("\n\n"), { cause });
          }
          if (parts.payloads.length === 1) continue;
          seen.split++;
          for (const name of ["calls", "errors", "failed"]) if (parts[name].length) seen[name]++;
        }
      }
      await service.gateway.close();
    }
    if (process.env.DEFER_RUNS) console.log(seen);
    for (const [name, count] of Object.entries(seen)) expect(count, name).to.be.above(queries / 50);
  });
});
