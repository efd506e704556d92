import { expect } from "chai";
import { GraphQLScalarType } from "graphql";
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

  it("keeps those of a literal inside JSON too", async () => {
    const ask = serve({
      sdl: "scalar JSON type Query { sent(body: JSON): String }",
      text: wired("Query.sent", "o <- std.json.stringify(i.body)"),
    });
    expect(await ask("{ sent(body: { a: [9007199254740993, 1, 1.5] }) }")).to.deep.equal({
      data: { sent: '{"a":[9007199254740993,1,1.5]}' },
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
});
