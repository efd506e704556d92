import { expect } from "chai";
import { buildSchema } from "graphql";
import { runCli } from "../../support/cli.js";
import {
  ask,
  bearer,
  bridge,
  DENIED,
  gatewayOf,
  ISSUER,
  link,
  useGatewayFolder,
} from "./support.js";

const needs = (scope) => `@requiresScopes(scopes: [["${scope}"]])`;
const constants = (...names) => names.map((name) => bridge(`Query.${name}`, `o = "${name}"`));

describe("access rules", () => {
  const folder = useGatewayFolder();
  let calls;
  const tools = {
    async probe({ label, value }) {
      calls.push(label);
      if (value === "fail") throw new Error("It is down");
      return { value };
    },
  };
  const probing = (name, value) =>
    bridge(name, "with probe as p", `p.label = "${name}"`, `p.value = ${value}`, "o <- p.value");
  beforeEach(() => (calls = []));

  describe("that are written in two places", () => {
    const PLACES = {
      "a field": (guard) => `type Query { a: String ${guard} }`,
      "a type": (guard) => `type Query ${guard} { a: String }`,
      "a type and its extension": (guard, isFirst) =>
        isFirst ? `type Query ${guard} { a: String }` : `extend type Query ${guard}`,
      "a scalar": (guard) => `scalar S ${guard} type Query { a: S }`,
      "a scalar and its extension": (guard, isFirst) =>
        isFirst ? `scalar S ${guard} type Query { a: S }` : `extend scalar S ${guard}`,
      "an enum": (guard) => `enum E ${guard} { a } type Query { a: E }`,
      "an interface": (guard) =>
        `interface I ${guard} { a: String } type Query implements I { a: String }`,
      "a field, with the directive declared": (guard) =>
        `directive @requiresScopes(scopes: [[String!]!]!) on FIELD_DEFINITION type Query { a: String ${guard} }`,
    };
    async function expectBoth(gateway) {
      for (const [scope, a] of [
        ["x", null],
        ["y", null],
        ["x y", "a"],
      ]) {
        expect((await ask(gateway, "{ a }", await bearer({ scope }))).data, scope).to.deep.equal({
          a,
        });
      }
    }
    for (const [place, write] of Object.entries(PLACES)) {
      it(`both apply on ${place}`, async () => {
        const files = [write(needs("x"), true), write(needs("y"), false)];
        await expectBoth(await folder.load(files, constants("a"), ISSUER));
        await expectBoth(gatewayOf(files.join("\n"), constants("a"), ISSUER));
      });
    }

    it("both apply on a type of a subgraph", async () => {
      const files = [
        `${link('"@key"')} type Query ${needs("x")} { a: String }`,
        `type Query ${needs("y")} { b: String }`,
      ];
      await expectBoth(await folder.load(files, constants("a", "b"), ISSUER));
    });

    it("both apply on a scalar of a subgraph", async () => {
      const files = [
        `${link('"@key"')} scalar S ${needs("x")} type Query { a: S }`,
        `extend scalar S ${needs("y")}`,
      ];
      await expectBoth(await folder.load(files, constants("a"), ISSUER));
    });
  });

  describe("in a subgraph", () => {
    const FORMS = {
      imported: [link('"@requiresScopes"'), "requiresScopes"],
      renamed: [link('{ name: "@requiresScopes", as: "@scoped" }'), "scoped"],
      namespaced: [link('"@key"'), "federation__requiresScopes"],
      "of a renamed link": [link('"@key"', 'as: "fed"'), "fed__requiresScopes"],
    };
    for (const [form, [header, name]] of Object.entries(FORMS)) {
      it(`leaves a directive that is ${form} to the router, unless there is an issuer`, async () => {
        const schema = `${header} type Query { a: String @${name}(scopes: [["x"]]) }`;
        expect((await ask(await folder.load(schema, constants("a")), "{ a }")).data.a).to.equal(
          "a",
        );
        const gateway = await folder.load(schema, constants("a"), ISSUER);
        expect((await ask(gateway, "{ a }", await bearer())).codes).to.deep.equal([DENIED]);
        expect((await ask(gateway, "{ a }", await bearer({ scope: "x" }))).data.a).to.equal("a");
      });
    }

    it("obeys, with no issuer, a directive that is not imported", async () => {
      const schema = `${link('"@key"')} type Query { a: String @authenticated }`;
      expect((await ask(await folder.load(schema, constants("a")), "{ a }")).codes).to.deep.equal([
        DENIED,
      ]);
    });

    it("does not start with a second link, whose directives would be lost", async () => {
      const files = [
        `${link('"@key"')} type Query { b: String }`,
        `${link('{ name: "@requiresScopes", as: "@scoped" }')} type Query { a: String @scoped(scopes: [["x"]]) }`,
      ];
      const failure = await folder.load(files, constants("a", "b"), ISSUER).catch((error) => error);
      expect(failure.message).to.include("Cannot link feature");
    });

    it("needs a token for _entities, but none for _service or introspection", async () => {
      const schema = `${link('"@key"')} type Query @authenticated { a: String } type T @key(fields: "id") { id: ID }`;
      const gateway = await folder.load(schema, constants("a"), {
        ...ISSUER,
        access: { "Query._s*": "public" },
      });
      expect(
        (await ask(gateway, "{ _service { sdl } __schema { types { name } } }")).codes,
      ).to.deep.equal([]);
      const entities =
        '{ _entities(representations: [{ __typename: "T", id: 1 }]) { __typename } }';
      expect((await ask(gateway, entities)).codes).to.deep.equal([DENIED]);
      expect((await ask(gateway, entities, await bearer())).codes).to.deep.equal([]);
    });

    it("does not tell through __typename whether a guarded entity exists", async () => {
      const schema = `${link('"@key"')} type T @key(fields: "id") ${needs("x")} { id: ID }`;
      let lookups = 0;
      const find = () => (lookups++, null);
      const gateway = await folder.load(
        schema,
        [bridge("T.__resolveReference", "with find", "o <- find")],
        { ...ISSUER, tools: { find } },
      );
      async function entitiesFor(selection, claims) {
        const query = `{ _entities(representations: [{ __typename: "T", id: 1 }]) { ${selection} } }`;
        return (await ask(gateway, query, await bearer(claims))).data._entities;
      }
      expect(await entitiesFor("__typename")).to.deep.equal([{ __typename: "T" }]);
      expect(await entitiesFor("__typename @skip(if: true)")).to.deep.equal([{}]);
      expect(lookups).to.equal(0);
      expect(await entitiesFor("__typename", { scope: "x" })).to.deep.equal([null]);
    });

    it("makes no call for an entity of which only denied fields are selected", async () => {
      const schema = `${link('"@key"')} type T @key(fields: "id") ${needs("x")} { id: ID, name: String }`;
      const gateway = await folder.load(
        schema,
        [probing("T.__resolveReference", '{ "name": "Ann" }')],
        { ...ISSUER, tools },
      );
      const query =
        '{ _entities(representations: [{ __typename: "T", id: 1 }]) { ... on T { name } } }';
      const { data, codes } = await ask(gateway, query, await bearer());
      expect([data, codes, calls]).to.deep.equal([{ _entities: [{ name: null }] }, [DENIED], []]);
      expect(
        (await ask(gateway, query, await bearer({ scope: "x" }))).data._entities,
      ).to.deep.equal([{ name: "Ann" }]);
    });
  });

  it("makes no exception for a schema that only looks like a subgraph", async () => {
    const linked = `${link('"@authenticated"')}
      directive @link(url: String, import: [String]) on SCHEMA
      directive @authenticated on FIELD_DEFINITION
      type Query { a: String @authenticated }`;
    expect((await ask(gatewayOf(linked, constants("a")), "{ a }")).codes).to.deep.equal([DENIED]);
    const named = gatewayOf(
      "type Query { _service: String @authenticated }",
      constants("_service"),
    );
    expect((await ask(named, "{ _service }")).codes).to.deep.equal([DENIED]);
  });

  it("does not start with a directive that would guard nothing", async () => {
    const onArgument = `directive @authenticated on ARGUMENT_DEFINITION
      type Query { a(all: Boolean @authenticated): ID }`;
    for (const schema of ["scalar ID @authenticated type Query { a: ID }", onArgument]) {
      expect(() => gatewayOf(schema, constants("a"))).to.throw("would guard nothing here");
      const failure = await folder.load(schema, constants("a")).catch((error) => error);
      expect(failure.message).to.include("would guard nothing here").and.include("0.graphql:");
    }
  });

  describe("with policies", () => {
    const VERDICTS = { yes: "true", no: "false", text: '"true"', one: "1", down: '"fail"' };
    const fields = Object.keys(VERDICTS).map(
      (it) => `${it}: String @policy(policies: [["${it}"]])`,
    );
    const schema = `type Query { ${fields} either: String @policy(policies: [["yes"], ["no"]])
      locked: Query @policy(policies: [["no"]]) }`;
    const bridges = [
      ...constants(...Object.keys(VERDICTS), "either"),
      ...Object.entries(VERDICTS).map(([name, value]) => probing(`__Policy.${name}`, value)),
    ];
    const open = () => gatewayOf(schema, bridges, { ...ISSUER, tools, maxBatch: 3 });

    it("passes on exactly true, and denies on a failure", async () => {
      const { data, codes } = await ask(open(), "{ yes no text one down }", await bearer());
      expect(data).to.deep.equal({ yes: "yes", no: null, text: null, one: null, down: null });
      expect(codes).to.deep.equal(Array(4).fill(DENIED));
    });

    it("runs each once per request, also in a batch", async () => {
      const gateway = open();
      await ask(gateway, ["{ yes again: yes }", "{ either }"], await bearer());
      expect(calls).to.deep.equal(["__Policy.yes"]);
      await ask(gateway, "{ yes }", await bearer());
      expect(calls).to.have.length(2);
    });

    it("runs none that is not needed", async () => {
      await ask(open(), "{ yes }");
      await ask(open(), "{ one @skip(if: true) locked { yes } }", await bearer());
      expect(calls).to.deep.equal(["__Policy.no"]);
    });
  });

  it("does not run a denied mutation, but runs the others", async () => {
    const schema = `type Query { a: String } type Mutation { drop: Int ${needs("x")}, add: Int }`;
    const gateway = gatewayOf(schema, [probing("Mutation.drop", 1), probing("Mutation.add", 2)], {
      ...ISSUER,
      tools,
    });
    const { data } = await ask(gateway, "mutation { drop add }", await bearer());
    expect([data, calls]).to.deep.equal([{ drop: null, add: 2 }, ["Mutation.add"]]);
  });

  it("shows nothing that is denied when a condition is null", async () => {
    const gateway = gatewayOf(
      "type Query { a: String @authenticated, b: Query }",
      [probing("Query.a", '"secret"')],
      { tools },
    );
    const query = "query ($v: Boolean = true) { a b { a @skip(if: $v) } }";
    const { codes } = await ask(gateway, { query, variables: { v: null } });
    expect([codes, calls]).to.deep.equal([[DENIED], []]);
  });

  it("lets a bridge read a guarded field through parent", async () => {
    const gateway = gatewayOf(
      "type Query { user: User } type User { email: String @authenticated, hint: String }",
      [
        bridge("Query.user", 'o.email = "ann"'),
        bridge("User.hint", "with parent as p", "o <- p.email"),
      ],
    );
    expect((await ask(gateway, "{ user { email hint } }")).data.user).to.deep.equal({
      email: null,
      hint: "ann",
    });
  });

  describe("with a context function", () => {
    const schema = `type Query { a: String ${needs("x")}, b: String @authenticated }`;
    const open = (context, options) =>
      gatewayOf(schema, constants("a", "b"), { context, ...options });

    it("goes by the auth that it sets", async () => {
      const gateway = open(
        ({ headers, auth }) => ({ auth: headers["x-key"] ? { scope: "x" } : auth }),
        ISSUER,
      );
      expect((await ask(gateway, "{ a b }", { "x-key": "k" })).data).to.deep.equal({
        a: "a",
        b: "b",
      });
      expect((await ask(gateway, "{ a b }", await bearer())).data).to.deep.equal({
        a: null,
        b: "b",
      });
      expect((await ask(gateway, "{ a b }")).data).to.deep.equal({ a: null, b: null });
    });

    it("does not take a promise for a caller", async () => {
      const { status, data } = await ask(
        open(() => ({ auth: Promise.resolve(null) })),
        "{ b }",
      );
      expect([status, data]).to.deep.equal([500, undefined]);
    });
  });

  it("neither starts nor passes check with a missing policy or a pattern that fits nothing", async () => {
    const schema = 'type Query { a: String @policy(policies: [["staff"]]) }';
    expect(() => gatewayOf(schema, constants("a"))).to.throw('The policy "staff" has no bridge');
    folder.fill(schema, constants("a"));
    folder.write({ "bridgeflow.yaml": "access:\n  Query.b*: authenticated\n" });
    const { status, stdout, stderr } = await runCli([
      "check",
      folder.path,
      "--schema",
      folder.path,
    ]);
    expect(status).to.equal(1);
    expect(stdout + stderr)
      .to.include('"staff" has no bridge')
      .and.include("Query.b* fits no field");
  });

  it("prints a schema that other tools can load", async () => {
    folder.fill(
      `type Query { a: String @public @cacheControl(maxAge: 1), b: String ${needs("x")} }`,
      constants("a", "b"),
    );
    const { stdout } = await runCli(["schema", folder.path]);
    expect(buildSchema(stdout).getQueryType().getFields()).to.have.keys("a", "b");
  });
});
