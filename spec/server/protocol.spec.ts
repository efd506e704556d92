import { expect } from "chai";
import { auditServer } from "graphql-http";
import { useGateway } from "./fixture.js";

const JSON_TYPE = "application/json";
const GRAPHQL_TYPE = "application/graphql-response+json";
const HELLO = '{"data":{"hello":"héllo"}}';

describe("GraphQL over HTTP", () => {
  const gateway = useGateway("--max-body", "5000", "--max-depth", "3");
  const send = (options) => gateway.server.send(options);
  const get = (path, headers) => send({ path, headers });
  const post = (body, headers, path = "/graphql") =>
    send({
      method: "POST",
      path,
      headers: { "content-type": JSON_TYPE, ...headers },
      body: typeof body === "string" ? body : JSON.stringify(body),
    });
  const hello = { query: "{ hello }" };
  const firstError = ({ text }) => JSON.parse(text).errors[0];

  it("passes all of graphql-http's audit", async () => {
    const results = await auditServer({ url: gateway.server.url });
    const failed = results.filter(({ status }) => status !== "ok");
    expect(failed.map(({ name, reason }) => `${name}: ${reason}`)).to.deep.equal([]);
    expect(results).to.have.length(61);
  });

  describe("routes", () => {
    it("answers at /graphql, also behind a proxy that keeps its prefix", async () => {
      for (const path of ["/graphql", "/graphql/", "/graphql?a=1", "/api/graphql"]) {
        expect(await post(hello, {}, path), path).to.include({ status: 200, text: HELLO });
      }
    });

    it("takes no prefix before /health", async () => {
      for (const path of ["/api/health", "/users/1/health"]) {
        expect(await get(path), path).to.include({ status: 404 });
      }
    });

    it("answers at /health with no body, for any method", async () => {
      for (const method of ["GET", "HEAD", "POST"]) {
        for (const path of ["/health", "/health?probe=1"]) {
          expect(await send({ method, path })).to.include({ status: 200, text: "" });
        }
      }
    });

    it("keeps an idle connection for longer than a load balancer does", async () => {
      expect((await get("/health")).headers["keep-alive"]).to.equal("timeout=65");
    });

    it("has nothing at other paths", async () => {
      for (const path of ["/", "/graphql/more", "/graphiql", "/healthz", "/health/"]) {
        const response = await get(path, { accept: "text/html" });
        expect(response, path).to.include({ status: 404, text: "" });
      }
    });

    it("refuses other methods", async () => {
      for (const method of ["PUT", "DELETE", "PATCH", "OPTIONS", "HEAD"]) {
        const { status, headers } = await send({ method });
        expect([status, headers.allow], method).to.deep.equal([405, "GET, POST"]);
      }
      expect(firstError(await send({ method: "PUT" }))).to.deep.equal({
        message: "GraphQL only supports GET and POST requests.",
        extensions: { code: "BAD_REQUEST" },
      });
    });
  });

  describe("GET", () => {
    it("takes the query, its variables and the operation's name, and ignores the rest", async () => {
      const search = new URLSearchParams({
        query: "query A { hello } query B($n: Int!) { double(it: $n) }",
        variables: '{"n":4}',
        operationName: "B",
        extensions: "",
        other: "1",
      });
      expect((await get(`/graphql?${search}`)).text).to.equal('{"data":{"double":8}}');
    });

    it("runs no mutation, even one that a POST has run", async () => {
      const { data } = await gateway.server.query("mutation{count}");
      const response = await get("/graphql?query=mutation{count}");
      expect([response.status, response.headers.allow]).to.deep.equal([405, "POST"]);
      expect(firstError(response)).to.deep.equal({
        message: "Can only perform a mutation operation from a POST request.",
        extensions: { code: "BAD_REQUEST" },
      });
      expect(await gateway.server.query("{ count }")).to.deep.equal({ data });
    });

    it("names a parameter that is not JSON", async () => {
      const response = await get("/graphql?query={hello}&variables={");
      expect(response.status).to.equal(400);
      expect(firstError(response).message).to.equal('"variables" param sent invalid JSON.');
    });

    it("refuses a parameter that is not UTF-8, unless it ignores that one", async () => {
      expect((await get("/graphql?query={text(it:%22%EB%22)}")).status).to.equal(400);
      const { text } = await get("/graphql?query={text(it:%22%ef%bf%bd%22)}&other=%EB");
      expect(text).to.equal('{"data":{"text":"\uFFFD"}}');
    });

    it("asks for a query", async () => {
      expect(firstError(await get("/graphql")).message).to.equal("Must provide query string.");
    });
  });

  describe("bodies", () => {
    for (const [type, body] of [
      ["application/json; charset=utf-8", hello],
      ["application/json, application/json", hello],
      ['Application/JSON;Charset="UTF-8"', hello],
      ["application/json;", hello],
      ["application/json", `\uFEFF${JSON.stringify(hello)}`],
      ["application/json", { ...hello, id: 1, other: {} }],
      ["application/graphql+json", hello],
      ["application/graphql", "{ hello }"],
      ["application/graphql;charset=utf-8", "{ hello }"],
    ]) {
      it(`reads ${JSON.stringify(body)} as ${type}`, async () => {
        expect(await post(body, { "content-type": type })).to.include({ status: 200, text: HELLO });
      });
    }

    it("refuses every type that a page can post without asking", async () => {
      for (const type of ["text/plain", "text/plain; application/json", "multipart/form-data"]) {
        expect((await post(hello, { "content-type": type })).status, type).to.equal(415);
      }
      expect((await send({ method: "POST", body: JSON.stringify(hello) })).status).to.equal(415);
      const form = await post("query={hello}", {
        "content-type": "application/x-www-form-urlencoded",
      });
      expect(form.status).to.equal(415);
      expect(firstError(form).message).to.include("Content-Type: application/json");
    });

    it("refuses another charset, and compression", async () => {
      for (const type of [JSON_TYPE, "application/graphql"]) {
        const response = await post(hello, { "content-type": `${type}; charset="iso-8859-1"` });
        expect(response.status, type).to.equal(415);
      }
      const { status, headers } = await post(hello, { "content-encoding": "gzip" });
      expect([status, headers["accept-encoding"]]).to.deep.equal([415, "identity"]);
      expect((await post(hello, { "content-encoding": "Identity" })).text).to.equal(HELLO);
    });

    it("refuses bytes that are not UTF-8", async () => {
      const body = Buffer.from(JSON.stringify({ query: '{ text(it: "Zoë") }' }), "latin1");
      const response = await send({ method: "POST", headers: { "content-type": JSON_TYPE }, body });
      expect(response.status).to.equal(400);
      expect(firstError(response).message).to.equal("POST body is not valid UTF-8.");
    });

    it("reads a character that is split between chunks", async () => {
      const bytes = Buffer.from(JSON.stringify({ query: '{ text(it: "€") }' }));
      const cut = bytes.indexOf("€") + 1;
      const body = new Blob([bytes.subarray(0, cut), bytes.subarray(cut)]).stream();
      const response = await gateway.server.post(undefined, { body, duplex: "half" });
      expect(await response.json()).to.deep.equal({ data: { text: "€" } });
    });

    it("names the limit on size, in JSON whatever is accepted", async () => {
      const response = await post(" ".repeat(5001), { accept: "text/html" });
      expect(response.status).to.equal(413);
      expect(firstError(response).message).to.equal("The request body is larger than 5000 bytes");
    });

    it("allows null for any parameter but the query", async () => {
      const nulls = { variables: null, operationName: null, extensions: null, other: null };
      expect((await post({ ...hello, ...nulls })).text).to.equal(HELLO);
    });
  });

  describe("Accept", () => {
    for (const [accept, type] of [
      [undefined, JSON_TYPE],
      ["", JSON_TYPE],
      ["*/*", JSON_TYPE],
      ["application/*", JSON_TYPE],
      ["APPLICATION/JSON; charset=UTF-8", JSON_TYPE],
      ["text/html, */*;q=0.8", JSON_TYPE],
      [GRAPHQL_TYPE, GRAPHQL_TYPE],
      [`${JSON_TYPE};q=0.9, ${GRAPHQL_TYPE}`, GRAPHQL_TYPE],
      [`${JSON_TYPE};q=0, */*`, GRAPHQL_TYPE],
      [`${GRAPHQL_TYPE}, ${JSON_TYPE}; charset="utf-8"`, GRAPHQL_TYPE],
      [`${JSON_TYPE}; profile="a,b"`, JSON_TYPE],
      [`${GRAPHQL_TYPE}, ${JSON_TYPE}`, GRAPHQL_TYPE],
      [`${JSON_TYPE}, ${GRAPHQL_TYPE}`, JSON_TYPE],
      [`text/event-stream, multipart/mixed;deferSpec=20220824, ${JSON_TYPE}`, JSON_TYPE],
    ]) {
      it(`answers ${JSON.stringify(accept)} with ${type}`, async () => {
        const { text, headers } = await post(hello, accept === undefined ? {} : { accept });
        expect([headers["content-type"], text]).to.deep.equal([`${type}; charset=utf-8`, HELLO]);
      });
    }

    it("refuses a client that accepts nothing it can send", async () => {
      for (const accept of ["text/html", "application/json; charset=latin1", "*/*;q=0"]) {
        expect(await post(hello, { accept })).to.include({ status: 406, text: "" });
      }
      expect((await post(hello, { accept: "text/html" })).headers.accept).to.include(GRAPHQL_TYPE);
    });

    it("runs no mutation whose answer the client would not accept", async () => {
      const before = await gateway.server.query("{ count }");
      await post({ query: "mutation { count }" }, { accept: "text/html" });
      expect(await gateway.server.query("{ count }")).to.deep.equal(before);
    });

    it("sends a stream to a client that weighs it higher", async () => {
      const accept = `${JSON_TYPE};q=0.5, multipart/mixed;deferSpec=20220824`;
      expect((await post(hello, { accept })).headers["content-type"]).to.include("multipart/mixed");
    });

    it("sends an event stream of one result", async () => {
      const { status, headers, text } = await post(hello, { accept: "text/event-stream" });
      expect(status).to.equal(200);
      expect(headers).to.include({
        "content-type": "text/event-stream",
        "cache-control": "no-cache",
      });
      expect(text).to.equal(`:\n\nevent: next\ndata: ${HELLO}\n\nevent: complete\ndata:\n\n`);
    });

    it("sends a multipart body of one part", async () => {
      const { headers, text } = await post(hello, { accept: "text/event-stream, multipart/mixed" });
      expect(headers["content-type"]).to.equal('multipart/mixed; boundary="-"');
      expect(text.split("\r\n")).to.deep.equal([
        "",
        "---",
        "Content-Type: application/json; charset=utf-8",
        "Content-Length: 27",
        "",
        HELLO,
        "-----",
        "",
      ]);
    });

    it("puts a mistake in a query into the stream", async () => {
      for (const [accept, status] of [
        ["text/event-stream", 200],
        ["multipart/mixed", 400],
      ]) {
        const response = await post({ query: "{ nope }" }, { accept });
        expect(response.status).to.equal(status);
        expect(response.text).to.include("GRAPHQL_VALIDATION_FAILED");
      }
    });
  });

  describe("refusals", () => {
    const BAD = "BAD_REQUEST";
    const UNRESOLVED = "OPERATION_RESOLUTION_FAILURE";
    const double = "query ($n: Int!) { double(it: $n) }";

    for (const [body, jsonStatus, code, message] of [
      ["", 400, BAD, "POST body sent invalid JSON."],
      ["{", 400, BAD, "POST body sent invalid JSON."],
      ["null", 400, BAD, "POST body is expected to be object but received null"],
      ["1", 400, BAD, "POST body is expected to be object but received number"],
      [[hello], 400, BAD, "Batching is not supported."],
      [{}, 200, BAD, "Must provide query string."],
      [{ qeury: "{ hello }" }, 400, BAD, 'The parameter "qeury" is not known.'],
      [{ query: 1 }, 400, BAD, 'Expected "query" param to be a string, but given number.'],
      [{ ...hello, variables: "{}" }, 400, BAD, '"variables" param to be empty or an object'],
      [{ ...hello, extensions: [] }, 400, BAD, "to be empty or an object, but given array."],
      [{ ...hello, operationName: "A" }, 400, UNRESOLVED, "Could not determine what operation"],
      [{ ...hello, operationName: 1 }, 400, UNRESOLVED, "Could not determine what operation"],
      [{ query: "query A { nope } query B { hello }" }, 400, UNRESOLVED, "Could not determine"],
      [{ query: "{" }, 200, "GRAPHQL_PARSE_FAILED", "Syntax Error: Expected Name"],
      [{ query: "{ nope }" }, 200, "GRAPHQL_VALIDATION_FAILED", 'Cannot query field "nope"'],
      [{ query: "{a{b{c{d}}}}" }, 200, "QUERY_TOO_DEEP", "4 fields deep, and the limit is 3"],
      [{ query: double }, 400, undefined, 'Variable "$n"'],
      [{ query: double, variables: { n: "x" } }, 400, undefined, "Int cannot represent"],
    ]) {
      it(`refuses ${JSON.stringify(body)}`, async () => {
        for (const [accept, status] of [
          [JSON_TYPE, jsonStatus],
          [GRAPHQL_TYPE, 400],
        ]) {
          const response = await post(body, { accept });
          expect(response.status, accept).to.equal(status);
          expect(JSON.parse(response.text)).to.have.all.keys("errors");
          expect(firstError(response).message).to.include(message);
          expect(firstError(response).extensions?.code).to.equal(code);
          expect(response.text).not.to.include('"http"');
        }
      });
    }

    it("gives the place of each mistake", async () => {
      const { errors } = await gateway.server.query("{ one\n two }");
      expect(errors.map(({ locations }) => locations)).to.deep.equal([
        [{ line: 1, column: 3 }],
        [{ line: 2, column: 2 }],
      ]);
    });

    it("has no events for a client that takes only JSON", async () => {
      const response = await post({ query: "subscription { tick }" });
      expect(response.status).to.equal(406);
      expect(firstError(response).message).to.include("A subscription needs a WebSocket");
    });
  });
});
