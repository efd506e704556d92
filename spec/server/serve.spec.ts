import { expect } from "chai";
import { buildSchema, getIntrospectionQuery, graphql } from "graphql";
import { runCli, useScratchFolder } from "../support/cli.js";
import { startServe } from "../support/serve.js";

const TYPES = `
  scalar JSON
  type Node { a: String, b: String, required: String!, next: Node }
  type Other { z: String }
  union Either = Node | Other
  type Query { node: Node, list: [Either], seen: JSON, echo(n: Int!): Int, hang: Int, crash: Int }
  type Mutation { add(n: Int!): Int, refuse: Int! }`;
const NODE = { __typename: "Node", a: "a", b: "b", next: { a: "inner" } };
const LIST = [NODE, { __typename: "Other", z: "z" }];

const bridge = (field, body) => `bridge ${field} {\n  with output as o\n  ${body}\n}\n`;
const calls = (field, tool) =>
  bridge(field, `with ${tool} as t\n with input as i\n t.n <- i.n\n o <- t`);

const FILES = {
  "types.graphql": TYPES,
  "more/more.graphql": Buffer.from("\uFEFFtype Query { more: String }", "utf16le"),
  "more/more.bridge": `version 1.5\n${bridge("Query.more", 'o = "more"')}`,
  "client.graphql": "query Mine { more }",
  "main.bridge": [
    "version 1.5\n",
    ...["node", "list", "hang", "crash"].map((name) =>
      bridge(`Query.${name}`, `with ${name} as t\n o <- t`),
    ),
    calls("Query.echo", "echo"),
    calls("Mutation.add", "add"),
    bridge("Mutation.refuse", 'with context as c\n o <- c.nothing ?? throw "No"'),
    bridge("Query.seen", "with context as c\n o <- c"),
    `# bridgeflow-ignore unknown-field\n${bridge("Query.ecko", "o = 1")}`,
  ].join(""),
  "tools.mjs": `
    let total = 0;
    export const node = async () => (${JSON.stringify(NODE)});
    export const list = async () => ${JSON.stringify(LIST)};
    export const echo = ({ n }) => n;
    export const add = async ({ n }) => (total += n);
    export function crash() {
      Promise.reject(new Error("forgotten"));
      throw new Error("password 123");
    }
    export const hang = (_, { signal, logger }) => new Promise(() => {
      signal.addEventListener("abort", () => logger.info("hang aborted"));
      logger.info("hang started");
    });
    export async function context({ headers }) {
      if (headers["x-user"] === "broken") throw new Error("no session store");
      return { user: headers["x-user"] };
    }`,
};

