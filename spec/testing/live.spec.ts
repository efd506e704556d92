import { expect } from "chai";
import { bridge, ENV, fails, oneTest, passes, useProject } from "./project.js";

describe("bridgeflow test --live", () => {
  const project = useProject();
  const a = (body) => bridge("Query.a", `with shop\nshop.path = /a\n${body}`);
  const ITEM = "type Item { v: Int, w: Int }";
  const row = (fields) => ({ id: 1, ...fields });

  /** Each reads `v` and not `other`, of the fields that `answer` is given. */
  const READS = {
    "a path": { bridges: a("o <- shop.in.v"), answer: (it) => ({ in: it }) },
    "a loop": { bridges: a("o <- shop[] as it { .w <- it.v }"), answer: (it) => [it, it] },
    "a std tool": { bridges: a("o <- std.arr.sum(shop[].v)"), answer: (it) => [it] },
    "a full response": { bridges: a("shop.http.response = full\no <- shop.body.v") },
    pages: {
      bridges: a('shop.http.pages.items = "data"\no <- shop[0].v'),
      answer: (it) => ({ data: [it] }),
    },
    "a bulk call": {
      bridges: a("shop.http.batch.by = id\nshop.id = 1\no <- shop.v"),
      answer: (it) => [row(it)],
    },
    "a bulk call with rows by key": {
      bridges: a("shop.http.batch.by = id\nshop.id = 1\no <- shop.v"),
      answer: (it) => ({ 1: it }),
    },
    "a define": {
      bridges: `define pick {\nwith input as i\nwith output as o\no <- i.of.v\n}\n${a("with pick\npick.of <- shop\no <- pick")}`,
    },
    "a whole object": {
      bridges: a("o <- shop"),
      schema: `type Query { a: Item } ${ITEM}`,
      query: "{ a { v } }",
    },
    parent: {
      bridges: a("o <- shop") + bridge("Item.w", "with parent as p\no <- p.v"),
      schema: "type Query { a: Item } type Item { w: Int }",
      query: "{ a { w } }",
    },
  };
  for (const [name, { bridges, schema, query, answer = (it) => it }] of Object.entries(READS)) {
    it(`fails only for a field that is read through ${name}`, async () => {
      const live = (fields) => {
        project.upstream.respond = () => ({ json: answer(fields) });
        return project.real(undefined, { live: true });
      };
      project.gateway(bridges, schema);
      project.upstream.respond = () => ({ json: answer({ v: 1, other: 1 }) });
      await project.record(oneTest("", query));
      passes(await live({ v: 2, added: 1 }));
      passes(await live({ v: null, other: "x" }));
      fails(await live({ other: 1 }), "v has gone");
      fails(await live({ v: "1", other: 1 }), "v was a number, and is now text");
    });
  }

  for (const body of [
    "o <- shop.rates",
    "o <- shop.rates[i.x]",
    "o <- std.obj.values(shop.rates)",
  ]) {
    it(`passes a map whose keys differ: ${body}`, async () => {
      project.gateway(a(body));
      project.upstream.respond = (_, nth) => ({ json: { rates: { [`day${nth}`]: 1 } } });
      await project.record(oneTest("", '{ a(x: "day1") }'));
      passes(await project.real(undefined, { live: true }));
      expect(project.upstream.requests).to.have.length(2);
    });
  }

  it("fails for a header that a wire reads", async () => {
    project.gateway(a('shop.http.response = full\no <- shop.headers["x-total"]'));
    project.upstream.respond = (_, nth) => ({ headers: nth < 3 ? { "X-Total": nth } : {} });
    await project.record();
    passes(await project.real(undefined, { live: true }));
    fails(await project.real(undefined, { live: true }), "x-total has gone");
  });

  it("fails for an endpoint that has gone, and sends no staged failure", async () => {
    project.gateway(a("o <- shop catch null"));
    project.upstream.respond = () => ({ status: 404 });
    const test = (it) =>
      ENV + oneTest(`upstream: [{ request: GET /a, ${it} }]\nexpect: { data: { a: } }`);
    passes(await project.real(test("status: 500"), { live: true }));
    passes(await project.real(test("fail: timeout"), { live: true }));
    expect(project.upstream.requests).to.eql([]);
    fails(await project.real(test("status: 200"), { live: true }), "now answers with status 404");
  });

  it("warns of a read that needs a token which was not recorded", async () => {
    project.gateway(a("with shop as next\nnext.headers.x-token <- shop.access_token\no <- next"));
    project.upstream.respond = () => ({ json: { access_token: "abcdefgh" } });
    await project.record();
    const result = await project.real(undefined, { live: true });
    passes(result);
    expect(result.printed).to.include("warning: GET /: --live did not send it");
    expect(project.upstream.requests.map(({ url }) => url)).to.eql(["/a", "/", "/a"]);
  });

  it("sends no made-up value, and names the variable that it lacks", async () => {
    project.gateway(a("shop.headers.x-key <- context.env.KEY\no <- shop"));
    await project.record(oneTest(), { KEY: "abcdefghijkl" });
    fails(await project.real(undefined, { live: true }), "Give the real one with --env KEY");
    fails(await project.run(undefined, { live: true }), "has only its made-up value");
    expect(project.upstream.requests).to.have.length(1);
  });

  it("sends the real variables, and takes no stand-in for a change of type", async () => {
    project.gateway(a("shop.n <- context.env.N\no.n <- shop.n\no.s <- shop.session_id"));
    project.upstream.respond = () => ({ json: { n: 10, session_id: 48151623 } });
    expect(await project.record(oneTest(), { N: "25" })).not.to.include("48151623");
    passes(await project.real(undefined, { live: true }, { N: "25" }));
    expect(project.upstream.requests[1].url).to.equal("/a?n=25");
  });
});
