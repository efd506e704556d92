import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { rejection } from "../support/engine.js";
import { bridge, ENV, fails, oneTest, passes, useProject } from "./project.js";

describe("bridgeflow test", () => {
  const project = useProject();
  const GET = "with shop\nshop.path = /a\no <- shop";
  const run = (lines, query?, options?) => project.run(ENV + oneTest(lines, query), options);
  const listing = (entries, a = "1") => `upstream: [${entries}]\nexpect: { data: { a: ${a} } }`;
  const thrice = (lines, query?) =>
    `${ENV}${oneTest(lines, query).replace("- name", "- &t\n    name")}  - *t\n  - *t\n`;

  describe("and its upstream", () => {
    const FITS = {
      "GET /v1/a/x@y?p=1&q=b c": true,
      "get /a/x%40y?q=b+c&p=1": true,
      "GET https://shop.example/v1/a/*?q=*&p=1": true,
      "GET https://other.example/v1/a/x@y?p=1&q=b c": false,
      "HEAD /a/x@y?p=1&q=b c": false,
      "GET /a/x@y?p=1": false,
      "GET /a/x@y?p=1&q=*&r=*": false,
      "GET /*?p=1&q=b c": false,
    };
    for (const [line, fits] of Object.entries(FITS)) {
      it(`${fits ? "takes" : "refuses"} ${line}`, async () => {
        project.gateway('with shop\nshop.path = "/a/x@y"\nshop.p = 1\nshop.q = "b c"\no <- shop');
        const test = oneTest(listing(`{ request: "${line}", response: 1 }`));
        const result = await project.run(`env: { SHOP_URL: https://shop.example/v1 }\n${test}`);
        if (fits) passes(result);
        else fails(result, `The nearest entry is ${line}`);
      });
    }

    it("reaches no network, and fails for a stray request that is caught", async () => {
      project.gateway(`${GET} catch 1`);
      fails(await project.real(oneTest(listing(""))), "GET /a was requested, but is not listed");
      expect(project.upstream.requests).to.eql([]);
    });

    it("fails for entries that are not used, and for one that is needed twice", async () => {
      project.gateway(`${GET}\nshop.http.retries = 1`);
      const unused = "{ request: GET /a, response: 1 }, { request: GET /b }, { request: GET /c }";
      fails(
        await run(listing(unused)),
        "GET /b is listed, but was not requested",
        "Nor was GET /c",
      );
      fails(await run(listing("{ request: GET /a, status: 503 }")), "List it once more");
    });

    it("holds a request to its body and headers", async () => {
      project.gateway(`${GET}\nshop.method = POST\nshop.n <- i.x\nshop.headers.x-a = b`);
      const entry = (n, header) =>
        listing(
          `{ request: POST /a, requestBody: { n: ${n} }, requestHeaders: { X-A: ${header} }, response: 1 }`,
        );
      passes(await run(entry("[1, 2]", "b"), "{ a(x: [1, 2]) }"));
      fails(await run(entry("[2, 1]", "b"), "{ a(x: [1, 2]) }"), "requestBody.n[0]");
      fails(await run(entry("[1, 2]", "c"), "{ a(x: [1, 2]) }"), "requestHeaders.X-A");
    });

    it("takes the keys of a bulk call in a form in any order", async () => {
      project.gateway(`o <- i.x[] as n {\nwith shop\nshop.method = POST\nshop.id <- n
        shop.headers.content-type = "application/x-www-form-urlencoded"
        shop.http.lists = comma\nshop.http.batch.by = id\n.id <- shop.id\n}`);
      const rows = "[{ id: 1 }, { id: 2 }]";
      const entry = (ids) =>
        listing(`{ request: POST /, requestBody: "id=${ids}", response: ${rows} }`, rows);
      passes(await run(entry("2,1"), "{ a(x: [1, 2]) }"));
      fails(await run(entry("3,1"), "{ a(x: [1, 2]) }"), "requestBody.id");
    });

    it("waits neither for a timeout nor before a retry", async () => {
      project.gateway(
        `${GET} catch error.message\nshop.http.retries = 2\nshop.http.timeoutMs = 3600000`,
      );
      const busy = "{ request: GET /a, status: 503, responseHeaders: { Retry-After: 600 } }";
      passes(
        await run(
          listing(
            `${busy}, { request: GET /a, fail: connection }, { request: GET /a, response: 1 }`,
          ),
        ),
      );
      fails(await run(listing("{ request: GET /a, fail: timeout }")), "3600000");
    });

    it("stands in for the httpCall that a tool makes itself", async () => {
      project.tools(`import { std } from "${new URL("../../lib/index.ts", import.meta.url)}";
        export const own = () => std.httpCall({ baseUrl: "${project.upstream.url}", path: "/own" });`);
      project.gateway("with own\no <- own");
      passes(await run(listing("{ request: GET /own, response: 1 }")));
      fails(await run(listing("")), "GET /own was requested");
      expect(project.upstream.requests).to.eql([]);
    });

    it("shares no cache, breaker or rate between tests, and needs no Redis", async () => {
      project.gateway(`${GET} catch 1\nshop.cache = 600\nshop.http.retries = 5`);
      project.settings = { redis: project.upstream.url.replace("http", "redis") };
      project.folder.write({ "bridgeflow.yaml": "rateLimit: 1/1h\nupstreamRateLimit: 7/1h" });
      passes(await project.run(thrice(listing("{ request: GET /a, response: 1 }"))));
      const down = new Array(6).fill("{ request: GET /a, fail: connection }").join(", ");
      passes(await project.run(thrice(listing(down)) + "  - *t\n".repeat(20)));
    });

    it("warns of a response that contradicts its description", async () => {
      const schema = { type: "object", properties: { total: { type: "integer" } } };
      const responses = { 200: { description: "", content: { "application/json": { schema } } } };
      const description = {
        openapi: "3.0.3",
        info: { title: "", version: "1" },
        paths: { "/a": { get: { responses } } },
      };
      project.folder.write({ "api.json": JSON.stringify(description) });
      project.gateway(`${GET}.total\nshop.http.openapi = "./api.json"`);
      const result = await run(
        listing("{ request: GET /a, response: { total: x, totl: 1 } }", "x"),
      );
      passes(result);
      expect(result.verdicts[0].warnings).to.have.length(2);
      expect(result.printed).to.include("warning: By its description").and.include('"totl"');
    });
  });

  describe("and the gateway", () => {
    it("runs the context function on the test's headers, claims and variables", async () => {
      project.tools(
        "export const context = (it) => ({ all: [it.headers.x, it.auth.sub, it.env.SHOP_URL] });",
      );
      project.gateway("o <- context.all");
      const lines =
        "headers: { X: 08 }\nauth: { sub: ann }\nexpect: { data: { a: [08, ann, https://shop.example] } }";
      passes(await project.real(ENV + oneTest(lines)));
    });

    it("applies access rules, with no call to the issuer", async () => {
      project.gateway("o = 1");
      const access = "access: { Query.a: { scopes: [[staff]] } }";
      project.folder.write({
        "bridgeflow.yaml": `jwtIssuer: ${project.upstream.url}\njwtAudience: x\n${access}`,
      });
      const DENIED = "expect: { errors: [{ path: a, code: UNAUTHORIZED_FIELD_OR_TYPE }] }";
      passes(await run(`auth: { scope: staff }\n${listing("")}`));
      passes(await run(`auth: { scope: guest }\n${DENIED}`));
      passes(
        await run(
          "headers: { authorization: Bearer a.b.c }\nexpect: { status: 401, errors: [{}] }",
        ),
      );
      fails(await run(listing("")), "give its claims under auth");
      expect(project.upstream.requests).to.eql([]);
    });

    it("applies limits", async () => {
      project.gateway(`${GET}\nshop.x <- i.x`);
      project.folder.write({ "bridgeflow.yaml": "maxFields: 1" });
      fails(await run(listing(""), "{ a b: a }"), "fields");
      project.folder.write({ "bridgeflow.yaml": "maxCalls: 1" });
      fails(await run(listing("{ request: GET /a, response: 1 }"), "{ a b: a(x: 1) }"), "calls");
    });
  });

  describe("and what is expected", () => {
    it("compares data exactly, and says where quotes are lacking", async () => {
      project.gateway('o.id = "2"\no.more = 1');
      fails(await run(listing("", '{ id: "2" }')), "data.a.more\n    - (nothing)\n    + 1");
      fails(await run(listing("", "{ id: 2, more: 1 }")), "needs quotes", "a.test.yaml:6:32");
    });

    it("compares errors as far as they are given, in any order", async () => {
      project.gateway('o <- i.x ?? throw { message: "No x", code: "NO_X" }');
      const expecting = (errors) => run(`expect: { errors: [${errors}] }`, "{ a b: a }");
      passes(await expecting("{ code: NO_X }, { path: [a], message: No x }"));
      passes(await expecting("{ code: NO_X }, { path: a }"));
      fails(await expecting("{ path: a }, { path: a }"), '- {"path":"a"}', '+ {"path":"b"');
      fails(await expecting("{ code: NO_X }"), '+ {"path":"b"');
      fails(await expecting("{ path: a }, { message: No }"), '- {"message":"No"}');
    });

    it("compares the status and headers", async () => {
      const body = 'with std.response as res\nres.headers.x-a = "b"\no = 1';
      project.gateway(bridge("Mutation.a", body), "type Query { b: Int } type Mutation { a: Int }");
      passes(await run("expect: { status: 200, headers: { X-A: b } }", "mutation { a }"));
      fails(
        await run("expect: { status: 400, headers: { x-b: b } }", "mutation { a }"),
        "- 400",
        "headers.x-b",
      );
    });

    it("fails a test that expects nothing, and a run without tests", async () => {
      project.gateway("o = 1");
      fails(await run(""), "The test has no expect");
      expect((await rejection(project.run("tests: []"))).message).to.include("Found no test");
      expect((await rejection(run("", undefined, { grep: "two" }))).message).to.include('"two"');
    });

    it("tells the cause, and not what follows from it", async () => {
      project.gateway(`${GET}.totl`, "type Query { a: Int! }");
      const misspelt = await run(listing("{ request: GET /a, response: { total: 1 } }"));
      fails(
        misspelt,
        "Cannot return null",
        "These reads were undefined:\n    a.bridge:12:6  shop.totl",
      );
      expect(misspelt.verdicts[0].problems).to.have.length(1);
      expect((await run(listing("{ request: GET /b }"))).verdicts[0].problems).to.have.length(1);
    });
  });

  describe("and the user's tools", () => {
    const log = () => join(project.folder.path, "writes");
    const writes = () => (existsSync(log()) ? readFileSync(log(), "utf8").length : 0);
    beforeEach(() => {
      project.tools(`import { appendFileSync } from "node:fs";
        const write = () => (appendFileSync(${JSON.stringify(log())}, "."), 1);
        export const db = { save: Object.assign(write, { bridge: { write: true } }) };
        export const twice = Object.assign((all) => all.map(({ n }) => 2 * n), { bridge: { batch: true } });`);
    });

    it("runs those that read, unless they have a stand-in", async () => {
      project.gateway("with twice\ntwice.n = 2\no <- twice catch error.status");
      passes(await run(listing("", "4")));
      passes(await run(`tools: { twice: { result: [no] } }\n${listing("", "[no]")}`));
      passes(
        await run(
          `tools: { twice: { error: { message: x, status: 404 } } }\n${listing("", "404")}`,
        ),
      );
      fails(await run(`tools: { twise: { result: 1 } }\n${listing("")}`), 'Did you mean "twice"?');
    });

    it("lets one write only when asked, and then once", async () => {
      project.gateway("with db.save as save\no <- save catch 1");
      fails(await run(listing("")), "db.save counts as a write");
      passes(
        await run(`tools: { db.save: { result: 1 } }\n${listing("")}`, undefined, {
          allowWrites: true,
        }),
      );
      expect(writes()).to.equal(0);
      passes(await run(listing(""), undefined, { allowWrites: true, live: true }));
      expect(writes()).to.equal(1);
      await project.record(oneTest(), {}, { allowWrites: true, live: true });
      expect(writes()).to.equal(2);
    });
  });
});
