import { gzipSync } from "node:zlib";
import { expect } from "chai";
import { parse } from "yaml";
import { sleep } from "../support/engine.js";
import { bridge, ENV, fails, oneTest, passes, useProject } from "./project.js";

describe("bridgeflow test --record", () => {
  const project = useProject();
  const GET = "with shop\nshop.path = /a\no <- shop";
  const answer = (respond) => void (project.upstream.respond = respond);
  const recorded = async (...all) => parse(await project.record(...all)).tests[0];
  const dataOf = async (...all) => (await recorded(...all)).expect.data.a;
  const each = (call) => `o <- i.x[] as n {\n${call}\n.v <- shop.v\n}`;

  it("gives parallel requests their own answers, whichever came first", async () => {
    project.gateway(each('with shop\nshop.path <- "/a/{n}"'));
    answer(({ url }) => sleep(url === "/a/1" ? 30 : 0).then(() => ({ json: { v: url } })));
    expect(await dataOf(oneTest("", "{ a(x: [1, 2]) }"))).to.eql([{ v: "/a/1" }, { v: "/a/2" }]);
  });

  it("does so when a tool makes them go out in another order each time", async () => {
    project.tools(`let calls = 0;
      export const late = ({ n }) => new Promise((done) => setTimeout(done, calls++ % 3 ? 0 : 30, n));`);
    project.gateway(each('with shop\nwith late\nlate.n <- n\nshop.path <- "/a/{late}"'));
    answer(({ url }) => ({ json: { v: url } }));
    expect(await dataOf(oneTest("", "{ a(x: [1, 2]) }"))).to.eql([{ v: "/a/1" }, { v: "/a/2" }]);
  });

  it("keeps equal requests with different answers apart", async () => {
    project.gateway(GET);
    answer((_, nth) => ({ json: nth }));
    const test = await recorded(oneTest("", "{ a b: a(x: 1) }"));
    expect(Object.values(test.expect.data)).to.have.members([1, 2]);
  });

  it("records retries and redirects", async () => {
    project.gateway(`${GET}\nshop.http.retries = 1`);
    const moved = { status: 302, headers: { location: `${project.upstream.url}/b` } };
    answer((_, nth) => [{ status: 503 }, moved, { json: { v: 1 } }][nth - 1]);
    const { upstream } = await recorded();
    expect(upstream.map(({ request }) => request)).to.eql(["GET /a", "GET /a", "GET /b"]);
  });

  it("records a timeout, but not an upstream that is down", async () => {
    project.gateway(`${GET} catch "late"\nshop.http.timeoutMs = 100`);
    answer(() => () => {});
    expect((await recorded()).upstream).to.eql([{ request: "GET /a", fail: "timeout" }]);
    answer(() => (response) => response.destroy());
    fails(await project.real(oneTest(), { record: true }));
    expect(project.saved()).to.equal(oneTest());
  });

  it("follows pages with absolute links, under a base path", async () => {
    project.gateway(`${GET}\nshop.http.pages = true`);
    const base = `${project.upstream.url}/v1/Tenant42x`;
    const headers = { link: `<${base}/a?page=2>; rel="next"` };
    answer((_, nth) => ({ json: [nth], headers: nth === 1 ? headers : {} }));
    expect(await dataOf(oneTest(), { SHOP_URL: base })).to.eql([1, 2]);
    expect(project.saved()).not.to.match(/127\.0\.0\.1|Tenant42x/);
  });

  for (const style of ["repeat", "comma", "pipe", "space", "brackets", "indices", "body"]) {
    it(`replays bulk keys in another order: ${style}`, async () => {
      const how =
        style === "body" ? "method = POST\nshop.http.write = false" : `http.lists = ${style}`;
      project.gateway(each(`with shop\nshop.http.batch.by = key\nshop.key <- n\nshop.${how}`));
      answer(() => ({ json: ["apples", "quince"].map((key) => ({ key, v: key.length })) }));
      const text = await project.record(oneTest("", '{ a(x: ["apples", "quince"]) }'));
      expect(parse(text).tests[0].expect.data.a).to.eql([{ v: 6 }, { v: 6 }]);
      const turned = text.replace('\\"apples\\", \\"quince\\"', '\\"quince\\", \\"apples\\"');
      expect(turned).not.to.equal(text);
      passes(await project.run(turned));
    });
  }

  const ODD = [
    "no",
    "08",
    "1e3",
    "2026-01-31",
    "null",
    "~",
    "",
    " a\n\n# b\n",
    "a\r\nb",
    "a\u2028b",
    "\u00A0a",
    "\u0085",
    "\uFEFF",
    "\0",
    "*a",
  ];
  const odd = { texts: ODD, "<<": { a: 1 }, "": 1e21, 7: -1e-7, null: [[], {}], nbsp: "\u00A0" };
  const BODIES = {
    bytes: ["image/png", Buffer.from([0, 255, 13]), "AP8N"],
    "Latin-1": ["text/plain; charset=iso-8859-1", Buffer.from([0xe9]), "é"],
    XML: ["text/xml", "<a>\n<b>08</b></a>", { a: { b: "08" } }, "shop.http.response = xml"],
    lines: ["application/x-ndjson", "1\n[2]\n", [1, [2]], "shop.http.response = lines"],
    "JSON as text": [
      "application/json",
      '{ "a": 1.0 }',
      '{ "a": 1.0 }',
      "shop.http.response = text",
    ],
    "a JSON string": ["application/json", '"12"', "12"],
    "a big integer": ["application/json", "[9007199254740993]", ["9007199254740993"]],
    "what YAML could misread": ["application/json", JSON.stringify(odd), odd],
  };
  for (const [name, [type, body, expected, setting = ""]] of Object.entries(BODIES)) {
    it(`replays ${name}`, async () => {
      project.gateway(`${GET}\n${setting}`);
      const headers = { "content-type": type, "content-encoding": "gzip" };
      answer(() => ({ headers, body: gzipSync(body) }));
      expect(await dataOf()).to.eql(expected);
    });
  }

  it("keeps the headers that a bridge or the cache goes by, and no others", async () => {
    project.gateway(`with shop\nwith shop as next\nwith shop as again
      shop.path = /a\nshop.http.response = full
      next.path = /b\nnext.from <- shop.headers["x-from"]
      again.path <- next.path\no <- again`);
    const headers = { "x-from": "7", "x-noise": "1", "cache-control": "max-age=60" };
    answer(() => ({ headers, json: { path: "/a" } }));
    const { upstream } = await recorded();
    expect(upstream.map(({ request }) => request)).to.eql(["GET /a", "GET /b?from=7"]);
    expect(upstream[0].responseHeaders).to.eql({ "x-from": "7", "cache-control": "max-age=60" });
  });

  it("leaves open what differs in each request", async () => {
    project.tools("export const id = () => crypto.randomUUID();");
    project.gateway(
      `${GET}\nwith id\nshop.method = POST\nshop.id <- id\nshop.http.query.nonce <- id`,
    );
    const { upstream } = await recorded(oneTest(), {}, { allowWrites: true });
    expect(upstream).to.eql([{ request: "POST /a?nonce=*", response: {} }]);
  });

  it("replays without the short, numeric and slash-ended variables that it had", async () => {
    project.gateway(
      `with shop\nshop.baseUrl <- "{context.env.SHOP_URL}{context.env.AREA}"
      shop.account <- context.env.ACCOUNT\no <- shop.account`,
      "type Query { a: Int }",
    );
    answer(() => ({ json: { account: 73519246 } }));
    const variables = { SHOP_URL: `${project.upstream.url}/`, AREA: "q7z", ACCOUNT: "73519246" };
    expect(await dataOf(oneTest(), variables)).to.be.a("number");
    expect(project.saved()).not.to.match(/q7z|73519246/);
  });

  it("says so when a made-up variable changes the test", async () => {
    project.gateway('o <- context.env.MODE == "fast" ? 1 : 2');
    const { printed } = await project.real(oneTest(), { record: true }, { MODE: "fast" });
    expect(printed).to.include(
      "warning: With made-up values and stand-ins, data.a is not as it was",
    );
    expect(await dataOf(`env: { MODE: fast }\n${oneTest()}`, { MODE: "fast" })).to.equal(1);
  });

  it("fills in only expect where upstream is listed, and an expect that is empty", async () => {
    project.gateway(GET);
    const text = ENV + oneTest("upstream: [{ request: GET /a, response: [5] }]\nexpect: {}");
    expect(await dataOf(text)).to.eql([5]);
    expect(project.upstream.requests).to.eql([]);
  });

  describe("of a 401", () => {
    const warningsOf = async (text) => {
      const result = await project.real(text, { record: true });
      passes(result);
      return result.verdicts[0].warnings.length > 0 ? result.printed : undefined;
    };

    it("warns at its entry, even if a bridge catches it", async () => {
      project.gateway(`${GET} catch 1`);
      answer(() => ({ status: 401 }));
      expect(await warningsOf(oneTest()))
        .to.include("warning: GET /a was answered with 401")
        .and.include("a.test.yaml:8:17")
        .and.include("8 |         status: 401");
    });

    it("warns only if the test expects something else", async () => {
      project.gateway(GET);
      answer(() => ({ status: 401 }));
      expect(await warningsOf(oneTest("expect: { errors: [{ path: a }] }"))).to.equal(undefined);
      const other = oneTest("expect: { data: { a: 1 } }");
      fails(await project.real(other, { record: true }), "was answered with 401");
    });

    it("does not warn of one that a new login puts right", async () => {
      project.gateway(`${GET}\nshop.http.oauth2 {
        .tokenUrl <- "{context.env.SHOP_URL}/in"\n.clientId = me\n.clientSecret = mine }`);
      answer((_, nth) =>
        nth === 2 ? { status: 401 } : { json: { access_token: `token-${nth}` } },
      );
      expect(await warningsOf(oneTest())).to.equal(undefined);
      expect(project.saved()).to.include("status: 401");
    });
  });

  it("names the line that a test has once those above it are filled in", async () => {
    project.gateway(GET, "type Query { a: JSON } type Subscription { s: Int }");
    const text = `${oneTest()}  - name: two\n    query: subscription { s }\n`;
    const result = await project.real(text, { record: true });
    const line = project.saved().split("\n").indexOf("  - name: two") + 1;
    fails(result, "how long to listen", `a.test.yaml:${line}:11`);
  });

  describe("of a write", () => {
    const SCHEMA = "type Query { a: JSON } type Mutation { m: JSON }";
    const TEST = oneTest("", "mutation { m }");
    const FORM = `with shop\nshop.method = POST\nshop.n = 8\no <- shop
      shop.headers.content-type = "application/x-www-form-urlencoded"`;
    const ALL = { live: true, allowWrites: true };

    it("refuses it unasked", async () => {
      project.gateway(bridge("Mutation.m", FORM), SCHEMA);
      fails(await project.real(TEST, { record: true }), "--allow-writes");
      expect(project.upstream.requests).to.eql([]);
      expect(project.saved()).to.equal(TEST);
    });

    it("makes it once, also with --live", async () => {
      project.gateway(bridge("Mutation.m", FORM), SCHEMA);
      expect((await recorded(TEST, {}, ALL)).upstream[0].requestBody).to.eql({ n: "8" });
      passes(await project.real(undefined, { record: true, ...ALL }));
      expect(project.upstream.requests).to.have.length(1);
    });

    it("keeps a date that a tool gives, and an error that it throws at once", async () => {
      project.tools(`export const save = () => ({ at: new Date(0) });
        export const full = () => { throw new Error("No room"); };`);
      const body = 'with save\nwith full\no.at <- save.at\no.rest <- full catch "failed"';
      project.gateway(bridge("Mutation.m", body), SCHEMA);
      const at = "1970-01-01T00:00:00.000Z";
      const test = await recorded(TEST, {}, ALL);
      expect(test.tools).to.eql({ save: { result: { at } }, full: { error: "No room" } });
      expect(test.expect.data.m).to.eql({ at, rest: "failed" });
    });

    it("makes it once from a tool that calls httpCall itself", async () => {
      project.tools(`import { std } from "${new URL("../../lib/index.ts", import.meta.url)}";
        export const save = ({ baseUrl }) => std.httpCall({ baseUrl, method: "POST" });`);
      const body = "with save\nsave.baseUrl <- context.env.SHOP_URL\no <- save";
      project.gateway(bridge("Mutation.m", body), SCHEMA);
      answer(() => ({ json: { id: 3 } }));
      expect((await recorded(TEST, {}, ALL)).tools).to.eql({ save: { result: { id: 3 } } });
      const listed = "upstream: [{ request: POST /, response: [4] }]";
      const byHand = ENV + oneTest(`${listed}\nexpect: { data: { m: [4] } }`, "mutation { m }");
      passes(await project.real(byHand, ALL));
      passes(await project.real(ENV + oneTest(listed, "mutation { m }"), { record: true, ...ALL }));
      expect(project.upstream.requests).to.have.length(1);
    });
  });
});
