import { once } from "node:events";
import { connect } from "node:net";
import { expect } from "chai";
import { deadlineOf } from "../../lib/gateway/deadline.js";
import { createGateway } from "../../lib/index.js";
import { useScratchFolder } from "../support/cli.js";
import { executors, never, withMetadata } from "../support/engine.js";
import { documentOf, range, wired } from "../support/graphql.js";
import { startServe, until } from "../support/serve.js";

const SDL = `
  scalar JSON
  union Either = Node
  type Query { all: [Node], plain: [Node], either: [Either], json: JSON, hung: Int, caught: Int, loops: JSON, waiting: JSON }
  type Mutation { first: [Node], second: Int }
  type Node { id: Int, text: String, all: [Node], fails: Int, hung: Int, upper: String, saved: Int, quiet: Int }`;

const ROWS =
  "with const as c  o <- c.ids[] as id { .id <- id  .text <- c.text  .__typename = Node }";
const BRIDGES = `
  const ids = ${JSON.stringify(range(10))}
  const text = "${"é".repeat(300)}"
  ${["Query.all", "Query.either", "Query.json", "Node.all", "Mutation.first"].map((it) => wired(it, ROWS)).join("")}
  ${wired("Query.plain", "with const as c  o <- c.ids[] as id { .id <- id }")}
  ${wired("Query.loops", "with const as c  o <- c.ids[] as a { . <- c.ids[] as b { . <- a * b } }")}
  ${wired("Query.waiting", "with many  with hang  o <- many[] as a { . <- many[] as b { . <- a + b + hang } }")}
  ${wired("Query.hung", "with hang  o <- hang")}
  ${wired("Query.caught", "with hang  o <- hang catch 7")}
  ${wired("Node.hung", "with hang  with parent as p  hang.id <- p.id  o <- hang")}
  ${wired("Node.fails", "with fail  with parent as p  fail.id <- p.id  o <- fail")}
  ${wired("Node.upper", "with parent as p  o <- std.str.toUpperCase:p.text")}
  ${wired("Node.saved", "with write  with parent as p  write.id <- p.id  o <- write")}
  ${wired("Node.quiet", "with write  with parent as p  write.id <- p.id  o <- p.id < 0 ? write : 0")}
  ${wired("Mutation.second", "with write  o <- write")}`;

const codesOf = ({ errors = [] }) => errors.map(({ extensions }) => extensions.code);

describe("the default deadline", () => {
  for (const [written, deadline] of [
    ["90000", 180_000],
    ['"1e5"', 200_000],
    ["i.ms", 2_000],
  ]) {
    it(`is ${deadline} ms for a call whose time limit is ${written}`, () => {
      const wires = `with std.httpCall as api  api.http.timeoutMs <- ${written}  o <- api`;
      const document = documentOf(wired("Query.a", wires));
      expect(deadlineOf({ document, settings: { timeout: 1_000 }, engine: {} })).to.equal(deadline);
    });
  }
});

