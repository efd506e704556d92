import { ApolloServer, HeaderMap } from "@apollo/server";
import { expect } from "chai";
import fc from "fast-check";
import {
  ask,
  bearer,
  bridge,
  gatewayOf,
  ISSUER,
  link,
  useGatewayFolder,
} from "./access/support.js";

const DECLARATION = `enum CacheControlScope { PUBLIC PRIVATE }
  directive @cacheControl(maxAge: Int, scope: CacheControlScope, inheritMaxAge: Boolean)
    on FIELD_DEFINITION | OBJECT | INTERFACE | UNION`;
const MINUTE = "@cacheControl(maxAge: 60)";
const [PUBLIC, PRIVATE] = ["max-age=60, public", "max-age=60, private"];

const headerOf = async (...request) => (await ask(...request)).headers.get("cache-control");

describe("Cache-Control", () => {
  const folder = useGatewayFolder();

  it("is what Apollo Server gives, on generated hints", async () => {
    const HINTS = [
      "maxAge: 0",
      "maxAge: 10",
      "maxAge: 20",
      "maxAge: 30",
      "maxAge: 40, scope: PRIVATE",
      "maxAge: 50, scope: PUBLIC",
      "scope: PRIVATE",
      "inheritMaxAge: true",
      "inheritMaxAge: true",
      "inheritMaxAge: false",
      "inheritMaxAge: true, maxAge: 5",
    ];
    const hint = fc.constantFrom("", "", ...HINTS.map((it) => `@cacheControl(${it})`));
    const QUERIES = [
      "{ n }",
      "{ a { n } }",
      "{ a { b { n } } }",
      "{ a { i { n } } }",
      "{ a { u { ... on B { n } } } }",
      "{ n a { __typename } }",
    ];
    const b = { __typename: "B", n: 1 };
    const a = { n: 1, b, i: b, u: b };
    const bridges = [bridge("Query.n", "o = 1"), bridge("Query.a", `o = ${JSON.stringify(a)}`)];

    async function compare(hints) {
      const typeDefs = `type Query { n: Int #, a: A #, other: Int ${MINUTE} }
        type A # { n: Int #, b: B #, i: I #, u: U # }
        type B implements I # { n: Int # } interface I # { n: Int # } union U # = B`.replace(
        /#/g,
        () => hints.pop(),
      );
      const gateway = gatewayOf(typeDefs, bridges);
      const apollo = new ApolloServer({
        typeDefs: [DECLARATION, typeDefs],
        rootValue: { n: 1, a },
        stopOnTerminationSignals: false,
      });
      await apollo.start();
      for (const query of QUERIES) {
        const headers = new HeaderMap([["content-type", "application/json"]]);
        const httpGraphQLRequest = { method: "POST", headers, search: "", body: { query } };
        const theirs = await apollo.executeHTTPGraphQLRequest({
          httpGraphQLRequest,
          context: async () => ({}),
        });
        expect(await headerOf(gateway, query), `${typeDefs}\n${query}`).to.equal(
          theirs.headers.get("cache-control"),
        );
      }
      await apollo.stop();
    }
    const schemas = fc.array(hint, { minLength: 12, maxLength: 12 });
    const property = fc.asyncProperty(schemas, (hints) => compare([...hints]));
    await fc.assert(property, {
      numRuns: 100,
      seed: 1,
      endOnFailure: true,
      includeErrorInReport: true,
    });
  });

  it("is not sent for a schema without the directive", async () => {
    const gateway = gatewayOf("type Query { a: Int }", [bridge("Query.a", "o = 1")]);
    for (const query of ["{ a }", "{ b }"]) expect(await headerOf(gateway, query)).to.equal(null);
  });

  describe("by what the plan reads", () => {
    const schema = `type Query { page: Page @public @cacheControl(maxAge: 60, scope: PUBLIC), closed: Int ${MINUTE}
        brief: Int @public @cacheControl(maxAge: 5), broken: Int @public ${MINUTE} }
      type Mutation { set: Int @public ${MINUTE} }
      type Page { plain: String, env: String, direct: String, aliased: String, defined: String, handed: String, tooled: String
        inherited: String, looped: [String], child: String, branch: String, guarded: String @authenticated }`;
    const bridges = [
      "define who {\n with context as c\n with output as o\n o.name <- c.headers.user\n}",
      "define same {\n with input as i\n with output as o\n o.name <- i.all.headers.user\n}",
      "tool signed from echo {\n with context\n .name <- context.headers.user\n}",
      'tool derived from signed {\n .more = "x"\n}',
      bridge(
        "Query.page",
        ...["context as c", "who as w", "same as m", "signed as s", "derived as d"].map(
          (it) => `with ${it}`,
        ),
        "alias all <- c",
        "m.all <- c",
        'o.plain = "x"',
        "o.env <- c.env.NAME",
        "o.direct <- c.auth?.sub",
        "o.aliased <- all.headers.user",
        "o.defined <- w.name",
        "o.handed <- m.name",
        "o.tooled <- s.name",
        "o.inherited <- d.name",
        "o.looped <- [c.address]",
        'o.branch <- c.cookies.a ? "x" : "y"',
      ),
      bridge("Page.child", "with context as c", "o <- c.headers.user"),
      bridge("Query.closed", "o = 1"),
      bridge("Query.brief", "o = 1"),
      bridge("Query.broken", "with input as i", 'o <- i.none ?? throw "No"'),
      bridge("Mutation.set", "o = 1"),
    ];
    const options = {
      ...ISSUER,
      env: { NAME: "x" },
      tools: { echo: async (it) => it },
      maxBatch: 2,
    };
    let gateway;
    before(() => (gateway = gatewayOf(schema, bridges, options)));

    for (const field of [
      "direct",
      "aliased",
      "defined",
      "handed",
      "tooled",
      "inherited",
      "looped",
      "branch",
      "child",
      "guarded",
    ]) {
      it(`is private only while the field "${field}" is selected`, async () => {
        const query = `query ($v: Boolean!) { page { plain env x: ${field} @include(if: $v) } }`;
        for (const v of [true, false, true]) {
          expect(await headerOf(gateway, { query, variables: { v } }, await bearer())).to.equal(
            v ? PRIVATE : PUBLIC,
          );
        }
      });
    }

    it("is private for a root field that needs a token by default", async () => {
      expect(await headerOf(gateway, "{ closed }", await bearer())).to.equal(PRIVATE);
    });

    it("is no-store for errors, denials, refusals and mutations", async () => {
      for (const query of ["{ brief broken }", "{ closed }", "{ unknown }", "mutation { set }"]) {
        expect(await headerOf(gateway, query), query).to.equal("no-store");
      }
      expect(await headerOf(gateway, "{ brief }", { authorization: "Bearer x" })).to.equal(
        "no-store",
      );
    });

    it("is the strictest of a batch", async () => {
      expect(await headerOf(gateway, ["{ brief }", "{ page { plain } }"])).to.equal(
        "max-age=5, public",
      );
      expect(await headerOf(gateway, ["{ page { child } }", "{ brief }"])).to.equal(
        "max-age=5, private",
      );
      for (const other of ["{ broken }", "mutation { set }", "{"]) {
        expect(await headerOf(gateway, ["{ brief }", other])).to.equal("no-store");
      }
    });

    it("is private if a context function makes env of its own", async () => {
      const context = ({ headers }) => ({ env: { NAME: headers.user } });
      expect(
        await headerOf(gatewayOf(schema, bridges, { ...options, context }), "{ page { env } }"),
      ).to.equal(PRIVATE);
    });
  });

  describe("in a subgraph", () => {
    const schema = `${link('"@key", "@authenticated"')} type Query { t: T ${MINUTE} }
      type T @key(fields: "id") ${MINUTE} { id: ID, mine: String, routed: String @authenticated }`;
    const wires = ["with context as c", "o.id = 1", "o.mine <- c.headers.user"];
    const bridges = [bridge("Query.t", ...wires), bridge("T.__resolveReference", ...wires)];

    it("is private for a field that the router guards", async () => {
      const gateway = await folder.load(schema, bridges);
      expect(await headerOf(gateway, "{ t { id } }")).to.equal(PUBLIC);
      expect(await headerOf(gateway, "{ t { routed } }")).to.equal(PRIVATE);
    });

    it("gives entities the age of their type, and the scope of their plan", async () => {
      const gateway = await folder.load(schema, bridges);
      const entities = (field) =>
        `{ _entities(representations: [{ __typename: "T", id: 1 }]) { ... on T { ${field} } } }`;
      expect(await headerOf(gateway, entities("id"))).to.equal(PUBLIC);
      expect(await headerOf(gateway, entities("mine"))).to.equal(PRIVATE);
    });
  });
});
