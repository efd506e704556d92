import { expect } from "chai";
import { getBridgeTraces } from "../../lib/index.js";
import { recorded, turns } from "../support/control.js";
import { batchOf, documentOf, echo, errorsOf, failing } from "../support/graphql.js";
import { onEveryEngine, range, wired } from "../support/graphql.js";

const sdl = "type Query { q(n: Int): Int r: Int }";
const passing = (handle) => wired("Query.q", `with ${handle}\n t.n <- i.n\n o <- t.n`);

onEveryEngine("requests", (serve) => {
  it("shares a batch between root fields, but not between requests with one context", async () => {
    const t = batchOf((input) => input);
    const ask = serve({ sdl, text: passing("t memoize"), tools: { t } });
    const context = {};
    const query = "{ x: q(n: 1) y: q(n: 2) z: q(n: 1) }";
    const results = await Promise.all(range(2).map(() => ask(query, undefined, context)));
    expect(results).to.deep.equal(range(2).map(() => ({ data: { x: 1, y: 2, z: 1 } })));
    expect(t.inputs.map((batch) => batch.length)).to.deep.equal([2, 2]);
  });

  it("shares nothing between requests with one object of variables", async () => {
    const t = echo();
    const ask = serve({ sdl, text: passing("t memoize"), tools: { t } });
    const variables = Object.freeze({ n: 1 });
    await Promise.all(range(2).map(() => ask("query ($n: Int) { q(n: $n) }", variables)));
    expect(t.inputs).to.have.length(2);
  });

  it("limits concurrency for each request", async () => {
    const t = echo({ concurrency: 1 });
    const ask = serve({ sdl, text: passing("t"), tools: { t } });
    const answers = range(2).map(() => ask("{ x: q(n: 1) y: q(n: 2) }"));
    await Promise.all(answers);
    expect(t.inputs.map(({ n }) => n)).to.deep.equal([1, 1, 2, 2]);
  });

  it("shows bridges the context, or what contextMapper makes of it once", async () => {
    const text = wired("Query.q", "with context\n o <- context.n");
    expect((await serve({ sdl, text })("{ q }", {}, { n: 1 })).data).to.deep.equal({ q: 1 });
    const contextMapper = recorded(({ n }) => ({ n: n + 1 }));
    const { data } = await serve({ sdl, text, contextMapper })("{ q x: q }", {}, { n: 1 });
    expect([data, contextMapper.inputs.length]).to.deep.equal([{ q: 2, x: 2 }, 1]);
  });

  it("refuses an async contextMapper, even one that rejects", async () => {
    const contextMapper = () => Promise.reject(new Error("late"));
    const unhandled = [];
    const note = (error) => unhandled.push(error);
    process.on("unhandledRejection", note);
    const result = await serve({ sdl, text: wired("Query.q", "o = 1"), contextMapper })("{ q }");
    await turns();
    process.off("unhandledRejection", note);
    expect(result.errors[0].message).to.match(/contextMapper must not be async/);
    expect(unhandled).to.deep.equal([]);
  });

  it("picks a document once per request, and falls back on the schema's resolvers", async () => {
    const documents = {
      old: documentOf(wired("Query.q", "o = 1")),
      next: documentOf(wired("Query.q", "o = 2") + wired("Query.r", "o = 3")),
    };
    const text = recorded(({ version }) => documents[version]);
    const ask = serve({ sdl, text, resolvers: { Query: { r: () => 0 } } });
    const answers = ["old", "next", "old"].map((version) => ask("{ q r }", {}, { version }));
    const data = (await Promise.all(answers)).map((result) => Object.values(result.data));
    expect(data.join(" ")).to.equal("1,0 2,3 1,0");
    expect(text.inputs).to.have.length(3);
  });

  it("traces every field of the latest request, failed ones too", async () => {
    const text = passing("t") + wired("Query.r", "with bad\n o <- bad.n");
    const ask = serve({ sdl, text, tools: { t: echo(), bad: failing() }, trace: "full" });
    const context = {};
    const traced = () => getBridgeTraces(context).map((it) => [it.tool, it.output ?? it.error]);
    await ask("{ q(n: 1) r }", {}, context);
    expect(traced()).to.have.deep.members([
      ["t", { n: 1 }],
      ["bad", "boom"],
    ]);
    await ask("{ q(n: 2) }", {}, context);
    expect(traced()).to.deep.equal([["t", { n: 2 }]]);
  });

  it("has no traces unless asked", async () => {
    const context = {};
    await serve({ sdl, text: passing("t"), tools: { t: echo() } })("{ q }", {}, context);
    expect(getBridgeTraces(context)).to.deep.equal([]);
  });
});

