import { expect } from "chai";
import { onBothExecutors } from "../support/engine.js";
import { onBothTransports } from "./transports.js";
import { failureOf, nextLink, queryOf, useUpstream } from "./upstreams.js";

onBothTransports("http.pages", (create) => {
  const upstream = useUpstream();
  const other = useUpstream();
  let call;
  beforeEach(() => (call = create()));

  const all = (pages, { http, ...input } = {}) =>
    call({ baseUrl: upstream.url, path: "/v1/a", ...input, http: { pages, ...http } });
  const answerWith = (...replies) => (upstream.respond = (_, nth) => replies[nth - 1]);
  const answerJson = (...bodies) => answerWith(...bodies.map((json) => ({ json })));
  const endless = (_, nth) => ({ json: [nth, nth], headers: nextLink(`?p=${nth + 1}`) });

  describe("by the Link header", () => {
    it("follows it past an empty page, with the call's headers", async () => {
      answerWith(
        { json: [1, 2], headers: nextLink(`${upstream.url}/b?p=2`) },
        { json: [], headers: nextLink("c") },
        { json: [3] },
      );
      expect(await all(true, { q: 1, headers: { "x-key": "k" } })).to.eql([1, 2, 3]);
      expect(upstream.urls()).to.eql(["/v1/a?q=1", "/b?p=2", "/c"]);
      expect(upstream.requests.map(({ headers }) => headers["x-key"])).to.eql(["k", "k", "k"]);
    });

    for (const [link, url = "/n"] of [
      ["</n>;rel=next"],
      ['</n>; REL="last NEXT"'],
      ['</p>; rel="prev"; title="a, </x>; rel=next", </n>; rel="next"'],
      ['</x>; rel="next"; anchor="#b", </n>; rel="next", </y>; rel="next"'],
      [["</p>; rel=prev", "</n>; rel=next"]],
      ['</p>; rel="prev" , </n>; rel="next"'],
      ['</f>; rel=preload; crossorigin, </n>; rel="next"'],
      ['</n>; nopush; rel="next"'],
      [', </p>; rel="prev",, </n>; rel="next"'],
      ['</n?a=1,2;b>; rel="next"', "/n?a=1,2;b"],
      [Buffer.from('</n?q=é>; rel="next"').toString("latin1"), "/n?q=%c3%a9"],
    ]) {
      it(`reads ${link}`, async () => {
        answerWith({ body: Buffer.from("[1]"), headers: { link } }, { json: [2] });
        expect(await all(true)).to.eql([1, 2]);
        expect(upstream.urls()[1]).to.equal(url);
      });
    }

    it("fails on one that is malformed", async () => {
      answerWith({ json: [1], headers: { link: "/n; rel=next" } });
      expect(await failureOf(all(true))).to.include("next page from the Link header");
    });
  });

  it("follows a URL in the body, which may be relative", async () => {
    const page = (item, next) => ({ value: [item], "@odata.nextLink": next });
    answerJson(page(1, "?p=2"), page(2, "../b"), page(3, null));
    expect(await all({ items: "value", next: '["@odata.nextLink"]' })).to.eql([1, 2, 3]);
    expect(upstream.urls()).to.eql(["/v1/a", "/v1/a?p=2", "/b"]);
  });

  it("puts a cursor in the place of the wired one, and keeps the rest of the query", async () => {
    const page = (item, next) => ({ data: [item], meta: { next } });
    answerJson(page(1, "a&b=c"), page(2, 0), page(3, ""));
    const input = { after: "x", id: [1, 2], http: { lists: "comma" } };
    const items = await all({ items: "data", cursor: "meta.next", param: "after" }, input);
    expect(items).to.eql([1, 2, 3]);
    const cursors = ["x", "a%26b%3Dc", "0"];
    expect(upstream.urls()).to.eql(cursors.map((it) => `/v1/a?after=${it}&id=1,2`));
  });

  for (const [way, wired, asked] of [
    ["page", undefined, [1, 2, 3]],
    ["page", 0, [0, 1, 2]],
    ["offset", undefined, [0, 2, 3]],
    ["offset", "10", [10, 12, 13]],
  ]) {
    it(`counts by ${way} from ${wired ?? "the start"} until a page is empty`, async () => {
      answerJson([1, 2], [3], []);
      expect(await all({ [way]: "n" }, { n: wired })).to.eql([1, 2, 3]);
      expect(upstream.urls()).to.eql(asked.map((n) => `/v1/a?n=${n}`));
    });
  }

  it("repeats the method and body of a POST", async () => {
    answerJson([1], []);
    await all({ page: "p" }, { method: "POST", q: "a" });
    expect(upstream.requests.map(({ method, url, body }) => `${method} ${url} ${body}`)).to.eql([
      'POST /v1/a?p=1 {"q":"a"}',
      'POST /v1/a?p=2 {"q":"a"}',
    ]);
  });

  describe("of a POST that has the field in its body", () => {
    const FORM = { "content-type": "application/x-www-form-urlencoded" };
    async function sentFor(pages, { http, ...input }) {
      await create()({ baseUrl: upstream.url, method: "POST", ...input, http: { ...http, pages } });
      return upstream.requests.map(({ url, body }) => `${url} ${body}`);
    }

    for (const [title, input, ...expected] of [
      ["a data field", { p: 0 }, '/ {"p":0}', '/ {"p":1}'],
      ["a null", { p: null }, '/ {"p":1}', '/ {"p":2}'],
      ["a number as text", { p: "3" }, '/ {"p":"3"}', '/ {"p":"4"}'],
      ["an exact body", { http: { body: { p: 1 } } }, '/ {"p":1}', '/ {"p":2}'],
      ["JSON text", { http: { body: '{"p": 1}' } }, '/ {"p":1}', '/ {"p":2}'],
      ["a form", { headers: FORM, p: 1 }, "/ p=1", "/ p=2"],
      [
        "a form as text",
        { headers: FORM, http: { body: "p=1&q=%E9" } },
        "/ p=1&q=%E9",
        "/ p=2&q=%E9",
      ],
      ["the query too", { p: 1, http: { query: { p: 1 } } }, '/?p=1 {"p":1}', '/?p=2 {"p":2}'],
    ]) {
      it(`counts in ${title}`, async () => {
        answerJson([1], []);
        expect(await sentFor({ page: "p" }, input)).to.eql(expected);
      });
    }

    it("puts a cursor, as it came, in a nested field", async () => {
      answerJson({ rows: [1], next: [7, "a"] }, { rows: [2] });
      const pages = { items: "rows", cursor: "next", param: "variables.after" };
      expect(await sentFor(pages, { variables: {} })).to.eql([
        '/ {"variables":{}}',
        '/ {"variables":{"after":[7,"a"]}}',
      ]);
    });

    it("fails when a cursor comes again", async () => {
      upstream.respond = () => ({ json: { rows: [1], next: "a" } });
      const pages = { items: "rows", cursor: "next", param: "after" };
      expect(await failureOf(sentFor(pages, { after: null }))).to.include("already visited");
    });
  });

  describe("with hasMore", () => {
    const pages = { items: "data", cursor: "data[-1].id", param: "after", hasMore: "more" };

    it("ends when it is false", async () => {
      answerJson({ data: [{ id: 1 }], more: true }, { data: [{ id: 2 }], more: false });
      expect(await all(pages)).to.eql([{ id: 1 }, { id: 2 }]);
      expect(upstream.urls()).to.eql(["/v1/a", "/v1/a?after=1"]);
    });

    for (const data of [[{ key: 1 }], []]) {
      it(`fails if it is true and ${JSON.stringify(data)} gives no cursor`, async () => {
        answerJson({ data, more: true });
        expect(await failureOf(all(pages))).to.include("has more at http.pages.hasMore (more)");
      });
    }

    it("still ends a count at an empty page", async () => {
      answerJson({ data: [1], more: true }, { data: [], more: true });
      expect(await all({ items: "data", page: "p", hasMore: "more" })).to.eql([1]);
    });
  });

  for (const [limit, items, requests] of [
    [0, [], 0],
    [3, [1, 1, 2], 2],
    [4, [1, 1, 2, 2], 2],
  ]) {
    it(`stops at a limit of ${limit} after ${requests} requests`, async () => {
      upstream.respond = endless;
      expect(await all({ limit, maxPages: 2 })).to.eql(items);
      expect(upstream.requests).to.have.length(requests);
    });
  }

  it("does not read where a page is that the limit leaves out", async () => {
    answerWith({ json: [1], headers: { link: "broken" } });
    expect(await all({ limit: 1 })).to.eql([1]);
  });

  it("fails if it needs more than maxPages, which is 100", async () => {
    upstream.respond = endless;
    expect(await failureOf(all(true))).to.include("more than http.pages.maxPages (100)");
    expect(upstream.requests.splice(0)).to.have.length(100);
    answerWith(endless(undefined, 1), { json: [2] });
    expect(await all({ maxPages: 2 })).to.eql([1, 1, 2]);
  });

  it("refuses a next page on another origin, or one that is no HTTP URL", async () => {
    for (const [next, message] of [
      [other.url, "on another origin"],
      [other.url.replace("http:", ""), "on another origin"],
      [`blob:${upstream.url}/a`, "it is no HTTP URL"],
      [7, "http.pages.next (next): it is a number"],
    ]) {
      upstream.respond = () => ({ json: { items: [1], next } });
      expect(await failureOf(all({ items: "items", next: "next" }))).to.include(message);
    }
    expect(other.requests).to.eql([]);
  });

  it("refuses a page that it has visited", async () => {
    upstream.respond = () => ({ json: { items: [1], at: "x" }, headers: nextLink("/v1/a#top") });
    for (const way of [{}, { cursor: "at", param: "at" }]) {
      expect(await failureOf(all({ items: "items", ...way }))).to.include("already visited");
    }
  });

  it("does not take a wrong path for an empty list", async () => {
    upstream.respond = () => ({ json: { data: [1] } });
    expect(await failureOf(all(true))).to.include("Set http.pages.items");
    expect(await failureOf(all({ items: "rows" }))).to.include("http.pages.items (rows)");
  });

  it("lets a later page leave out its empty list", async () => {
    answerJson({ data: [1] }, { total: 1 });
    expect(await all({ items: "data", page: "p" })).to.eql([1]);
  });

  it("fails with a page that fails", async () => {
    answerWith(endless(undefined, 1), { status: 500 });
    expect(await failureOf(all(true))).to.include("failed with status 500");
  });

  it("counts all pages against http.maxBytes", async () => {
    upstream.respond = endless;
    expect(await all({ limit: 4 }, { http: { maxBytes: 10 } })).to.have.length(4);
    const tooMuch = all({ limit: 6 }, { http: { maxBytes: 14 } });
    expect(await failureOf(tooMuch)).to.include("http.maxBytes (14 bytes)");
  });

  it("gives all pages one time limit", async () => {
    upstream.respond = endless;
    const slow = all({ maxPages: 1e9 }, { http: { timeoutMs: 100 } });
    expect(await failureOf(slow)).to.include("timed out after 100");
  });

  it("pages through lines, and under a full response", async () => {
    answerWith({ body: "1\n2\n", headers: nextLink("b") }, { body: "3" }, { json: [4] });
    expect(await all(true, { http: { response: "lines" } })).to.eql([1, 2, 3]);
    expect(await all(true, { http: { response: "full" } })).to.deep.include({ body: [4] });
  });

  describe("from the cache", () => {
    it("gives all pages again", async () => {
      answerWith(endless(undefined, 1), { json: [2] });
      for (let round = 0; round < 2; round++) {
        expect(await all(true, { cache: 60 })).to.eql([1, 1, 2]);
      }
      expect(upstream.requests).to.have.length(2);
    });

    it("loses no page whose link held a credential, also beside a call without pages", async () => {
      upstream.respond = (request) =>
        queryOf(request).has("p")
          ? { json: [2] }
          : { json: [1], headers: nextLink("?p=2&api_key=s3cret-key") };
      for (const dedupe of [false, false, true]) {
        const input = { cache: 60, api_key: "s3cret-key", http: { dedupe } };
        expect(await Promise.all([all(false, input), all(true, input)])).to.eql([[1], [1, 2]]);
      }
    });

    it("reads a relative link from where a redirect led", async () => {
      upstream.respond = ({ url }) =>
        ({
          "/v1/a": { status: 302, headers: { location: "/v2/a" } },
          "/v2/a": { json: [1], headers: nextLink("b") },
          "/v2/b": { json: [2] },
        })[url] ?? { status: 404 };
      for (let round = 0; round < 2; round++) {
        expect(await all(true, { cache: 60 })).to.eql([1, 2]);
        const { links } = await all(false, { cache: 60, http: { response: "full" } });
        expect(links).to.eql({ next: `${upstream.url}/v2/b` });
      }
    });
  });

  describe("by hand", () => {
    it("keeps a malformed Link header from failing a full response", async () => {
      answerWith({ headers: { link: "broken" } });
      expect((await all(false, { http: { response: "full" } })).links).to.eql({});
    });

    it("follows a path that is a URL inside the base, and appends any other", async () => {
      const baseUrl = `${upstream.url}/v1?key=k`;
      const outside = [`${upstream.url}/v10`, `${other.url}/v1/a`];
      for (const path of [`${upstream.url}/v1/a?p=2`, ...outside]) await call({ baseUrl, path });
      const appended = outside.map((path) => `/v1/${path}?key=k`);
      expect(upstream.urls()).to.eql(["/v1/a?p=2&key=k", ...appended]);
      expect(other.requests).to.eql([]);
    });
  });

  onBothExecutors("in a bridge", (run) => {
    const runWith = (body) =>
      run(body, {
        blocks: `tool api from std.httpCall { .baseUrl = "${upstream.url}" }`,
        tools: { std: { httpCall: call } },
        trace: "basic",
      });

    it("is one call, whose trace counts the pages", async () => {
      answerWith(endless(undefined, 1), { json: [2] });
      const { data, traces } = await runWith("with api\n api.http.pages = true\n o <- api");
      expect([data, traces.map(({ pages }) => pages)]).to.eql([[1, 1, 2], [2]]);
    });

    it("can page by hand through `links`", async () => {
      answerWith(endless(undefined, 1), { json: [2] });
      const { data } = await runWith(`with api as first
        with api as second
        first.http.response = full
        second.http.response = full
        second.path <- first.links.next
        o.items <- second.body
        o.next <- second.links.next ?? "none"`);
      expect([data, upstream.urls()]).to.eql([{ items: [2], next: "none" }, ["/", "/?p=2"]]);
    });
  });
});
