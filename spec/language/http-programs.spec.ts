import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { expect } from "chai";
import { executeBridge, parseBridge } from "../../lib/core.js";
import { onBothExecutors, rejection } from "../support/engine.js";

onBothExecutors("programs that call a REST API", (run, executor) => {
  let requests;
  let blocks;

  // Describes each request back to its sender, and fails under /lost.
  const server = createServer(async (request, response) => {
    const { method, url, headers } = request;
    requests.push(`${method} ${url}`);
    const body = JSON.stringify({ url, key: headers.apikey, body: await text(request) });
    response.writeHead(url.includes("/lost") ? 500 : 200, { "content-type": "application/json" });
    response.end(body);
  });

  before(async () => {
    await once(server.listen(0, "127.0.0.1"), "listening");
    blocks = `
      tool library from std.httpCall {
        with context
        .baseUrl = "http://127.0.0.1:${server.address().port}/v1"
        .method = "GET"
        .headers.apiKey <- context.key
      }
      tool library.books from library { .path = "/books" }
      tool library.addBook from library { .path = "/books" .method = "POST"}
      tool fragile from library { .path = "/lost" on error = { "copies": 0 } }`;
  });
  beforeEach(() => (requests = []));
  after(() => server.close().closeAllConnections());

  const dataOf = async (body, input) =>
    (await run(body, { blocks, input, context: { key: "k" } })).data;

  it("sends a tool block's settings and the bridge's fields", async () => {
    const data = await dataOf("with library.books as api\n api.genre <- i.genre\n o <- api", {
      genre: "poetry",
    });
    expect(data).to.deep.equal({ url: "/v1/books?genre=poetry", key: "k", body: "" });
  });

  it("posts through a child tool", async () => {
    const data = await dataOf(
      "with library.addBook as api\n api.title <- i.title\n o <- api.body",
      { title: "Odes" },
    );
    expect([data, requests]).to.deep.equal(['{"title":"Odes"}', ["POST /v1/books"]]);
  });

  it("builds a path from a template, keeping the user's text in one segment", async () => {
    await dataOf('with library as api\n api.path <- "/readers/{i.id}/loans"\n o <- api', {
      id: "../a?b",
    });
    expect(requests).to.deep.equal(["GET /v1/readers/..%2Fa%3Fb/loans"]);
  });

  it("falls back to on error after a 500", async () => {
    expect(await dataOf("with fragile\n o <- fragile")).to.deep.equal({ copies: 0 });
    expect(requests).to.deep.equal(["GET /v1/lost"]);
  });

  it("proxies with a passthrough bridge, which input cannot redirect", async () => {
    const document = parseBridge(`${blocks}\nbridge Query.books with library.books`);
    const proxy = (input) => executeBridge({ document, operation: "Query.books", input, executor });
    expect((await proxy({ page: 2 })).data.url).to.equal("/v1/books?page=2");
    expect((await rejection(proxy({ method: "DELETE" }))).message).to.contain("method");
    expect(requests).to.have.length(1);
  });

  it("fans out with a memoized handle in the loop", async () => {
    const body = `o <- i.ids[] as id { with library as book memoize
      book.path <- "/books/{id}" .id <- id .url <- book.url ?? continue }`;
    const data = await dataOf(body, { ids: [1, 2, 1] });
    expect(data).to.deep.equal([1, 2, 1].map((id) => ({ id, url: `/v1/books/${id}` })));
    expect(requests).to.have.members(["GET /v1/books/1", "GET /v1/books/2"]);
  });

  it("fans out with a safe pipe, and skips the element that fails", async () => {
    const body = `with library
      o <- i.ids[] as id {
        alias library?.path:"/{id}" catch null as book
        .url <- book.url ?? continue
        .key <- book.key
      }`;
    expect(await dataOf(body, { ids: ["lost", "a b"] })).to.deep.equal([
      { url: "/v1/a%20b", key: "k" },
    ]);
    expect(requests).to.have.length(2);
  });
});
