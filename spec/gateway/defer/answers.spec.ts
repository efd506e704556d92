import { expect } from "chai";
import { createHash } from "node:crypto";
import { createGateway, parseBridge } from "../../../lib/index.js";
import { loadGateway } from "../../../lib/node.js";
import { useScratchFolder } from "../../support/cli.js";
import { manualTool, recorded } from "../../support/control.js";
import { until } from "../../support/serve.js";
import { startUpstream } from "../../support/upstream.js";
import { ACCEPT, collect, merge, payloadsIn, post } from "./parts.js";

const SCHEMA = `
  type Query { it: It, other: It, list: [It], grid: [[It!]!], pets: [Pet], word(n: Int): String }
  type Mutation { it: It }
  type It { id: ID, a: String, b: String, must: String!, inner: It, secret: String }
  union Pet = Cat | Dog
  type Cat { name: String, lives: Int }
  type Dog { name: String }`;

const bridge = (field, body) => `bridge ${field} { with output as o\n${body} }\n`;
const IT = bridge(
  "Query.it",
  `with echo as t  t.id = 1  t.a = A  t.b = B  t.inner.a = inner  o <- t`,
);
const SLOW = bridge("Query.it", "with slow  o.a = A  o.b <- slow.name");
const LIST = (body) => bridge("Query.list", `alias ids <- [1, 2, 3]  o <- ids[] as id { ${body} }`);

const messagesOf = ({ errors }) => errors.map(({ message }) => message);
const codesOf = ({ errors }) => errors.map(({ extensions }) => extensions?.code);

