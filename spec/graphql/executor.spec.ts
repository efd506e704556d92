// What `executeGraphQL` promises beyond agreeing with graphql-js, which differential/ tests.
import { AsyncLocalStorage } from "node:async_hooks";
import { setTimeout as sleep } from "node:timers/promises";
import { makeExecutableSchema } from "@graphql-tools/schema";
import { expect } from "chai";
import { execute, parse } from "graphql";
import { createYoga } from "graphql-yoga";
import { IS_17 } from "../../lib/graphql/execute/versions.js";
import { prepare } from "../../lib/graphql/execute/prepare.js";
import { executeGraphQL } from "../../lib/index.js";
import { deferred } from "../upstream/transports.js";
import { recorded } from "../support/control.js";
import { batchOf, errorsOf, plain, range, schemaOf, wired } from "../support/graphql.js";

const never = () => new Promise(() => {});
const run = (schema, query, args = {}) =>
  executeGraphQL({ schema, document: parse(query), ...args });
const byHand = (typeDefs, resolvers?) => makeExecutableSchema({ typeDefs, resolvers });

describe("executeGraphQL", () => {
  it("answers without a promise when nothing has to be waited for", () => {
    const schema = schemaOf({ sdl: "type Query { q: Int }", text: wired("Query.q", "o = 1") });
    expect(run(schema, "{ q }")).to.deep.equal({ data: { q: 1 } });
  });

  it("follows an array's own iterator, also once the plan is warm", () => {
    const reversed = Object.assign([{ n: 1 }, { n: 2 }], {
      *[Symbol.iterator]() {
        yield* [{ n: 2 }, { n: 1 }];
      },
    });
    const schema = byHand("type Query { q: [R] } type R { n: Int }", {
      Query: { q: () => reversed },
    });
    const document = parse("{ q { n } }");
    for (let request = 0; request < 2; request++) {
      expect(executeGraphQL({ schema, document })).to.deep.equal({
        data: { q: [{ n: 2 }, { n: 1 }] },
      });
    }
  });

  it("goes on with a field's children while its sibling is slow", async () => {
    const slow = deferred();
    const schema = byHand("type Query { slow: Int fast: F } type F { child: Int }", {
      Query: { slow: () => slow.promise, fast: async () => ({}) },
      F: { child: () => (slow.resolve(1), 2) },
    });
    expect(await run(schema, "{ slow fast { child } }")).to.deep.equal({
      data: { slow: 1, fast: { child: 2 } },
    });
  });

  it("does not wait under a field that a failure has nulled, nor change its answer later", async () => {
    const late = deferred();
    const schema = byHand("type Query { a: A } type A { hangs: Int late: Int bad: Int! }", {
      Query: { a: () => ({ hangs: never, late: () => late.promise, bad: async () => null }) },
    });
    const result = await run(schema, "{ a { hangs late bad } }");
    late.resolve(new Error("too late"));
    await new Promise(setImmediate);
    expect(result.data).to.deep.equal({ a: null });
    expect(errorsOf(result)).to.deep.equal([
      "a.bad: Cannot return null for non-nullable field A.bad.",
    ]);
  });

  for (const query of [
    "{ slow bad }",
    "{ slow badBridge }",
    "{ slowBridge bad }",
    "{ self { slow bad } }",
    "{ self { required { slow bad } } }",
    "{ later { slow bad } }",
    "{ later { slow badBridge } }",
    "{ list { slow bad } }",
    "{ self { later { slow bad } bad } }",
    "mutation { required { slow bad } }",
  ]) {
    it(`waits, as graphql-js does, for what was started beside a synchronous failure: ${query}`, async () => {
      let running = 0;
      async function slow() {
        running++;
        await sleep(5);
        return running--;
      }
      const root = {
        slow,
        self: () => root,
        required: () => root,
        list: () => [root],
        later: async () => root,
      };
      const schema = schemaOf({
        sdl: `type Mutation { required: Query! }
          type Query {
            slow: Int slowBridge: Int bad: Int! badBridge: Int!
            self: Query required: Query! later: Query! list: [Query!]
          }`,
        text:
          wired("Query.slowBridge", "with slow\n o <- slow") + wired("Query.badBridge", "o = null"),
        tools: { slow },
      });
      // The second run of a plan takes its generated code.
      const args = { schema, document: parse(query), rootValue: root };
      // graphql 17 no longer waits in every case, and we still do.
      const reference = IS_17 ? [] : [execute];
      for (const executeFn of [...reference, executeGraphQL, executeGraphQL]) {
        const { errors } = await executeFn(args);
        await new Promise(setImmediate);
        expect([errors.length, running], executeFn.name).to.deep.equal([1, 0]);
      }
    });
  }

  it("makes one batch of a bridge on the elements of nested lists", async () => {
    const names = batchOf(({ id }) => `n${id}`);
    const schema = schemaOf({
      sdl: "type Query { q: [[R]] } type R { name: String }",
      text:
        wired("Query.q", 'o = [[{ "id": 1 }], [{ "id": 2 }, { "id": 3 }]]') +
        wired("R.name", "with parent as p\n with names\n names.id <- p.id\n o <- names"),
      tools: { names },
    });
    expect((await run(schema, "{ q { name } }")).data.q.flat()).to.deep.equal(
      ["n1", "n2", "n3"].map((name) => ({ name })),
    );
    expect(names.inputs).to.have.length(1);
  });

  it("gives parents with the same key one run of a memoized bridge, and each its own error", async () => {
    const user = recorded(async ({ id }) => (id === 2 ? Promise.reject(new Error("no")) : { id }));
    const rows = [1, "1", 2, 1, 2, null].map((id, n) => ({ id, n }));
    const schema = schemaOf({
      sdl: "type Query { q: [R] } type R { kind: String both: String }",
      text:
        wired("Query.q", `o = ${JSON.stringify(rows)}`) +
        wired("R.kind", 'with parent as p\n with user memoize\n user.id <- p.id\n o <- "{user}"') +
        wired(
          "R.both",
          'with parent as p\n with user memoize\n user.id = 1\n o <- "{user.id}/{p.n}"',
        ),
      tools: { user },
    });
    const args = { schema, document: parse("{ q { kind both } }") };
    const [ours, theirs] = [await executeGraphQL(args), await execute(args)];
    expect(ours.data).to.deep.equal(plain(theirs.data));
    expect(errorsOf(ours)).to.deep.equal(["q.2.kind: no", "q.4.kind: no"]);
  });

  it("keeps a request's async context after another's timer has ended its call", async () => {
    const storage = new AsyncLocalStorage();
    const schema = schemaOf({
      sdl: "type Query { q: Int } type Mutation { hangs: Int who: String }",
      text:
        wired("Mutation.hangs", "with never\n o <- never") +
        wired("Mutation.who", "with who\n o <- who"),
      tools: { never, who: () => storage.getStore() },
      toolTimeoutMs: 5,
    });
    const as = (name) => storage.run(name, () => run(schema, "mutation { hangs who }"));
    const results = await Promise.all(["a", "b"].map(as));
    expect(results.map(({ data }) => data.who)).to.deep.equal(["a", "b"]);
  });

  it("completes an object that is too wide for generated code", () => {
    const schema = byHand("type Query { a: A } type A { n: Int }");
    const query = `{ a { __proto__: n ${range(300).map((n) => `n${n}: n`)} } }`;
    const { data } = run(schema, query, { rootValue: { a: { n: 1 } } });
    expect(Object.keys(data.a)).to.have.length(301).and.include("__proto__");
  });

  it("keeps the plan of a document, and drops it when many others have come", () => {
    const schema = byHand("type Query { n: Int }");
    const planOf = (document) => prepare({ schema, document }).plan;
    const first = parse("{ n }");
    const plan = planOf(first);
    expect(planOf(first)).to.equal(plan);
    for (const n of range(3000)) planOf(parse(`{ n${n}: n }`));
    expect(planOf(first)).not.to.equal(plan);
  });

  it("keeps the plan of a very large query, and of one beside another operation's conditions", () => {
    const schema = byHand("type Query { n: Int }");
    const others = "query B($v: Boolean!) { ...F } fragment F on Query { n @include(if: $v) }";
    for (const fields of ["n", range(40_000).map((n) => `n${n}: n`)]) {
      const args = {
        schema,
        document: parse(`query A { ${fields} } ${others}`),
        operationName: "A",
      };
      expect(prepare(args).plan).to.equal(prepare(args).plan);
    }
  });

  it("hears of a promise that rejects under a nulled field, after the answer", async () => {
    const late = deferred();
    const schema = byHand("type Query { a: A } type A { items: [Int] bad: Int! }");
    const a = { items: () => late.promise, bad: async () => null };
    await run(schema, "{ a { items bad } }", { rootValue: { a } });
    const item = { then: recorded((_, reject) => reject(new Error("item"))) };
    late.resolve([item]);
    await new Promise(setImmediate);
    expect(item.then.inputs).to.have.length(1);
  });

  it("lets the writes under a failed mutation finish before the next one starts", async () => {
    const order = [];
    const write = async ({ name }) => (await new Promise(setImmediate), order.push(name));
    const schema = schemaOf({
      sdl: "type Query { q: Int } type Mutation { a: A b: Int } type A { w: Int bad: Int! }",
      resolvers: { Mutation: { a: () => ({}), b: () => order.push("b") } },
      text: wired("A.w", "with write\n write.name = w\n o <- write"),
      tools: { write },
    });
    await run(schema, "mutation { a { w bad } b }");
    expect(order).to.deep.equal(["w", "b"]);
  });

  it("leaves to graphql-js what it has no plan for", async () => {
    const schema = byHand("type Query { n: Int } type Subscription { n: Int }");
    const cases = [
      ["query A { n } query B { n }", {}],
      ["query A { n }", { operationName: "B" }],
      ["mutation { n }", {}],
      ["subscription { n }", {}],
      ["query ($s: Boolean = true) { n @skip(if: $s) }", { variableValues: { s: null } }],
      ["{ n }", { fieldResolver: () => 7 }],
    ];
    for (const [query, args] of cases) {
      const expected = await execute({ schema, document: parse(query), ...args });
      expect(plain(await run(schema, query, args)), query).to.deep.equal(plain(expected));
    }
  });

  it("serves as the engine of an Envelop server", async () => {
    const schema = schemaOf({
      sdl: "type Query { q(n: Int): Int }",
      text: wired("Query.q", "o <- i.n"),
    });
    const engine = recorded(executeGraphQL);
    const plugins = [{ onExecute: ({ setExecuteFn }) => setExecuteFn(engine) }];
    const response = await createYoga({ schema, plugins }).fetch(
      "http://yoga/graphql?query={q(n:4)}",
    );
    expect(await response.json()).to.deep.equal({ data: { q: 4 } });
    expect(engine.inputs).to.have.length(1);
  });
});
