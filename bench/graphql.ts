// A bridged schema beside one whose root resolver is written by hand, on two GraphQL executors.
import assert from "node:assert/strict";
import { makeExecutableSchema } from "@graphql-tools/schema";
import { execute, parse, type ExecutionResult, type GraphQLSchema } from "graphql";
import { compileQuery, isCompiledQuery } from "graphql-jit";
import { compare, EXECUTORS, HAND_WRITTEN } from "./compare.js";
import { loadPackage } from "./load.js";
import type { Contender } from "./measure.js";
import { tools } from "./tools.js";
import { workloads, type Workload } from "./workloads.js";

type Prepare = (schema: GraphQLSchema, query: string) => () => Promise<ExecutionResult>;

const SERVERS: Record<string, Prepare> = {
  "graphql-js"(schema, query) {
    const document = parse(query);
    return async () => execute({ schema, document, contextValue: {} });
  },
  "graphql-jit"(schema, query) {
    const compiled = compileQuery(schema, parse(query));
    assert.ok(isCompiledQuery(compiled), `graphql-jit cannot compile ${query}`);
    return async () => compiled.query(undefined, {}, {});
  },
};

const { bridgeTransform, parseBridge } = await loadPackage();

async function contendersOn(prepare: Prepare, workload: Workload): Promise<Contender[]> {
  const { sdl: typeDefs, query } = workload.graphql!;
  const resolvers = { Query: { q: (): Promise<unknown> => workload.plain(workload.input) } };
  const contenders = [
    { name: HAND_WRITTEN, run: prepare(makeExecutableSchema({ typeDefs, resolvers }), query) },
    ...EXECUTORS.map((executor) => {
      const base = makeExecutableSchema({ typeDefs });
      const schema = bridgeTransform(base, parseBridge(workload.source), { tools, executor });
      return { name: executor, run: prepare(schema, query) };
    }),
  ];

  const expected = JSON.stringify({ data: { q: await workload.plain(workload.input) } });
  for (const { name, run } of contenders) {
    assert.equal(JSON.stringify(await run()), expected, `${workload.name} is wrong when ${name}`);
  }
  return contenders;
}

const rows = new Map<string, Contender[]>();
for (const [server, prepare] of Object.entries(SERVERS)) {
  for (const workload of workloads.filter(({ graphql }) => graphql)) {
    rows.set(`${workload.name}, ${server}`, await contendersOn(prepare, workload));
  }
}
await compare(rows, { warmUpMs: 500 });