for (const [spec, executor] of [
  ["20220824", "compiled"],
  ["v0.2", "interpreted"],
]) {
  describe(`@defer in the format ${spec}, ${executor}`, () => {
    const folder = useScratchFolder();
    let gateway, tools;
    afterEach(() => {
      for (const call of tools.slow.calls) call.resolve({});
      return gateway.close();
    });

    async function start(text, { schema = SCHEMA, isPerRequest, isLoaded, ...options } = {}) {
      tools = {
        echo: recorded(async (input) => input),
        batched: recorded(async (inputs) => inputs, { batch: true }),
        broken: recorded(() => Promise.reject(new Error("Secret cause"))),
        slow: manualTool(),
      };
      const document = parseBridge(`version 1.5\n${text}`);
      const all = { tools, executor, logger: {}, ...options };
      if (isLoaded) await folder.write({ "api.graphql": schema, "api.bridge": text });
      gateway = isLoaded
        ? await loadGateway(folder.path, all)
        : createGateway(schema, isPerRequest ? () => document : document, all);
    }
    async function ask(body, accept = ACCEPT[spec]) {
      const response = await post(gateway, body, accept);
      const payloads = await collect(payloadsIn(response));
      return { ...merge(payloads), payloads, first: payloads[0].data, headers: response.headers };
    }
    /** Also holds the merged parts to the answer without `@defer`. */
    async function askBoth(query, variables) {
      const whole = await ask({ query: query.replaceAll(/@defer(\(.*?\))?/g, ""), variables });
      for (const tool of Object.values(tools)) tool.inputs?.splice(0);
      const parts = await ask({ query, variables });
      expect(parts.data).to.deep.equal(whole.data);
      expect(messagesOf(parts)).to.have.members(messagesOf(whole));
      return parts;
    }
    /** Waits for the first part only. */
    async function begin(query, init) {
      const payloads = payloadsIn(await post(gateway, query, ACCEPT[spec], init));
      const { value } = await payloads.next();
      return { first: value.data, rest: async () => merge([value, ...(await collect(payloads))]) };
    }

    describe("fragments", () => {
      it("may be nested, side by side, named and labelled", async () => {
        await start(IT);
        const { first, payloads } = await askBoth(`
          { it { id ...A @defer(label: "x") ... @defer(label: "y") { b } } }
          fragment A on It { a inner { ... @defer(label: "z") { a } } }`);
        expect(first).to.deep.equal({ it: { id: "1" } });
        const items = payloads.flatMap(
          (it) => (spec === "v0.2" ? it.pending : it.incremental) ?? [],
        );
        const labels = items.map(({ label, path }) => `${label} ${path}`);
        expect(labels).to.have.members(["x it", "y it", "z it,inner"]);
        expect(tools.echo.inputs).to.have.length(1);
      });

      it("follow `if`, with variables and their defaults", async () => {
        await start(IT);
        for (const [type, on, isDeferred] of [
          ["Boolean!", true, true],
          ["Boolean!", false, false],
          ["Boolean = false", undefined, false],
          ["Boolean = false", true, true],
          ["Boolean", undefined, true],
        ]) {
          const query = `query ($on: ${type}) { it { a ... @defer(if: $on) { b } } }`;
          const { first } = await ask({ query, variables: { on } });
          expect("b" in first.it, `${type} ${on}`).to.equal(!isDeferred);
        }
      });

      it("keep the error of a condition that is null", async () => {
        await start(IT);
        const query = "query ($on: Boolean = true) { it { a ... @defer @include(if: $on) { b } } }";
        expect((await askBoth(query, { on: null })).errors).to.have.length(1);
      });

      it("may stand at the root, and under any alias", async () => {
        await start(
          IT + bridge("Query.word", "with echo  with input as i  echo <- i  o <- echo.n"),
        );
        const { first } = await askBoth(`{
          x: word(n: 1)
          ... @defer { y: word(n: 1) x: word(n: 1) __proto__: it { ... @defer { constructor: a } } }
        }`);
        expect(first).to.deep.equal({ x: "1" });
        expect(tools.echo.inputs.filter(({ n }) => n)).to.have.length(2);
      });

      it("reach into lists of lists, and only the members that they are on", async () => {
        const pets = `[{ "__typename": "Cat", "lives": 9 }, null, { "__typename": "Dog", "name": "Rex" }]`;
        await start(
          bridge("Query.grid", `o = [[{ "a": "x" }], [], [{ "a": "y" }, {}]]`) +
            bridge("Query.pets", `o = ${pets}`),
        );
        const { first } = await askBoth(`{
          grid { ... @defer { a } }
          pets { ... on Cat @defer { lives } ... on Dog { name } }
        }`);
        expect(first).to.deep.equal({
          grid: [[{}], [], [{}, {}]],
          pets: [{}, null, { name: "Rex" }],
        });
      });

      it("come with what is around them after the 16th", async () => {
        await start(IT);
        const fragments = Array.from({ length: 18 }, (_, at) => `... @defer { a${at}: a }`);
        const { first } = await askBoth(`{ it { ${fragments.join(" ")} } }`);
        expect(first).to.deep.equal({ it: { a16: "A", a17: "A" } });
        expect(tools.echo.inputs).to.have.length(1);
      });
    });

    describe("failures", () => {
      it("stop a null at the top of the fragment", async () => {
        await start(LIST(`.id <- id  .must <- id == 2 ? null : "yes"`));
        const { data, failed, errors } = await ask("{ list { id ... @defer { must } } }");
        expect(data.list).to.deep.equal([
          { id: "1", must: "yes" },
          { id: "2" },
          { id: "3", must: "yes" },
        ]);
        expect(failed).to.deep.equal([["list", 1]]);
        expect(errors.map(({ path }) => path)).to.deep.equal([["list", 1, "must"]]);
      });

      it("are masked, told once and counted in the access log", async () => {
        const lines = [];
        const logger = { info: (fields) => lines.push(fields) };
        await start(bridge("Query.it", "with broken  o.a <- broken.a  o.b <- broken.b"), {
          accessLog: true,
          logger,
        });
        const answer = await ask("{ it { a ... @defer { a b } ... @defer { b } } }");
        expect(messagesOf(answer)).to.deep.equal(["Unexpected error.", "Unexpected error."]);
        expect(await until(() => lines.find((it) => it.status))).to.include({
          errors: 2,
          calls: 1,
        });
      });

      it("leave null what an earlier part has made null", async () => {
        await start(IT);
        const { data } = await askBoth(
          "{ it { inner { must } ... @defer { inner { a ... @defer { b } } } } }",
        );
        expect(data).to.deep.equal({ it: { inner: null } });
      });

      it("keep to the access rules", async () => {
        const schema = SCHEMA.replace("secret: String", "secret: String @authenticated");
        await start(bridge("Query.it", "with echo  o.a = A  o.secret <- echo"), { schema });
        const answer = await askBoth("{ it { a ... @defer { secret } } }");
        expect(codesOf(answer)).to.deep.equal(["UNAUTHORIZED_FIELD_OR_TYPE"]);
        expect([answer.first, tools.echo.inputs]).to.deep.equal([{ it: { a: "A" } }, []]);
      });
    });

    describe("calls", () => {
      for (const isPerRequest of [false, true]) {
        it(`start at once${isPerRequest ? ", with a document for each request" : ""}`, async () => {
          await start(SLOW, { isPerRequest });
          const { first, rest } = await begin("{ it { a ... @defer { b } } }");
          expect(first).to.deep.equal({ it: { a: "A" } });
          tools.slow.calls[0].resolve({ name: "B" });
          expect((await rest()).data).to.deep.equal({ it: { a: "A", b: "B" } });
        });
      }

      it("of all parts go into one batch", async () => {
        await start(
          LIST(
            `with batched as x  with batched as y  x.v <- id  y.v <- id * 2  .a <- x.v  .b <- y.v`,
          ),
        );
        await askBoth("{ list { a ... @defer { a b } } }");
        expect(tools.batched.inputs.map(({ length }) => length)).to.deep.equal([6]);
      });

      it("in bulk go out as one request", async () => {
        const upstream = await startUpstream(() => ({
          json: [1, 2, 3].map((id) => ({ id, a: "A", b: "B" })),
        }));
        try {
          const call = `with std.httpCall as t  t.baseUrl = "${upstream.url}"  t.http.batch.by = id`;
          await start(
            LIST(".id <- id") +
              bridge("It.inner", `with parent as p  ${call}  t.id <- p.id  o <- t`),
          );
          await ask("{ list { ... @defer { inner { a } } ... @defer { inner { b } } } }");
          expect(upstream.requests.map(({ url }) => url)).to.deep.equal(["/?id=1&id=2&id=3"]);
        } finally {
          await upstream.close();
        }
      });

      for (const [mark, count] of [
        ["memoize", 1],
        ["", 3],
      ]) {
        it(`that are equal number ${count} with "${mark}"`, async () => {
          await start(LIST(`with echo as t ${mark}  t.v = same  .a <- t.v  .b <- t.v`));
          await askBoth("{ list { a ... @defer { b } } }");
          expect(tools.echo.inputs).to.have.length(count);
        });
      }

      it("of guards and of `force` are made once", async () => {
        await start(
          LIST(`with echo as t  with echo as f  t.v <- id  f.forced <- id  force f
          alias kept <- t.v != 2 || continue  .a <- id  .b <- t.v`),
        );
        const { first } = await askBoth("{ list { a ... @defer { b } } }");
        expect(first).to.deep.equal({ list: [{ a: "1" }, { a: "3" }] });
        expect(tools.echo.inputs).to.have.length(5);
      });

      it("are aborted when the client leaves", async () => {
        await start(SLOW, { toolTimeoutMs: 0 });
        const leaving = new AbortController();
        await begin("{ it { a ... @defer { b } } }", { signal: leaving.signal });
        leaving.abort();
        await until(() => tools.slow.calls[0].context.signal.aborted);
      });
    });

    describe("a fragment that would change the answer", () => {
      const QUERY = "{ it { a ... @defer { b } } }";

      it("is not deferred out of a `catch` around its object", async () => {
        await start(
          bridge(
            "Query.it",
            `with broken  o <- { a: "own", b: broken.b } catch { a: "spare", b: "spare" }`,
          ),
        );
        expect((await askBoth(QUERY)).data).to.deep.equal({ it: { a: "spare", b: "spare" } });
      });

      it("is still deferred past a `catch` around a call or another field", async () => {
        const body = `with echo  with broken  alias t <- echo catch null  o.a <- t?.a  o.b <- t?.b
          o.id = 1  o.inner <- { a: "own", b: broken.b } catch null`;
        await start(bridge("Query.it", body));
        expect((await askBoth(QUERY)).first.it).to.have.keys("a");
        const { first } = await askBoth("{ it { inner { a } ... @defer { id } } }");
        expect(first.it).to.have.keys("inner");
      });

      it("is not deferred out of a `catch` around the parent's object", async () => {
        const parent = bridge("Query.it", `with broken  o.raw <- { a: "own", b: broken.b }`);
        await start(
          parent +
            bridge("It.inner", `with parent as p  o <- p.raw catch { a: "spare", b: "spare" }`),
        );
        await askBoth("{ it { inner { a ... @defer { b } } } }");
      });

      it("is not deferred if it has a guard, which may fail", async () => {
        await start(LIST("with broken  .a <- id  .b <- broken.b ?? continue"));
        const { data } = await askBoth("{ list { a ... @defer { b } } }");
        expect(data.list[0]).to.deep.equal({ a: "1", b: null });
      });

      it("is not deferred without partialSuccess", async () => {
        await start(bridge("Query.it", "with broken  o.a = A  o.b <- broken.b"), {
          partialSuccess: false,
        });
        await askBoth(QUERY);
      });

      it("is not deferred if it sets a header, and others take none away", async () => {
        const setting = (name) =>
          bridge(
            `Query.${name}`,
            `with std.response as res  res.cookies.${name} <- { value: "1" }  o.a = A`,
          );
        await start(setting("it") + setting("other"));
        for (const query of [
          "{ it { a } ... @defer { other { a } } }",
          "{ other { a } it { ... @defer { a } } }",
        ]) {
          const { headers } = await askBoth(query);
          const names = headers.getSetCookie().map((cookie) => cookie.split("=")[0]);
          expect(names, query).to.have.members(["it", "other"]);
        }
      });

      it("is not deferred within a subgraph's entities", async () => {
        const schema = `extend schema @link(url: "https://specs.apollo.dev/federation/v2.5", import: ["@key"])
          type It @key(fields: "id") { id: ID, a: String, b: String }`;
        await start(
          bridge("It.__resolveReference", "with echo  echo.a = A  echo.b = B  o <- echo"),
          { schema, isLoaded: true },
        );
        const { data } = await askBoth(`{
          _entities(representations: [{ __typename: "It", id: 1 }]) { ... on It { a ... @defer { b } } }
        }`);
        expect(data._entities).to.deep.equal([{ a: "A", b: "B" }]);
        expect(tools.echo.inputs).to.have.length(1);
        expect((await ask("{ _service { sdl } }")).data._service.sdl).to.not.include("defer");
      });
    });

    describe("limits", () => {
      it("fail a part's open fields at the deadline", async () => {
        await start(SLOW, { deadline: 20 });
        const answer = await ask("{ it { a ... @defer { b } } }");
        expect(answer.data).to.deep.equal({ it: { a: "A", b: null } });
        expect(codesOf(answer)).to.deep.equal(["OPERATION_TIMEOUT"]);
      });

      for (const limit of [{ maxValues: 20 }, { maxAnswer: 400 }]) {
        it(`fail a part that passes ${Object.keys(limit)}`, async () => {
          await start(bridge("Query.it", "with slow  o.a = A  o.inner <- slow"), limit);
          const many = Array.from({ length: 30 }, (_, at) => `a${at}: a`).join(" ");
          const { rest } = await begin(`{ it { a ... @defer { inner { ${many} } } } }`);
          tools.slow.calls[0].resolve({ a: "A long enough text" });
          const answer = await rest();
          expect([answer.data, answer.failed]).to.deep.equal([{ it: { a: "A" } }, [["it"]]]);
          expect(codesOf(answer)).to.deep.equal(["ANSWER_TOO_LARGE"]);
        });
      }

      for (const [where, selection] of Object.entries({
        first: "a ... @defer { id }",
        later: "id ... @defer { a }",
      })) {
        it(`go on when the ${where} part passes maxErrors`, async () => {
          await start(LIST("with broken  .id <- id  .a <- broken.a"), { maxErrors: 1 });
          const answer = await askBoth(`{ list { ${selection} } }`);
          expect(codesOf(answer)).to.include("TOO_MANY_ERRORS");
        });
      }
    });

    describe("requests", () => {
      const query = "{ it { a ... @defer { b } } }";

      it("get one answer without multipart, and for a mutation", async () => {
        await start(IT + bridge("Mutation.it", "o.a = A  o.b = B"));
        for (const request of [
          [query, "application/json"],
          [query, "*/*"],
          [`mutation ${query}`],
        ]) {
          const { payloads } = await ask(...request);
          expect(payloads).to.deep.equal([{ data: { it: { a: "A", b: "B" } } }]);
        }
      });

      it("may be persisted", async () => {
        await start(IT);
        const sha256Hash = createHash("sha256").update(query).digest("hex");
        const extensions = { persistedQuery: { version: 1, sha256Hash } };
        await ask({ query, extensions });
        const { first, data } = await ask({ extensions });
        expect([first.it, data.it]).to.deep.equal([{ a: "A" }, { a: "A", b: "B" }]);
      });

      it("get the traces of all calls with the last part", async () => {
        await start(bridge("Query.it", "with echo  o.a = A  o.b <- echo.b"), { trace: true });
        const { payloads } = await ask(query);
        expect(payloads.at(-1).extensions.traces.map(({ tool }) => tool)).to.deep.equal(["echo"]);
      });
    });
  });
}
