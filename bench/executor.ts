// `executeGraphQL` on bridges, beside graphql-jit on resolvers that are written by hand.
import assert from "node:assert/strict";
import { makeExecutableSchema } from "@graphql-tools/schema";
import { buildSchema, parse } from "graphql";
import { compileQuery, isCompiledQuery } from "graphql-jit";
import { loadPackage } from "./load.js";
import { geometricMean, measure, type Contender } from "./measure.js";
import { figure, printTable, ratio } from "./table.js";
import { tools } from "./tools.js";
import { parents, workloads, type Workload } from "./workloads.js";

const { bridgeTransform, executeGraphQL, parseBridge } = await loadPackage();

function handWritten({ graphql, plain, input }: Workload): Contender {
  const { sdl: typeDefs, query, resolvers } = graphql!;
  const Query = { q: (): Promise<unknown> => plain(input) };
  const schema = makeExecutableSchema({ typeDefs, resolvers: { Query, ...resolvers } });
  const compiled = compileQuery(schema, parse(query));
  assert.ok(isCompiledQuery(compiled), `graphql-jit cannot compile ${query}`);
  return { name: "graphql-jit", run: async () => compiled.query(undefined, {}, {}) };
}

function bridged({ graphql, source }: Workload): Contender {
  const schema = bridgeTransform(buildSchema(graphql!.sdl), parseBridge(source), { tools });
  const document = parse(graphql!.query);
  return {
    name: "executeGraphQL",
    run: async () => executeGraphQL({ schema, document, contextValue: {} }),
  };
}

/** As Apollo Client asks. No bridge makes that field, so every row has to be copied. */
function withTypenames(workload: Workload): Workload {
  const query = workload.graphql!.query.replaceAll("}", "__typename }");
  return { ...workload, graphql: { ...workload.graphql!, query } };
}

async function timesOf(workload: Workload): Promise<{ theirs: number; ours: number }> {
  const theirs = handWritten(workload);
  const ours = bridged(workload);
  const expected = JSON.stringify(await theirs.run());
  assert.ok(!("errors" in JSON.parse(expected)), `${workload.name} fails when hand-written`);
  assert.equal(JSON.stringify(await ours.run()), expected, `${workload.name} is wrong`);

  const times = await measure([theirs, ours], { warmUpMs: 500 });
  return { theirs: times.get(theirs.name)!, ours: times.get(ours.name)! };
}

const rows: string[][] = [];
const ratios: number[][] = [];
for (const workload of [...workloads.filter(({ graphql }) => graphql), parents]) {
  const plain = await timesOf(workload);
  const named = await timesOf(withTypenames(workload));
  const both = [plain.ours / plain.theirs, named.ours / named.theirs];
  ratios.push(both);
  rows.push([workload.name, figure(plain.theirs), figure(plain.ours), ...both.map(ratio)]);
}
const means = [0, 1].map((column) => geometricMean(ratios.map((both) => both[column]!)));
printTable(
  ["Workload", "graphql-jit, µs", "executeGraphQL, µs", "Ratio", "With __typename"],
  [...rows, ["Geometric mean", "", "", ...means.map(ratio)]],
);
