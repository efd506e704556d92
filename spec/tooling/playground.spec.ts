import { once } from "node:events";
import { request } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { expect } from "chai";
import { checkFields } from "../../lib/cli/check-fields.js";
import { HttpServer } from "../../lib/server/http/server.js";
import { openExample } from "../../lib/tooling/playground/examples/index.js";
import { exampleTools } from "../../lib/tooling/playground/examples/tools.js";
import { createPlayground } from "../../lib/tooling/playground/server.js";
import { runCli, useScratchFolder } from "../support/cli.js";
import { until } from "../support/serve.js";
import { startUpstream } from "../support/upstream.js";
import { buildPage } from "./playground-support.js";
import { showJson, showStartOf } from "../../lib/tooling/playground/show-json.js";

describe("the playground's server", () => {
  const page = useScratchFolder({ shared: true });
  let server, origin, calls, hangingSignal;

  const workspace = {
    open: async () => ({ ...openExample(), runsAtOnce: true }),
    context: { region: "north", secret: "hunter2" },
    checkFields,
    tools: {
      ...exampleTools,
      async echo(input) {
        calls.push(input);
        return input;
      },
      late: () => sleep(30, "done"),
      async slowList() {
        await sleep(1);
        const start = process.cpuUsage();
        while (process.cpuUsage(start).user < 2_100_000) JSON.stringify(example);
        return [1];
      },
      hang(_input, { signal }) {
        hangingSignal = signal;
        return new Promise(() => {});
      },
    },
  };

  before(async () => {
    await buildPage(page.path);
    server = new HttpServer(await createPlayground(workspace, page.path));
    origin = await server.listen("127.0.0.1", 0);
  });
  beforeEach(() => (calls = []));
  after(() => server.drain());

  const blank = { fields: [], input: "", parent: "" };
  const example = { ...blank, ...openExample(), operation: "Query.order" };
  const draftOf = (body, rest) => ({
    ...blank,
    files: [
      { filename: "other.bridge", text: "version 1.5\n" },
      {
        filename: "a.bridge",
        text: `version 1.5\r\nbridge Query.a {\r\nwith output as o\n${body}\n}`,
      },
    ],
    operation: "Query.a",
    ...rest,
  });
  const echoing = draftOf("with echo as e\ne.x = 1\no.x <- e.x");
  const textAt = ({ files }, { file, start, end }) => files[file].text.slice(start, end);

  async function send(path, { headers, body, signal } = {}) {
    const sent = request(origin + path, {
      method: body === undefined ? "GET" : "POST",
      headers: { "content-type": "application/json", ...headers },
      signal,
    });
    const [response] = await once(sent.end(body), "response");
    return { status: response.statusCode, headers: response.headers, body: await text(response) };
  }

  async function post(path, draft) {
    const { status, body } = await send(path, { body: JSON.stringify(draft) });
    expect(status, body).to.equal(200);
    return JSON.parse(body);
  }

  describe("the example", () => {
    it("has no problems", async () => {
      const { problems, operations } = await post("/inspect", example);
      expect(problems).to.deep.equal([]);
      const { place } = operations[0];
      expect(operations).to.deep.equal([{ name: "Query.order", place, blankInput: { id: null } }]);
      expect(textAt(example, place)).to.equal("Query.order");
    });

    it("shows a loop, a batch, a fallback and a caught failure", async () => {
      const { data, errors, calls, picture } = await post("/run", example);
      expect(errors).to.deep.equal([]);
      expect(JSON.parse(data)).to.deep.equal({
        days: 3,
        points: 0,
        items: [
          { name: "Green tea", total: 18 },
          { name: "Iron teapot", total: 42 },
          { name: "Clay cup", total: 32 },
        ],
      });
      expect(calls.filter(({ error }) => error).map(({ tool }) => tool)).to.eql(["loyaltyPoints"]);
      const [batch, ...others] = calls.filter(({ isBatch }) => isBatch);
      expect(others).to.be.empty;
      expect(JSON.parse(batch.input)).to.have.length(3);
      const node = picture.nodes.find(({ id }) => id === batch.nodes[0]);
      expect(textAt(example, node.place)).to.equal("with findProducts as product");
    });

    it("calls only what the input and the fields need", async () => {
      const report = await post("/run", { ...example, input: '{"id":1002}', fields: ["days"] });
      expect(JSON.parse(report.data)).to.deep.equal({ days: 1 });
      expect(report.calls.map(({ tool }) => tool)).to.deep.equal(["trackParcel"]);
    });
  });

  it("shows a bulk call as a batch with its pages, and no secret of its login", async () => {
    const upstream = await startUpstream(({ url }) => {
      if (url === "/login") return { json: { token: "t0ken" } };
      if (url.includes("page=2")) return { json: [{ id: 2 }] };
      return { json: [{ id: 1 }], headers: { link: '</?page=2>; rel="next"' } };
    });
    const draft = draftOf(`o <- [1, 2][] as id {
      with std.httpCall as api
      api { .baseUrl = "${upstream.url}"  .id <- id  .http.batch.by = id  .http.pages = true }
      api.http.login.request { .path = "${upstream.url}/login"  .method = POST  .pin = s3cret }
      api.http.login.token = token
      .id <- api.id
    }`);
    const { data, calls, picture } = await post("/run", draft).finally(() => upstream.close());
    expect(JSON.parse(data)).to.deep.equal([{ id: 1 }, { id: 2 }]);
    expect(calls).to.have.length(1);
    expect(calls[0]).to.include({ isBatch: true, batchSize: 2, pages: 2 });
    expect(picture.svg).to.include("batch of 2 keys, 2 pages");
    expect(JSON.stringify([calls, picture])).not.to.match(/s3cret|t0ken/);
  });

  describe("inspecting", () => {
    it("draws without calling a tool", async () => {
      const { picture } = await post("/inspect", echoing);
      expect(picture.nodes.map(({ title }) => title)).to.have.members(["e", "output"]);
      expect(calls).to.be.empty;
    });

    it("places a mistake in its file", async () => {
      const draft = draftOf("o.x <- nobody.x");
      const { problems, picture } = await post("/inspect", draft);
      expect(textAt(draft, problems[0].place)).to.equal("nobody");
      expect(problems[0].place.label).to.equal("a.bridge:4:8");
      expect(picture).to.be.undefined;
    });

    it("keeps markup in the source as text in the SVG", async () => {
      const { picture } = await post("/inspect", draftOf('o.x = "<script>1</script>"'));
      expect(picture.svg).to.include("&lt;script&gt;").and.not.include("<script");
    });
  });

  describe("running", () => {
    it("gives the parent and the context, and does not send the context back", async () => {
      const body = "with parent as p\nwith context\no.id <- p.id\no.region <- context.region";
      const report = await post("/run", draftOf(body, { parent: '{"id":7}' }));
      expect(JSON.parse(report.data)).to.deep.equal({ id: 7, region: "north" });
      expect(JSON.stringify(report)).not.to.include("hunter2");
    });

    it("places a failure, and keeps the other fields", async () => {
      const draft = draftOf("with loyaltyPoints as l\no.ok = 1\no.bad <- l.points");
      const { data, errors } = await post("/run", draft);
      expect(JSON.parse(data)).to.deep.equal({ ok: 1, bad: null });
      expect(errors[0]).to.include({
        message: "Service unavailable",
        hint: "The field bad is null.",
      });
      expect(textAt(draft, errors[0].place)).to.equal("l.points");
    });

    it("keeps the calls of a run that panics", async () => {
      const report = await post("/run", draftOf('with echo as e\no.x <- e.x ?? panic "No x"'));
      expect(report.data).to.be.undefined;
      expect(report.errors[0].message).to.equal("No x");
      expect(report.calls).to.have.length(1);
    });

    it("has no data if a forced call fails", async () => {
      const report = await post("/run", draftOf("with loyaltyPoints as l\nforce l\no.ok = 1"));
      expect(report.data).to.be.undefined;
      expect(report.errors.map(({ message }) => message)).to.deep.equal(["Service unavailable"]);
    });

    it("does not count the work of a call as time that loops compute", async () => {
      const body =
        "with slowList\no.a <- [1][] as n { .n <- n }\no.b <- slowList[] as n { .n <- n }";
      const { data } = await post("/run", draftOf(body));
      expect(JSON.parse(data)).to.deep.equal({ a: [{ n: 1 }], b: [{ n: 1 }] });
    });

    it("waits for fire-and-forget calls", async () => {
      const report = await post("/run", draftOf("with late\nforce late catch null\no.x = 1"));
      expect(report.calls.map(({ output }) => output)).to.deep.equal(['"done"']);
    });

    it("lists only the first calls of a long run", async () => {
      const body = "with input as i\no <- i.all[] as n {\nwith echo as e\ne.n <- n\n.n <- e.n\n}";
      const input = JSON.stringify({ all: [...Array(600).keys()] });
      const report = await post("/run", draftOf(body, { input }));
      expect([report.calls.length, report.callCount]).to.deep.equal([500, 600]);
    });

    it("cancels the calls when the page stops waiting", async () => {
      const stop = new AbortController();
      const body = JSON.stringify(draftOf("with hang\no.x <- hang.x"));
      const sent = send("/run", { body, signal: stop.signal }).catch(({ name }) => name);
      await until(() => hangingSignal);
      stop.abort();
      expect(await sent).to.equal("AbortError");
      await until(() => hangingSignal.aborted);
    });

    for (const [change, message] of [
      [{ input: "{" }, "The input is not valid JSON"],
      [{ parent: "[]" }, "The parent has to be a JSON object"],
      [{ fields: ["y"] }, 'has no output field "y"'],
      [{ operation: "Query.b" }, "Query.b"],
    ]) {
      it(`explains ${JSON.stringify(change)}, and calls nothing`, async () => {
        const { errors } = await post("/run", { ...echoing, ...change });
        expect(errors[0].message).to.include(message);
        expect(calls).to.be.empty;
      });
    }
  });

  describe("guards", () => {
    const body = JSON.stringify(echoing);

    it("admits its own page, under both names", async () => {
      for (const own of [origin, origin.replace("127.0.0.1", "localhost")]) {
        const headers = { host: new URL(own).host, origin: own, "sec-fetch-site": "same-origin" };
        expect((await send("/run", { headers, body })).status).to.equal(200);
      }
      expect(calls).to.have.length(2);
    });

    for (const [headers, status] of [
      [{ host: "site.example" }, 403],
      [{ origin: "http://site.example" }, 403],
      [{ origin: "http://127.0.0.1" }, 403],
      [{ origin: "null" }, 403],
      [{ "sec-fetch-site": "cross-site" }, 403],
      [{ "sec-fetch-site": "same-site" }, 403],
      [{ "content-type": "text/plain; application/json" }, 415],
      [{ "transfer-encoding": "chunked" }, 411],
    ]) {
      it(`answers ${status} to ${JSON.stringify(headers)}`, async () => {
        expect((await send("/run", { headers, body })).status).to.equal(status);
        if (status === 403) expect((await send("/session", { headers })).status).to.equal(403);
        expect(calls).to.be.empty;
      });
    }

    it("refuses a body that is too large, or is not a draft", async () => {
      expect((await send("/run", { body: body.padEnd(9_000_000) })).status).to.equal(413);
      for (const wrong of ["{", "null", JSON.stringify({ ...echoing, files: [null] })]) {
        expect((await send("/run", { body: wrong })).status).to.equal(400);
      }
      expect(calls).to.be.empty;
    });

    it("serves nothing but the page", async () => {
      for (const path of ["/run", "/package.json", "/manual/none.md", "/manual/..%2Findex.md"]) {
        expect((await send(path)).status).to.equal(404);
      }
    });

    it("serves the page under a strict policy", async () => {
      const { headers, body } = await send("/");
      const nonce = /nonce="(.+?)"/.exec(body)[1];
      expect(headers["content-security-policy"])
        .to.include("default-src 'none'")
        .and.include("frame-ancestors 'none'")
        .and.include(`'nonce-${nonce}'`)
        .and.not.include("unsafe");
      expect((await send("/")).body).not.to.include(nonce);
    });
  });

  it("keeps the licences of the bundled packages", async () => {
    const { body } = await send("/licenses.txt");
    expect(body).to.include("@codemirror/view").and.include("Permission is hereby granted");
  });

  it("says how to build a missing page", async () => {
    const error = await createPlayground(workspace, join(page.path, "none")).catch((it) => it);
    expect(error.message).to.include("npm run build");
  });

  it("shortens JSON without touching its strings", () => {
    const value = { a: [{ text: "{\n  x\n}" }, { text: "two  spaces" }] };
    expect(JSON.parse(showJson(value))).to.deep.equal(value);
    expect(showJson(value)).to.include('{ "text": "two  spaces" }');
  });

  it("cuts a long text, a wide object and a cycle, and nothing that is small", () => {
    const cycle = {};
    cycle.self = cycle;
    const wide = Object.fromEntries([...Array(100_000).keys()].map((key) => [key, key]));
    for (const value of ["x".repeat(1e6), wide, cycle]) {
      const { json, isShortened } = showStartOf(value);
      expect(isShortened).to.equal(true);
      expect(json).to.include("[cut: ").and.have.length.below(200_000);
    }
    const small = { at: new Date(0), id: 2n ** 60n, list: [undefined], none: undefined };
    expect(showStartOf(small)).to.deep.equal({ json: showJson(small), isShortened: false });
  });

  it("does not start on a missing file", async () => {
    const { status, stderr } = await runCli(["playground", "none.bridge", "--port", "0"]);
    expect(status).to.equal(1);
    expect(stderr).to.include("none.bridge");
  });
});