describe("bridgeflow serve", () => {
  const folder = useScratchFolder({ shared: true });
  let server;
  before(async () => {
    folder.write(FILES);
    const flags = "--tools tools.mjs --env SHOWN --env UNSET_NAME --max-body 20000 --max-depth 4";
    const env = { SHOWN: "yes", HIDDEN: "no" };
    server = await startServe([".", ...flags.split(" ")], { cwd: folder.path, env });
  });
  after(() => server.stop());

  it("listens on loopback, has a health route, and merges the schemas it finds", async () => {
    expect(server.url).to.match(/^http:\/\/127\.0\.0\.1:[1-9]\d*\/graphql$/);
    expect((await fetch(new URL("/health", server.url))).status).to.equal(200);
    expect(await server.query("{ more echo(n: 2) }")).to.deep.equal({
      data: { more: "more", echo: 2 },
    });
  });

  it("warns of a bridge that fits no field, and of a variable that is not set", () => {
    expect(server.stderr).to.match(/Query\.ecko is never used.*echo/);
    expect(server.stderr).to.include("--env UNSET_NAME: that variable is not set");
  });

  it("shows bridges the headers, the named variables, what `context` adds, and no more", async () => {
    const { data } = await server.query("{ seen }", {}, { headers: { "X-User": "u1" } });
    const { headers, ...rest } = data.seen;
    expect(headers["x-user"]).to.equal("u1");
    expect(headers).not.to.have.any.keys("host", "accept", "content-type", "content-length");
    expect(rest).to.deep.equal({
      env: { SHOWN: "yes" },
      user: "u1",
      address: "127.0.0.1",
      cookies: {},
    });
  });

  it("logs the errors of tools and of `context`, hides them from clients, and lives on", async () => {
    const results = [
      await server.query("{ crash }"),
      await server.query("{ more }", {}, { headers: { "x-user": "broken" } }),
    ];
    for (const { errors } of results) expect(errors[0].message).to.equal("Unexpected error.");
    for (const text of ["password 123", "no session store", "forgotten"]) await server.logged(text);
  });

  it("gives web pages of other origins no way in", async () => {
    const headers = { origin: "http://localhost:1" };
    const response = await server.post({ query: "{ more }" }, { headers });
    expect(response.headers.has("access-control-allow-origin")).to.equal(false);
    const form = new FormData();
    form.set("operations", '{"query":"{ more }"}');
    for (const body of [new URLSearchParams({ query: "{ more }" }), form]) {
      expect((await fetch(server.url, { method: "POST", body })).status).to.equal(415);
    }
  });

  for (const isChunked of [false, true]) {
    it(`limits a body ${isChunked ? "in chunks" : "of declared length"}, to the byte`, async () => {
      const statusFor = async (size) => {
        const text = '{"query":"{ more }"}'.padEnd(size);
        const body = isChunked ? new Blob([text]).stream() : text;
        return (await server.post(undefined, { body, duplex: "half" })).status;
      };
      expect(await statusFor(20_000)).to.equal(200);
      expect(await statusFor(20_001)).to.equal(413);
      expect(await statusFor(2_000_000)).to.equal(413);
    });
  }

  it("limits depth through fragments, but not introspection", async () => {
    const errorOf = async (query) => (await server.query(query)).errors?.[0].message;
    const fragment = "fragment F on Node { next { next { a } } }";
    expect(await errorOf(`{ node { ...F } } ${fragment}`)).to.equal(undefined);
    expect(await errorOf(`{ node { ...F next { ...F } } } ${fragment}`)).to.equal(
      "The query is 5 fields deep, and the limit is 4",
    );
    expect(await errorOf("{ node { ...C } } fragment C on Node { next { ...C } }")).to.include(
      "within itself",
    );
    expect(await errorOf(`${"{a".repeat(6000)}${"}".repeat(6000)}`)).to.match(/deep/);
    expect(await errorOf(getIntrospectionQuery())).to.equal(undefined);
  });

  it("aborts the tools of a client that disconnects", async () => {
    const client = new AbortController();
    const pending = server.query("{ hang }", {}, { signal: client.signal }).catch(() => {});
    await server.logged("hang started");
    client.abort();
    await Promise.all([pending, server.logged("hang aborted")]);
  });

  for (const query of [
    "{ node { ... @skip(if: $yes) { ...F } b ...F } } fragment F on Node { ... { a } }",
    "{ node { a @skip(if: $yes) b a } }",
    "{ list { ... on Other { z } } list @skip(if: $yes) { ... on Node { a } } }",
    "{ list { __typename ... on Node { x: a } ... on Other { x: z } } }",
    "{ list { ... on Node { a required } ... on Other { z } } node { a next { required } } }",
  ]) {
    it(`answers as graphql-js does: ${query}`, async () => {
      const source = query.includes("$yes") ? `query ($yes: Boolean!) ${query}` : query;
      const variableValues = { yes: true };
      const rootValue = { node: NODE, list: LIST };
      const outline = ({ data, errors = [] }) =>
        JSON.stringify([data, errors.map(({ path }) => path).sort()]);
      const schema = buildSchema(TYPES);
      const expected = await graphql({ schema, source, rootValue, variableValues });
      expect(outline(await server.query(source, variableValues))).to.equal(outline(expected));
    });
  }

  it("runs mutations in order, in fragments too, and none after a non-null failure", async () => {
    const failed = await server.query("mutation { refuse add(n: 100) }");
    expect([failed.data, failed.errors[0].message]).to.deep.equal([null, "No"]);
    const { data } = await server.query("mutation { ... { a: add(n: 1) b: add(n: 2) } }");
    expect(data).to.deep.equal({ a: 1, b: 3 });
  });

  it("keeps operations and variables apart in its cache, and refuses bad variables", async () => {
    const query = "query A($n: Int!) { echo(n: $n) } query B { more }";
    const send = (operationName, n) => server.post({ query, operationName, variables: { n } });
    const dataOf = async (...args) => (await (await send(...args)).json()).data;
    expect([await dataOf("A", 1), await dataOf("B"), await dataOf("A", 2)]).to.deep.equal([
      { echo: 1 },
      { more: "more" },
      { echo: 2 },
    ]);
    expect((await send("A", "one")).status).to.equal(400);
  });

  it("answers a query of more than a thousand fields", async () => {
    const fields = Array.from({ length: 1100 }, (_, index) => `f${index}:a`).join(" ");
    const { data } = await server.query(`{ node { ${fields} } }`);
    expect(Object.values(data.node)).to.deep.equal(Array(1100).fill("a"));
  });

  it("says so when its port is taken", async () => {
    const args = ["serve", ".", "--tools", "tools.mjs", "--port", new URL(server.url).port];
    const { status, stderr } = await runCli(args, { cwd: folder.path });
    expect(status).to.equal(1);
    expect(stderr).to.include("it is in use");
  });

  it("names the flag of a key set that it cannot read", async () => {
    const args = "serve . --port 0 --jwt-issuer test --jwt-audience a --jwt-jwks gone.json";
    const { stderr } = await runCli(args.split(" "), { cwd: folder.path });
    expect(stderr).to.include("--jwt-jwks: Cannot read gone.json");
  });

  it("refuses to start without its tools, and names each", async () => {
    folder.write({
      ".bad/x.bridge": `version 1.5\n${calls("Query.a", "absent")}${calls("Query.b", "ecko")}`,
    });
    const args = "serve .bad --schema types.graphql --tools tools.mjs --port 0".split(" ");
    const { status, stderr } = await runCli(args, { cwd: folder.path });
    expect(status).to.equal(1);
    expect(stderr).to.include('No tool found for "absent"');
    expect(stderr).to.match(/No tool found for "ecko".*echo.*\n.*x\.bridge:\d+:\d+/);
  });
});
