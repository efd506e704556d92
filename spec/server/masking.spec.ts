import { expect } from "chai";
import { useGateway } from "./fixture.js";

const HIDDEN = { message: "Unexpected error.", extensions: { code: "INTERNAL_SERVER_ERROR" } };
const SHOWN = { message: "Shown", extensions: { code: "MINE" } };

describe("what a client sees of a failure", () => {
  const gateway = useGateway();

  async function ask(query, headers, variables) {
    const response = await gateway.server.post({ query, variables }, { headers });
    const { errors, ...rest } = await response.json();
    for (const error of errors) delete error.locations;
    return { status: response.status, headers: response.headers, errors, ...rest };
  }

  for (const [how, status, error, contextStatus] of [
    ["plain", 200, HIDDEN, 500],
    ["string", 200, HIDDEN, 500],
    ["wrapped", 409, HIDDEN, 409],
    ["shown", 200, SHOWN, 200],
    ["unauthorized", 401, SHOWN, 401],
  ]) {
    it(`a tool's error: ${how}`, async () => {
      expect(await ask(`{ hello fail(it: "${how}") }`)).to.deep.include({
        status,
        data: { hello: "héllo", fail: null },
        errors: [{ ...error, path: ["fail"] }],
      });
    });

    it(`an error of \`context\`: ${how}`, async () => {
      const answer = await ask("{ hello }", { "x-fail": how });
      expect(answer).to.deep.include({ status: contextStatus, errors: [error] });
      expect(answer).not.to.have.property("data");
    });
  }

  it("logs what it hides, with the path", async () => {
    await ask('{ logged: fail(it: "plain") }');
    await gateway.server.logged(
      "[serve] error hidden from the client { path: [ 'logged' ], err: 'secret of a plain error', requestId: ",
    );
  });

  it("sends the headers of `extensions.http`, and the highest status", async () => {
    const { status, headers } = await ask('{ a: fail(it: "forbidden") fail(it: "unauthorized") }');
    expect([status, headers.get("www-authenticate")]).to.deep.equal([403, "Bearer"]);
  });

  it("keeps a status marked `spec` from clients of application/json", async () => {
    const statusFor = async (accept) => (await ask('{ fail(it: "spec") }', { accept })).status;
    expect(await statusFor("application/json")).to.equal(200);
    expect(await statusFor("application/graphql-response+json")).to.equal(422);
  });

  it("shows `throw` and `panic`, each with its code", async () => {
    expect((await ask("{ stop }")).errors).to.deep.equal([
      { message: "Stopped", path: ["stop"], extensions: { code: "BRIDGE_THROW" } },
    ]);
    expect((await ask("{ panic }")).errors).to.deep.equal([
      { message: "Panicked", path: ["panic"], extensions: { code: "BRIDGE_PANIC" } },
    ]);
  });

  it("names a non-null field that is null", async () => {
    expect(await ask("{ required }")).to.deep.include({
      status: 200,
      data: null,
      errors: [
        {
          message: "Cannot return null for non-nullable field Query.required.",
          path: ["required"],
        },
      ],
    });
  });

  for (const [field, selection, logged] of [
    ["text", "", "String cannot represent"],
    ["list", "", "Expected Iterable"],
    ["color", "", 'Enum "Color" cannot represent'],
    ["any", "{ __typename }", 'Abstract type "Any"'],
  ]) {
    it(`logs a value of the wrong type, and does not show it: ${field}`, async () => {
      const it = { __typename: "h4sh", passwordHash: "h4sh" };
      const answer = await ask(`query ($it: JSON) { ${field}(it: $it) ${selection} }`, {}, { it });
      expect(answer.errors).to.deep.equal([{ ...HIDDEN, path: [field] }]);
      await gateway.server.logged(logged);
    });

    it(`does not show it when a null condition sends the query to graphql-js: ${field}`, async () => {
      const query = `query ($it: JSON, $no: Boolean = false) {
        ${field}(it: $it) ${selection}
        node { name @skip(if: $no) }
      }`;
      const answer = await ask(query, {}, { it: { __typename: "h4sh" }, no: null });
      expect(answer.errors).to.deep.equal([{ ...HIDDEN, path: [field] }]);
    });
  }

  it("answers 500 for a status or a header that HTTP cannot hold", async () => {
    for (const how of ["badStatus", "badHeader"]) {
      const answers = [
        await ask(`{ fail(it: "${how}") }`),
        await ask("{ hello }", { "x-fail": how }),
      ];
      for (const answer of answers) {
        expect(answer).to.deep.include({ status: 500, errors: [HIDDEN] });
      }
    }
    await gateway.server.logged("extensions.http.status must be");
  });

  it("takes variables of a recursive type, and refuses those that are too deep to read", async () => {
    const query = "query ($it: Filter) { filter(it: $it) }";
    const it = { not: { not: { name: "a" } } };
    expect(await gateway.server.query(query, { it })).to.deep.equal({ data: { filter: it } });

    const deep = `${'{"not":'.repeat(50_000)}{}${"}".repeat(50_000)}`;
    const body = `{"query":"${query}","variables":{"it":${deep}}}`;
    const response = await gateway.server.post(undefined, { body });
    expect(response.status).to.equal(400);
    expect(await response.text()).to.include("nested too deeply");
  });

  it("answers 500 for data that JSON cannot hold", async () => {
    expect(await ask("{ circular }")).to.deep.include({ status: 500, errors: [HIDDEN] });
  });

  it("writes a BigInt in a custom scalar as a number", async () => {
    expect(await gateway.server.query("{ bigint }")).to.deep.equal({ data: { bigint: 1 } });
  });

  it("validates a query before it calls `context`", async () => {
    const { errors } = await ask("{ nope }", { "x-fail": "plain" });
    expect(errors[0].extensions.code).to.equal("GRAPHQL_VALIDATION_FAILED");
  });
});

describe("bridgeflow serve --trace", () => {
  const gateway = useGateway("--trace");

  it("adds the calls of each request, failed ones too, without inputs or outputs", async () => {
    const { data, errors, extensions } = await gateway.server.query(
      '{ double(it: 2) fail(it: "plain") }',
    );
    expect([data, errors[0].message]).to.deep.equal([{ double: 4, fail: null }, HIDDEN.message]);
    expect(extensions.traces.map(({ tool }) => tool)).to.have.members(["double", "fail"]);
    for (const trace of extensions.traces) expect(trace).not.to.have.any.keys("input", "output");
  });

  it("adds nothing where no bridge ran", async () => {
    expect((await gateway.server.query("{ hello }")).extensions).to.deep.equal({ traces: [] });
    expect(await gateway.server.query("{ __typename }")).to.have.all.keys("data");
    expect(await gateway.server.query("{ nope }")).to.have.all.keys("errors");
  });
});