onEveryEngine("mutations", (serve) => {
  function account() {
    let total = 0;
    const log = [];
    async function add({ n }) {
      log.push(`start ${n}`);
      await turns(4 - n);
      log.push(`end ${n}`);
      total += n;
    }
    const read = recorded(async () => ({ total }));
    const guard = 'alias n <- i.n ?? panic "No n"';
    const ask = serve({
      sdl: `${sdl} type Mutation { add(n: Int): Receipt } type Receipt { n: Int total: Int }`,
      text:
        wired("Mutation.add", `with add\n ${guard}\n add.n <- n\n force add\n o.n <- n`) +
        wired("Receipt.total", "with read memoize\n o <- read.total"),
      tools: { add, read },
    });
    return { ask, log, read };
  }

  const [x, y, z] = ["x: add(n: 1)", "y: add(n: 2)", "z: add(n: 3)"].map(
    (field) => `${field} { total again: total }`,
  );
  const forms = {
    "side by side": `mutation { ${x} ${y} ${z} }`,
    "in fragments": `mutation { ... on Mutation { ${x} } ...F } fragment F on Mutation { ${y} ... { ${z} } }`,
    "selected twice": `mutation { ${x} ${y} ...F ${z} } fragment F on Mutation { ${x} }`,
  };
  for (const [title, query] of Object.entries(forms)) {
    it(`runs them in order, each with its own memoize cache: ${title}`, async () => {
      const { ask, log, read } = account();
      const totals = (total) => ({ total, again: total });
      expect(await ask(query)).to.deep.equal({
        data: { x: totals(1), y: totals(3), z: totals(6) },
      });
      expect(log.join()).to.equal("start 1,end 1,start 2,end 2,start 3,end 3");
      expect(read.inputs).to.have.length(3);
    });
  }

  it("does not run one in a skipped fragment", async () => {
    const { ask, log } = account();
    const query = `mutation ($off: Boolean!) { ...F @skip(if: $off) y: add(n: 2) { n } }
      fragment F on Mutation { x: add(n: 1) { n } }`;
    expect(await ask(query, { off: true })).to.deep.equal({ data: { y: { n: 2 } } });
    expect(log.splice(0)).to.deep.equal(["start 2", "end 2"]);
    await ask(query, { off: false });
    expect(log).to.deep.equal(["start 1", "end 1", "start 2", "end 2"]);
  });

  it("runs none after a panic", async () => {
    const { ask, log } = account();
    const result = await ask("mutation { x: add(n: 1) { n } y: add { n } z: add(n: 3) { n } }");
    expect(result.data).to.deep.equal({ x: { n: 1 }, y: null, z: null });
    expect(errorsOf(result)).to.deep.equal(["y: No n", "z: No n"]);
    expect(log).to.deep.equal(["start 1", "end 1"]);
  });
});

onEveryEngine("subscriptions", (serve) => {
  function feed(text, ids) {
    let count = 0;
    async function* subscribe() {
      for (const id of ids) yield { post: { id } };
    }
    return serve({
      sdl: `${sdl} type Subscription { post: Post } type Post { id: Int seen: Int }`,
      resolvers: { Subscription: { post: { subscribe } } },
      tools: { next: async () => ({ n: ++count }) },
      text,
    });
  }

  it("resolves a payload's field afresh for each event", async () => {
    const ask = feed(wired("Post.seen", "with next memoize\n o <- next.n"), [7, 7]);
    expect(await ask.events("subscription { post { seen again: seen } }")).to.deep.equal(
      [1, 2].map((seen) => ({ data: { post: { seen, again: seen } } })),
    );
  });

  it("maps each event with a bridge, and outlives a panic", async () => {
    const body = 'with parent as event\n o.id <- event.post.id ?? panic "No id"';
    const ask = feed(wired("Subscription.post", body), [1, null, 3]);
    const events = await ask.events("subscription { post { id } }");
    expect(events.map(({ data }) => data.post)).to.deep.equal([{ id: 1 }, null, { id: 3 }]);
  });
});
