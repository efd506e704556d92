import { expect } from "chai";
import { onBothTransports } from "./transports.js";
import { failureOf, useUpstream } from "./upstreams.js";

onBothTransports("http.lists", (create) => {
  const upstream = useUpstream();
  async function queryFor(lists, data) {
    await create()({ baseUrl: upstream.url, ...data, http: { lists } });
    return upstream.urls().at(-1).slice(2);
  }

  for (const [lists, written] of [
    [undefined, "id=1&id=a%2Cb%7Cc"],
    ["repeat", "id=1&id=a%2Cb%7Cc"],
    ["comma", "id=1,a%2Cb%7Cc"],
    ["pipe", "id=1|a%2Cb%7Cc"],
    ["space", "id=1%20a%2Cb%7Cc"],
    ["brackets", "id%5B%5D=1&id%5B%5D=a%2Cb%7Cc"],
    ["indices", "id%5B0%5D=1&id%5B1%5D=a%2Cb%7Cc"],
  ]) {
    it(`writes a query and a form in the style ${lists ?? "that is the default"}`, async () => {
      const data = { id: [1, "a,b|c", null] };
      expect(await queryFor(lists, data)).to.equal(written);

      const headers = { "content-type": "application/x-www-form-urlencoded" };
      const http = { lists, query: data };
      await create()({ baseUrl: upstream.url, method: "POST", headers, ...data, http });
      expect(upstream.requests[1]).to.include({ url: `/?${written}`, body: written });
    });

    it(`writes an empty list of a read in the style ${lists ?? "that is the default"}`, async () => {
      const isJoined = ["comma", "pipe", "space"].includes(lists);
      expect(await queryFor(lists, { id: [] })).to.equal(isJoined ? "id=" : "");

      const http = { lists, query: { id: [null] }, write: false };
      await create()({ baseUrl: upstream.url, method: "POST", http });
      expect(upstream.urls()[1]).to.equal(isJoined ? "/?id=" : "/");
    });

    it(`refuses an empty list of a write in the style ${lists ?? "that is the default"}`, async () => {
      const calls = [
        { method: "DELETE", http: { lists, query: { id: [] } } },
        { method: "PUT", http: { lists, query: { a: 1, id: [null] } } },
        { method: "POST", http: { lists, query: { where: { id: [] } } } },
        { id: [], http: { lists, write: true } },
      ];
      for (const input of calls) {
        const failure = await failureOf(create()({ baseUrl: upstream.url, ...input }));
        expect(failure).to.include("cannot send the empty list");
      }
      expect(upstream.requests).to.eql([]);
    });

    it(`leaves an empty list out of a form in the style ${lists ?? "that is the default"}`, async () => {
      const headers = { "content-type": "application/x-www-form-urlencoded" };
      await create()({
        baseUrl: upstream.url,
        method: "POST",
        headers,
        a: 1,
        id: [],
        http: { lists },
      });
      expect(upstream.requests[0].body).to.equal("a=1");
    });

    it(`writes objects with indices in the style ${lists ?? "that is the default"}`, async () => {
      const query = await queryFor(lists, { rows: [{ a: 1 }, { a: 2 }] });
      expect(decodeURIComponent(query)).to.equal("rows[0][a]=1&rows[1][a]=2");
    });
  }

  it("takes a style for each parameter, which holds for what is nested in it", async () => {
    const data = { a: [1, 2], b: [1, 2], constructor: [1, 2], filter: { c: [1, 2] } };
    const query = await queryFor({ a: "comma", filter: "pipe" }, data);
    expect(query).to.equal("a=1,2&b=1&b=2&constructor=1&constructor=2&filter%5Bc%5D=1|2");
  });

  it("refuses a space in a value where spaces separate", async () => {
    expect(await failureOf(queryFor("space", { q: ["a b"] }))).to.include('"q" has a space');
  });

  it("leaves a JSON body alone", async () => {
    await create()({ baseUrl: upstream.url, method: "POST", id: [1], http: { lists: "comma" } });
    expect(upstream.requests[0].body).to.equal('{"id":[1]}');
  });
});
