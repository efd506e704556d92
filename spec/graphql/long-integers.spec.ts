import { expect } from "chai";
import { GraphQLScalarType } from "graphql";
import { keepingDigits } from "../../lib/graphql/schema/long-integers.js";
import { onEveryEngine, wired } from "../support/graphql.js";

onEveryEngine("a BigInt scalar", (serve, engine) => {
  const setup = {
    sdl: "scalar BigInt input Box { ids: [BigInt] } type Query { id(id: BigInt): BigInt ids(box: Box): [BigInt] }",
    text: wired("Query.id", "o <- i.id") + wired("Query.ids", "o <- i.box.ids"),
  };
  const withVariable = "query ($id: BigInt) { id(id: $id) }";

  it("keeps the digits of a literal, at any depth", async () => {
    const query =
      "{ id(id: 9007199254740993) ids(box: { ids: [9007199254740991, -9007199254740993] }) }";
    expect(await serve(setup)(query)).to.deep.equal({
      data: { id: "9007199254740993", ids: [9007199254740991, "-9007199254740993"] },
    });
  });

  it("keeps those inside any other scalar too, as text that every server can write", async () => {
    const ask = serve({
      sdl: "scalar JSON scalar Long type Query { echo(body: JSON): JSON  id(id: Long): ID }",
      text: wired("Query.echo", "o <- i.body") + wired("Query.id", "o <- i.id"),
    });
    const query = "{ echo(body: { a: [9007199254740993, 1, 1.5] }) id(id: 9007199254740993) }";
    expect(await ask(query)).to.deep.equal({
      data: { echo: { a: ["9007199254740993", 1, 1.5] }, id: "9007199254740993" },
    });
  });

  it("keeps those of an integer that a number holds, but would print otherwise", async () => {
    const ask = serve({
      sdl: "scalar JSON type Query { echo(body: JSON): JSON }",
      text: wired("Query.echo", "o <- i.body"),
    });
    const query = "{ echo(body: [1152921504606846976, 1000000000000000000000, 9007199254740992]) }";
    expect(await ask(query)).to.deep.equal({
      data: { echo: ["1152921504606846976", "1000000000000000000000", 9007199254740992] },
    });
  });

  it("keeps those of a default, also of one that comes through an input type", async () => {
    const ask = serve({
      sdl: `scalar BigInt  input Inner { id: BigInt = 9007199254740993 }  input Outer { inner: Inner = {} }
        type Query { ids(id: BigInt = 9223372036854775807, outer: Outer = {}): [BigInt] }`,
      text: wired("Query.ids", "o <- [i.id, i.outer.inner.id]"),
    });
    expect(await ask("{ ids }")).to.deep.equal({
      data: { ids: ["9223372036854775807", "9007199254740993"] },
    });
  });

  it("takes a variable that is text, or a safe number", async () => {
    for (const id of ["9007199254740993", 9007199254740991]) {
      expect(await serve(setup)(withVariable, { id })).to.deep.equal({ data: { id } });
    }
  });

  it("refuses a variable that may have been rounded", async () => {
    const { data, errors } = await serve(setup)(withVariable, { id: -(2 ** 53) });
    expect(data).to.equal(undefined);
    // graphql-jit puts its own words in place of a scalar's.
    expect(errors[0].message).to.include(
      engine === "graphql-jit" ? "got invalid value" : "Give it as a string",
    );
  });

  it("leaves a scalar with code of its own alone", async () => {
    const resolvers = {
      BigInt: new GraphQLScalarType({ name: "BigInt", parseValue: () => "own" }),
    };
    const result = await serve({ ...setup, resolvers })(withVariable, { id: 2 ** 53 });
    expect(result).to.deep.equal({ data: { id: "own" } });
  });

  for (const name of ["BigInt", "JSON", "Long"]) {
    const withOwn = (code) =>
      serve({
        sdl: `scalar ${name} type Query { id(id: ${name}): ${name} }`,
        text: wired("Query.id", "o <- i.id"),
        resolvers: { [name]: code },
      });

    it(`leaves a ${name} alone that has only a parser of literals`, async () => {
      const ask = withOwn({ parseLiteral: ({ value }) => `own ${value}` });
      expect(await ask("{ id(id: 1) }")).to.deep.equal({ data: { id: "own 1" } });
    });

    it(`keeps the digits for a ${name} that has only output code, and that code`, async () => {
      const ask = withOwn({ serialize: (value) => `own ${value}` });
      expect(await ask("{ id(id: 9007199254740993) }")).to.deep.equal({
        data: { id: "own 9007199254740993" },
      });
    });
  }
});

describe("a scalar with the methods of graphql 17", () => {
  const scalarWith = (method) =>
    Object.assign(new GraphQLScalarType({ name: "JSON" }), { [method]: () => "own" });

  for (const method of ["coerceInputValue", "coerceInputLiteral", "valueToLiteral"]) {
    it(`is left alone if it has its own ${method}`, () => {
      const type = scalarWith(method);
      expect(keepingDigits(type)).to.equal(type);
    });
  }
});