for (const executor of executors) {
  describe(`a gateway's limits (${executor})`, () => {
    let writes, lines;

    async function ask(query, options = {}) {
      [writes, lines] = [0, []];
      const tools = {
        hang: withMetadata(() => never(), { concurrency: 2 }),
        fail: async ({ id }) =>
          Promise.reject(Object.assign(new Error("no"), { status: 500 + (id % 2) })),
        many: withMetadata(() => range(500), { sync: true }),
        write: withMetadata(async () => ++writes, { write: true }),
        ...options["tools"],
      };
      const logger = { error: (fields, message) => lines.push({ ...fields, message }) };
      const gateway = createGateway(SDL, documentOf(BRIDGES), {
        ...options,
        executor,
        tools,
        logger,
      });
      const response = await gateway.fetch("http://gateway.test/graphql", {
        method: "POST",
        headers: { "content-type": "application/json" },
        body: JSON.stringify({ query }),
      });
      const text = await response.text();
      return { ...JSON.parse(text), status: response.status, bytes: Buffer.byteLength(text) };
    }

    for (const [query, values] of [
      ["{ plain { id } }", 21],
      ["{ all { a: id b: id } }", 31],
      ["{ either { ... on Node { id } } }", 21],
      ["{ all { all { id } } }", 221],
    ] as const) {
      it(`count ${values} values in ${query}`, async () => {
        expect(codesOf(await ask(query, { maxValues: values }))).to.deep.equal([]);
        const { data, errors } = await ask(query, { maxValues: values - 1 });
        expect([data, codesOf({ errors })]).to.deep.equal([null, ["ANSWER_TOO_LARGE"]]);
        expect(errors[0].message).to.include("maxValues");
      });
    }

    it("stop a query through a cycle", async () => {
      const query = `{ ${"all { ".repeat(14)}id${" }".repeat(14)} }`;
      expect(codesOf(await ask(query, { maxValues: 5000 }))).to.deep.equal(["ANSWER_TOO_LARGE"]);
    });

    for (const query of ["{ all { text } }", "{ either { ... on Node { text } } }", "{ json }"]) {
      it(`count the bytes of ${query}`, async () => {
        const { bytes } = await ask(query);
        expect(codesOf(await ask(query, { maxAnswer: bytes }))).to.deep.equal([]);
        for (const maxAnswer of [bytes - 1, 100]) {
          expect((await ask(query, { maxAnswer })).errors[0].message).to.include("maxAnswer");
        }
      });
    }

    it("let a mutation make its later writes", async () => {
      const answer = await ask("mutation { first { all { id } } second }", { maxValues: 5 });
      expect([codesOf(answer), writes]).to.deep.equal([["ANSWER_TOO_LARGE"], 1]);
    });

    it("let a mutation make the writes in its lists", async () => {
      const query = "mutation { first { all { saved } deep: all { all { all { all { id } } } } } }";
      const { errors } = await ask(query, { maxValues: 5 });
      expect([errors[0].message.endsWith("all the same"), writes]).to.deep.equal([true, 100]);
    });

    it("say so when a cycle keeps a mutation from its writes", async () => {
      const query = `mutation { first { ${"all { ".repeat(8)}quiet${" }".repeat(8)} } second }`;
      const { errors } = await ask(query, { maxValues: 5 });
      expect([errors[0].message.includes("not all the writes"), writes]).to.deep.equal([true, 1]);
    });

    it("count the elements of all loops", async () => {
      expect(codesOf(await ask("{ loops }", { maxElements: 110 }))).to.deep.equal([]);
      const { errors } = await ask("{ loops }", { maxElements: 109 });
      expect(errors[0].message).to.include("maxElements is 109");
    });

    it("bound the elements that wait at once", async () => {
      const { errors } = await ask("{ waiting }");
      expect(errors[0].message).to.include("wait for calls: the limit is 200000 (maxElements)");
    });

    it("count no std utility as a call", async () => {
      expect(codesOf(await ask("{ all { upper } }", { maxCalls: 0 }))).to.deep.equal([]);
      const { errors } = await ask("{ all { fails } }", { maxCalls: 9 });
      expect(errors.at(-1).message).to.include("is 9 (maxCalls)");
    });

    it("answer with what a query has at its deadline", async () => {
      const answer = await ask("{ caught all { id hung } }", { deadline: 20 });
      expect(answer.data).to.deep.equal({
        caught: 7,
        all: range(10).map((id) => ({ id, hung: null })),
      });
      expect(codesOf(answer)).to.deep.equal(new Array(10).fill("OPERATION_TIMEOUT"));
    });

    it("have a deadline of twice the longest call's limit", async () => {
      const { errors } = await ask("{ all { hung } }", { timeout: 30 });
      expect(errors.at(-1).message).to.equal("The query took more than 60 ms (deadline)");
    });

    it("end a query whose context never comes", async () => {
      const answer = await ask("{ hung }", { deadline: 10, context: never });
      expect([answer.status, codesOf(answer)]).to.deep.equal([504, ["OPERATION_TIMEOUT"]]);
    });

    it("give a mutation no deadline", async () => {
      const write = () => new Promise((done) => setTimeout(done, 30, 1));
      const { data } = await ask("mutation { second }", { deadline: 1, tools: { write } });
      expect(data).to.deep.equal({ second: 1 });
    });

    it("list so many errors, and log each kind once", async () => {
      const { errors } = await ask("{ all { fails } }", { maxErrors: 3 });
      expect(errors).to.have.length(4);
      expect(errors[3].message).to.equal("7 more errors not listed (maxErrors)");
      const failed = lines.filter(({ message }) => message === "[bridge] tool failed");
      expect(failed.map(({ count }) => count)).to.deep.equal([5, 5]);
    });
  });
}

describe("serve, with clients and tools that hang", () => {
  const folder = useScratchFolder();
  let server;
  beforeEach(() => {
    folder.write({
      "a.graphql": "type Query { large: String, hung: Int, quick: Int }",
      "a.bridge": ["large", "hung", "quick"]
        .map((it) => wired(`Query.${it}`, `with ${it}  o <- ${it}`))
        .join(""),
      "bridgeflow.yaml": "tools: tools.mjs\nstallTimeout: 1\ndrainTimeout: 1\n",
      "tools.mjs": `
        import { subscribe } from "node:diagnostics_channel";
        subscribe("http.server.request.start", ({ socket }) => socket.on("close", () => console.error("Closed")));
        export const large = () => "x".repeat(30_000_000);
        export const quick = () => 1;
        export const hung = () => new Promise(() => console.error("Hanging"));`,
    });
  });
  afterEach(() => server.stop());

  it("closes a connection that takes no bytes", async () => {
    server = await startServe([folder.path]);
    const socket = connect(Number(new URL(server.url).port), "127.0.0.1").on("error", () => {});
    await once(socket, "connect");
    socket.pause().write("GET /graphql?query={large} HTTP/1.1\r\nhost: a\r\n\r\n");
    await server.logged("Closed");
    socket.destroy();
    expect((await server.query("{ large }")).data.large).to.have.length(30_000_000);
  });

  it("answers with what a query has at the end of a drain", async () => {
    server = await startServe([folder.path]);
    const asked = server.query("{ quick hung }");
    await until(() => server.stderr.includes("Hanging"));
    server.signal("SIGTERM");
    const answer = await asked;
    expect([answer.data, codesOf(answer)]).to.deep.equal([
      { quick: 1, hung: null },
      ["OPERATION_TIMEOUT"],
    ]);
  });
});
