import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { useScratchFolder } from "../support/cli.js";
import { startServe } from "../support/serve.js";

const graphqlUrl = pathToFileURL(createRequire(import.meta.url).resolve("graphql")).href;

const calls = (field, tool) => `
  bridge ${field} {
    with ${tool} as t
    with input as i
    with output as o
    t.it <- i.it
    o <- t
  }`;

const FILES = {
  "api.graphql": `
    scalar JSON
    enum Color { RED }
    input Filter { name: String, not: Filter }
    type Node { name: String, next: Node }
    union Any = Node
    type Query {
      hello: String
      count(it: JSON): Int
      text(it: JSON): String
      required(it: JSON): String!
      list(it: JSON): [String]
      color(it: JSON): Color
      any(it: JSON): Any
      node(it: JSON): Node
      double(it: Int!): Int
      filter(it: Filter): JSON
      fail(it: String): String
      bigint(it: JSON): JSON
      circular(it: JSON): JSON
      stop(it: String): String
      panic(it: String): String
      hang(it: JSON): String
    }
    type Mutation { count(it: JSON): Int }
    type Subscription { tick: Int }`,
  "api.bridge": [
    "version 1.5",
    'bridge Query.hello { with output as o  o = "héllo" }',
    'bridge Query.stop { with input as i  with output as o  o <- i.it ?? throw "Stopped" }',
    'bridge Query.panic { with input as i  with output as o  o <- i.it ?? panic "Panicked" }',
    ...["text", "required", "list", "color", "any", "node", "filter"].map((name) =>
      calls(`Query.${name}`, "echo"),
    ),
    ...["count", "double", "fail", "bigint", "circular", "hang"].map((name) =>
      calls(`Query.${name}`, name),
    ),
    calls("Mutation.count", "increment"),
  ].join("\n"),
  "tools.mjs": `
    import { GraphQLError } from "${graphqlUrl}";
    const http = (http) => new GraphQLError("Shown", { extensions: { code: "MINE", http } });
    const errors = {
      plain: () => new Error("secret of a plain error"),
      string: () => "secret of a string",
      wrapped: () => new GraphQLError("secret of a wrapper", {
        originalError: new Error("inner"),
        extensions: { secret: 1, http: { status: 409 } },
      }),
      shown: () => http(undefined),
      unauthorized: () => http({ status: 401, headers: { "WWW-Authenticate": "Bearer" } }),
      forbidden: () => http({ status: 403 }),
      spec: () => http({ status: 422, spec: true }),
      badStatus: () => http({ status: 5 }),
      badHeader: () => http({ headers: { "x-a": "line\\nbreak" } }),
    };
    let total = 0;
    export const count = () => total;
    export const increment = () => ++total;
    export const echo = ({ it }) => it ?? null;
    export const double = async ({ it }) => it * 2;
    export const bigint = () => 1n;
    export const hang = () => new Promise(() => {});
    export function circular() {
      const value = {};
      return Object.assign(value, { value });
    }
    export function fail({ it }) {
      throw errors[it]();
    }
    export function context({ headers }) {
      if (headers["x-fail"]) throw errors[headers["x-fail"]]();
    }`,
};

/** One server for the enclosing suite. A flag that is not known until then is a function. */
export function useGateway(...flags) {
  const folder = useScratchFolder({ shared: true });
  const gateway = {};
  before(async () => {
    folder.write(FILES);
    const values = flags.map((flag) => (typeof flag === "function" ? flag() : flag));
    const args = [".", "--tools", "tools.mjs", ...values];
    gateway.server = await startServe(args, { cwd: folder.path });
  });
  after(() => gateway.server.stop());
  return gateway;
}
