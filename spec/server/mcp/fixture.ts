import { join } from "node:path";
import { Client, StreamableHTTPClientTransport } from "@modelcontextprotocol/client";
import { SignJWT } from "jose";
import { loadGateway } from "../../../lib/node.js";
import { useScratchFolder } from "../../support/cli.js";

const wired = (field, wires) =>
  `bridge ${field} {\n with input as i\n with context\n with output as o\n ${wires}\n}\n`;

export const FILES = {
  "schema.graphql": `
    "Any JSON" scalar JSON
    enum Size { "Fits a hand" SMALL LARGE }
    input Filter { "The least" min: Int = 1, size: Size, and: [Filter!] }
    input Key @oneOf { id: ID, name: String }
    type Cat { name: String! lives: Int }
    type Dog { name: String! size: Size }
    union Pet = Cat | Dog
    type Query {
      hello("A first name" name: String!): String
      echo(filter: Filter, key: Key, any: JSON, sizes: [Size!], id: ID, real: Float): JSON
      pets: [Pet!]
      header: String
      broken: String
      vital: String!
      tracked: String
      slow: String
    }
    type Mutation { wipe: String }
    type Subscription { hello: String @poll(seconds: 5) }`,
  "all.bridge": [
    wired("Query.hello", 'o <- "Hello, {i.name}"'),
    wired("Query.echo", "o <- i"),
    wired(
      "Query.pets",
      'o = [{"__typename":"Cat","name":"Tom","lives":9},{"__typename":"Dog","name":"Rex"}]',
    ),
    wired("Query.header", "o <- context.headers.authorization"),
    wired("Query.broken", "with fail\n o <- fail"),
    wired("Query.vital", "with fail\n o <- fail"),
    wired("Query.tracked", "with store\n o <- store"),
    wired("Query.slow", "with slow\n o <- slow"),
    wired("Mutation.wipe", "with store\n o <- store"),
    wired("Subscription.hello", "o = hi"),
  ].join("\n"),
  "tools.mjs": `
    if (process.argv[2] === "mcp") console.log("loading");
    export function fail() { throw new Error("the password is hunter2"); }
    export const store = Object.assign(async () => "stored", { bridge: { write: true } });
    export async function slow() {
      process.stdout.write("noise\\n");
      await new Promise((done) => setTimeout(done, 100));
      return "late";
    }`,
  "agent/tools.graphql": `
    # About the file.

    # Greets someone.
    # Politely.
    query Greet($name: String!) { hello(name: $name) } # About Greet.
    query Echo(
      $filter: Filter, $key: Key, $any: JSON, $id: ID, $real: Float
      # Which sizes
      $sizes: [Size!]! = SMALL
    ) { echo(filter: $filter, key: $key, any: $any, sizes: $sizes, id: $id, real: $real) }
    query Pets($more: Boolean! = false) {
      all: pets { kind: __typename ...CatParts ... on Dog { name size @include(if: $more) } }
    }
    query Header { header }
    query Partly { broken ... @defer { hello(name: "x") } }
    query Vital { vital }
    query Tracked { tracked }
    query Slow { slow }
    mutation Wipe { wipe }
    subscription Watch { hello }`,
  "agent/parts/cat.graphql": "fragment CatParts on Cat { name lives }",
};

export const ISSUER = {
  jwtIssuer: "https://issuer.example",
  jwtAudience: "api",
  jwtSecret: "s".repeat(32),
};

export function tokenWith(claims = {}) {
  return new SignJWT({ sub: "bo", iss: ISSUER.jwtIssuer, aud: "api", ...claims })
    .setProtectedHeader({ alg: "HS256" })
    .setExpirationTime("1h")
    .sign(new TextEncoder().encode(ISSUER.jwtSecret));
}

/** A folder with the files, and ways to reach it that are closed after each test. */
export function useAgentFolder() {
  const closers = [];
  afterEach(async () => {
    for (const close of closers.splice(0).reverse()) await close();
  });
  const folder = useScratchFolder();
  beforeEach(() => folder.write(FILES));

  async function load(options = {}) {
    const [mcp, tools] = [join(folder.path, "agent"), join(folder.path, "tools.mjs")];
    const gateway = await loadGateway(folder.path, { mcp, tools, logger: {}, ...options });
    closers.push(gateway.close);
    return gateway;
  }
  async function connect(transport, mode: "legacy" | { pin: string } = "legacy") {
    const client = new Client({ name: "test", version: "1" }, { versionNegotiation: { mode } });
    closers.push(() => client.close());
    await client.connect(transport);
    // From now on it holds each result to its tool's output schema.
    await client.listTools();
    return client;
  }
  async function clientOf(options = {}, headers = {}) {
    const { fetch } = await load(options);
    return connect(overHttp("http://localhost/mcp", { fetch, requestInit: { headers } }));
  }
  return { folder, load, connect, clientOf, closers };
}

export function overHttp(url, options = {}) {
  return new StreamableHTTPClientTransport(new URL(url), options);
}

export const REVISIONS = { "2025-11-25": "legacy", "2026-07-28": { pin: "2026-07-28" } } as const;
