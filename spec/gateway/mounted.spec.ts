import { expect } from "chai";
import express from "express";
import Fastify from "fastify";
import { auditServer } from "graphql-http";
import { HELLO, posting, useGateways } from "./fixture.js";

describe("a gateway in someone else's server", () => {
  const gateways = useGateways();
  const answerAt = async (url) => (await fetch(url, posting("{ hello }"))).json();
  const statusAt = async (url, init) => (await fetch(url, init)).status;

  describe("node:http", () => {
    it("passes graphql-http's audit", async () => {
      const origin = await gateways.listen((await gateways.loadGateway()).node);
      const results = await auditServer({ url: `${origin}/graphql` });
      expect(results.filter(({ status }) => status !== "ok")).to.deep.equal([]);
    });

    it("has its own routes and no others", async () => {
      const origin = await gateways.listen((await gateways.loadGateway({ metrics: true })).node);
      expect(await answerAt(`${origin}/api/graphql`)).to.deep.equal(HELLO);
      for (const path of ["/health", "/metrics"]) {
        expect(await statusAt(origin + path), path).to.equal(200);
        expect(await statusAt(`${origin}/users/1${path}`), path).to.equal(404);
      }
    });

    it("reads a request that was paused, and that has a `raw` of its own", async () => {
      const { node } = await gateways.loadGateway();
      const origin = await gateways.listen((request, response) =>
        node(Object.assign(request.pause(), { raw: "text" }), response),
      );
      expect(await answerAt(`${origin}/graphql`)).to.deep.equal(HELLO);
    });
  });

  const parsers = {
    "no parser": [],
    "express.json()": [express.json()],
    "express.raw()": [express.raw({ type: "*/*" })],
  };
  const mounts = { "/": "/graphql", "/api": "/api/graphql", "/graphql": "/graphql" };
  for (const [name, middleware] of Object.entries(parsers)) {
    for (const [mount, path] of Object.entries(mounts)) {
      it(`Express, at ${mount} with ${name}`, async () => {
        const app = express();
        app.use(...middleware, (_request, response, next) => {
          response.cookie("theirs", "1");
          next();
        });
        app.use(mount, (await gateways.loadGateway({ maxBody: 100 })).node);
        app.use((request, response) => response.send(`theirs: ${request.path}`));
        const origin = await gateways.listen(app);
        const url = origin + path;

        expect(await answerAt(url)).to.deep.equal(HELLO);
        expect(await (await fetch(`${url}?query={hello}`)).json()).to.deep.equal(HELLO);
        expect(await statusAt(url, posting(`{ hello }${" ".repeat(100)}`))).to.equal(413);
        for (const other of ["/users/1/health", "/api/users", "/graphql/docs"]) {
          expect(await (await fetch(origin + other)).text()).to.equal(`theirs: ${other}`);
        }
        const cookiesOf = async (query) =>
          (await fetch(url, posting(query))).headers.getSetCookie();
        expect(await cookiesOf("{ hello }")).to.deep.equal(["theirs=1; Path=/"]);
        expect(await cookiesOf("{ refused }")).to.deep.equal(["theirs=1; Path=/", "ours=1"]);
      });
    }
  }

  it("refuses a number that express.json() has rounded", async () => {
    const { node } = await gateways.loadGateway();
    const origin = await gateways.listen(express().use(express.json(), node));
    const body = '{"query":"{ hello }","variables":{"id":9007199254740993}}';
    const response = await fetch(`${origin}/graphql`, posting("", { body }));
    expect(response.status).to.equal(400);
    expect(await response.text()).to.include("Send it as a string");
  });

  it("Fastify, with the headers of its hooks and beside its routes", async () => {
    const app = Fastify({ forceCloseConnections: true });
    app.addHook("onRequest", async (_request, reply) => {
      reply.header("set-cookie", "theirs=1").header("x-hook", "yes");
    });
    app.all("/graphql", (await gateways.loadGateway()).node);
    app.get("/users", async () => "theirs");
    try {
      const origin = await app.listen({ host: "127.0.0.1", port: 0 });
      expect(await answerAt(`${origin}/graphql`)).to.deep.equal(HELLO);
      expect(await (await fetch(`${origin}/graphql?query={hello}`)).json()).to.deep.equal(HELLO);
      expect(await (await fetch(`${origin}/users`)).text()).to.equal("theirs");
      const { status, headers } = await fetch(`${origin}/graphql`, posting("{ refused }"));
      expect([status, headers.get("x-hook")]).to.deep.equal([401, "yes"]);
      expect(headers.getSetCookie()).to.deep.equal(["theirs=1", "ours=1"]);
    } finally {
      await app.close();
    }
  });
});
