import { expect } from "chai";
import { getIntrospectionQuery } from "graphql";
import { COSTLY_QUERIES, times } from "./costly-queries.js";
import { useGateway } from "./fixture.js";

describe("serve's other limits, where many fields are allowed", () => {
  const gateway = useGateway("--max-fields", "100000", "--max-errors", "100000");

  for (const [name, [query, message]] of Object.entries(COSTLY_QUERIES)) {
    it(`refuse ${name}`, async () => {
      const operationName = query.startsWith("query") ? "Q0" : undefined;
      const { data, errors } = await (await gateway.server.post({ query, operationName })).json();
      expect(data).to.equal(undefined);
      expect(errors[0].message).to.include(message);
    });
  }

  it("pass the fullest introspection query", async () => {
    const options = { specifiedByUrl: true, inputValueDeprecation: true, schemaDescription: true };
    expect(await gateway.server.query(getIntrospectionQuery(options))).to.have.all.keys("data");
  });

  it("pass a page of many components, whose fragments overlap", async () => {
    const { data } = await gateway.server.query(`
      { ${times(100, (n) => `n${n}: node(it: { name: "a" }) { name ...Page }`)} }
      fragment Page on Node { ${times(100, (n) => `...Part${n}`)} }
      ${times(100, (n) => `fragment Part${n} on Node { __typename name next { name } }`)}`);
    expect(data.n99).to.deep.equal({ __typename: "Node", name: "a", next: null });
  });

  it("place each of many errors in a query of many lines", async () => {
    const fields = times(12_000, (n) => `\r\n a${n}: stop`);
    const { errors } = await gateway.server.query(`${"\n".repeat(100_000)}{${fields}}`);
    expect(errors).to.have.length(12_000);
    const { locations } = errors.find(({ path }) => path[0] === "a11999");
    expect(locations).to.deep.equal([{ line: 112_001, column: 2 }]);
  });
});

describe("serve's default limits", () => {
  const gateway = useGateway();

  it("pass 10,000 fields, and no more", async () => {
    const queryOf = (count) =>
      gateway.server.query(`{${times(count, (n) => ` a${n}: __typename`)}}`);
    expect(await queryOf(10_000)).to.have.all.keys("data");
    expect((await queryOf(10_001)).errors[0].message).to.include("10000 (--max-fields)");
  });
});

describe("serve's limits", () => {
  const gateway = useGateway("--max-fields", "4", "--max-calls", "2", "--timeout", "50");

  it("count aliases and fragments as written out", async () => {
    const twice = "a: node { ...N } b: node { ...N }";
    const fragment = "fragment N on Node { name }";
    expect(await gateway.server.query(`{ ${twice} } ${fragment}`)).to.have.all.keys("data");
    expect((await gateway.server.query(`{ ${twice} nope } ${fragment}`)).errors).to.deep.equal([
      {
        message: "The query has 5 fields, and the limit is 4 (--max-fields)",
        extensions: { code: "QUERY_TOO_LARGE" },
      },
    ]);
  });

  it("end an operation that makes too many calls", async () => {
    const two = "a: double(it: 1) b: double(it: 2)";
    expect(await gateway.server.query(`{ ${two} }`)).to.deep.equal({ data: { a: 2, b: 4 } });
    const { errors } = await gateway.server.query(`{ ${two} c: double(it: 3) }`);
    expect(errors[0].message).to.equal("Too many tool calls: maxToolCalls is 2 (--max-calls)");
  });

  it("end a call that takes too long", async () => {
    const { data } = await gateway.server.query("{ hang hello }");
    expect(data).to.deep.equal({ hang: null, hello: "héllo" });
    await gateway.server.logged("timed out after 50ms");
  });
});
