import { expect } from "chai";
import { parseBridge } from "../../lib/core.js";
import { makeContext } from "../../lib/gateway/context.js";
import { useScratchFolder } from "../support/cli.js";
import { bridgeText } from "../support/engine.js";
import { startServe } from "../support/serve.js";
import { startUpstream } from "../support/upstream.js";

const OURS = { host: "gateway.test", "accept-encoding": "compress", "proxy-authorization": "p" };

const bridgeFor = (url) => `version 1.5
tool api from std.httpCall {
  .baseUrl = "${url}"
  .method = "POST"
  .headers.accept-encoding = "identity"
}
bridge Query.named {
  with api
  with context as c
  with output as o
  api.headers <- c.headers
  api.a = 1
  o <- "{api.word} {c.headers.host} {c.headers.accept-encoding}"
}`;

describe("the headers that serve gives to bridges", () => {
  const folder = useScratchFolder();
  let upstream, server;
  afterEach(() => Promise.all([server?.stop(), upstream?.close()]));

  for (const [title, tools] of [
    ["by themselves", "export const unused = () => 1;"],
    [
      "through `context`",
      "export const context = ({ headers }) => ({ name: headers.host.trim() });",
    ],
  ]) {
    it(`can be passed on whole with a POST, ${title}`, async () => {
      upstream = await startUpstream(() => ({ json: { word: "ok" } }));
      folder.write({
        "a.bridge": bridgeFor(upstream.url),
        "a.graphql": "type Query { named: String }",
        "tools.mjs": tools,
      });
      server = await startServe([".", "--tools", "tools.mjs"], { cwd: folder.path });
      const { text } = await server.send({
        method: "POST",
        headers: {
          ...OURS,
          "content-type": "application/json",
          connection: "x-user",
          "x-user": "ann",
        },
        body: '{"query":"{ named }"}',
      });
      expect(JSON.parse(text)).to.eql({ data: { named: "ok gateway.test compress" } });

      const [{ headers, body }] = upstream.requests;
      const { host } = new URL(upstream.url);
      expect(body).to.equal('{"a":1}');
      expect(headers).to.include({ host, "accept-encoding": "identity", "x-user": "ann" });
      expect(headers).not.to.have.property("proxy-authorization");
    });
  }

  for (const [wires, isWhole] of [
    ["o.a <- c.headers.host\n o.b <- c.env", false],
    ["o.a <- c.headers", true],
    ["o.a <- c", true],
    ["alias all <- i.a ?? c.headers\n o.a <- all", true],
    ["o <- i.list[] as x { .a <- c.headers }", true],
  ]) {
    it(`are ${isWhole ? "" : "not "}copied for ${JSON.stringify(wires)}`, async () => {
      const document = parseBridge(bridgeText(`with context as c\n ${wires}`));
      const operation = { caller: { headers: OURS } };
      await makeContext({ document, engine: {}, env: {}, settings: {} })(operation);
      const { headers } = operation.context;
      expect(Object.keys(headers)).to.eql(isWhole ? [] : Object.keys(OURS));
      expect(headers.host).to.equal(OURS.host);
    });
  }
});
