import { once } from "node:events";
import { createServer } from "node:http";
import { expect } from "chai";
import { exportJWK, exportSPKI, generateKeyPair, SignJWT, UnsecuredJWT } from "jose";
import { ask, bearer, bridge, DENIED, gatewayOf, inAnHour, ISSUER } from "./access/support.js";
import { useGatewayFolder } from "./access/support.js";

const SCHEMA = "type Query { me: String, open: String @public }";
const BRIDGES = [
  bridge("Query.me", "with context as c", "o <- c.auth.sub"),
  bridge("Query.open", 'o = "open"'),
];

async function makeKey(kid) {
  const pair = await generateKeyPair("ES256");
  return { ...pair, kid, jwk: { ...(await exportJWK(pair.publicKey)), kid } };
}

describe("tokens", () => {
  const folder = useGatewayFolder();
  const realNow = Date.now;
  const servers = [];
  let issuer;

  async function startIssuer() {
    const it = { keys: [await makeKey("first")], isDown: false, fetches: 0, url: "" };
    const server = createServer((request, response) => {
      it.fetches++;
      if (it.isDown) return response.writeHead(500).end();
      const discovery = { issuer: it.url, jwks_uri: `${it.url}/keys` };
      const keys = it.keys.map(({ jwk }) => jwk);
      response.end(JSON.stringify(request.url === "/keys" ? { keys } : discovery));
    });
    servers.push(server);
    await once(server.listen(0, "127.0.0.1"), "listening");
    it.url = `http://127.0.0.1:${server.address().port}`;
    return it;
  }

  const claimsWith = (more) => ({
    iss: issuer.url,
    aud: "shop",
    sub: "ann",
    exp: inAnHour(),
    ...more,
  });
  const sign = (more, { kid, privateKey } = issuer.keys[0]) =>
    new SignJWT(claimsWith(more)).setProtectedHeader({ alg: "ES256", kid }).sign(privateKey);
  const open = (options) =>
    gatewayOf(SCHEMA, BRIDGES, { jwtIssuer: issuer.url, jwtAudience: "shop", ...options });
  const askMe = async (gateway, token) =>
    ask(gateway, "{ me }", { authorization: `Bearer ${await token}` });

  /** The clock stands still from then on. */
  function passSeconds(seconds) {
    const now = Date.now() + seconds * 1000;
    Date.now = () => now;
  }

  beforeEach(async () => (issuer = await startIssuer()));
  afterEach(() => {
    Date.now = realNow;
    for (const server of servers.splice(0)) server.close().closeAllConnections();
  });

  it("gives the claims as context.auth, and only public fields to a caller with no token", async () => {
    const gateway = open();
    expect((await askMe(gateway, sign())).body).to.deep.equal({ data: { me: "ann" } });
    const { data, codes } = await ask(gateway, "{ me open }");
    expect([data, codes]).to.deep.equal([{ me: null, open: "open" }, [DENIED]]);
  });

  const BAD = {
    "is forged": async () => sign({}, await makeKey("first")),
    "has expired": () => sign({ exp: 1 }),
    "has no exp": () => sign({ exp: undefined }),
    "is not valid yet": () => sign({ nbf: inAnHour() }),
    "is unsigned": () => new UnsecuredJWT(claimsWith()).encode(),
    "is for another audience": () => sign({ aud: "bank" }),
    "is from another issuer": () => sign({ iss: "someone" }),
    "has no issuer": () => sign({ iss: undefined }),
    "is no JWT": () => "not-a-token",
    "takes the public key for an HMAC secret": async () =>
      new SignJWT(claimsWith())
        .setProtectedHeader({ alg: "HS256", kid: "first" })
        .sign(new TextEncoder().encode(await exportSPKI(issuer.keys[0].publicKey))),
  };
  for (const [fault, make] of Object.entries(BAD)) {
    it(`refuses a token that ${fault}, also for a public field`, async () => {
      const answer = await ask(open(), "{ open }", { authorization: `Bearer ${await make()}` });
      expect([answer.status, answer.data, answer.codes]).to.deep.equal([
        401,
        undefined,
        ["UNAUTHENTICATED"],
      ]);
      expect(answer.headers.get("www-authenticate")).to.match(/^Bearer /);
    });
  }

  it("refuses a token that expires after it was accepted", async () => {
    const [gateway, token] = [open(), await sign()];
    expect((await askMe(gateway, token)).status).to.equal(200);
    const RealDate = Date;
    const later = Date.now() + 3601_000;
    // jose reads the time from `new Date()`.
    globalThis.Date = class extends RealDate {
      static now = () => later;
      constructor(time = later) {
        super(time);
      }
    };
    const { status } = await askMe(gateway, token).finally(() => (globalThis.Date = RealDate));
    expect(status).to.equal(401);
  });

  it("takes two issuers, each with its own keys only", async () => {
    const other = await startIssuer();
    const gateway = open({ jwtIssuer: [issuer.url, other.url] });
    expect((await askMe(gateway, sign())).status).to.equal(200);
    expect((await askMe(gateway, sign({ iss: other.url }, other.keys[0]))).status).to.equal(200);
    expect((await askMe(gateway, sign({}, other.keys[0]))).status).to.equal(401);
  });

  it("reads the cookie that is named, where a bad token counts as none", async () => {
    const gateway = open({ jwtCookie: "sid" });
    const meWith = async (cookie) => (await ask(gateway, "{ me open }", { cookie })).data;
    expect(await meWith(`a=b; sid=${await sign()}`)).to.deep.equal({ me: "ann", open: "open" });
    for (const cookie of [`sid=${await sign({ exp: 1 })}`, "sid=", `other=${await sign()}`]) {
      expect(await meWith(cookie)).to.deep.equal({ me: null, open: "open" });
    }
  });

  it("answers a token with 503 while the keys cannot be had, and recovers", async () => {
    const gateway = open();
    passSeconds(0);
    issuer.isDown = true;
    for (const sub of "abc") expect((await askMe(gateway, sign({ sub }))).status).to.equal(503);
    expect(issuer.fetches).to.equal(1);
    expect((await ask(gateway, "{ open }")).data).to.deep.equal({ open: "open" });
    issuer.isDown = false;
    passSeconds(2);
    expect((await askMe(gateway, sign())).status).to.equal(200);
  });

  it("follows a rotation of keys, but fetches for unknown keys at a bounded rate", async () => {
    const gateway = open();
    const [[old], next] = [issuer.keys, await makeKey("next")];
    passSeconds(0);
    await askMe(gateway, sign());
    issuer.fetches = 0;
    for (const kid of "abcdef") {
      expect((await askMe(gateway, sign({}, { ...next, kid }))).status).to.equal(401);
    }
    expect(issuer.fetches).to.equal(1);

    issuer.keys = [next];
    passSeconds(6);
    expect((await askMe(gateway, sign())).status).to.equal(200);
    expect((await askMe(gateway, sign({ sub: "bob" }, old))).status).to.equal(401);
  });

  it("writes no token to the log", async () => {
    const lines = [];
    const write = (...parts) => lines.push(JSON.stringify(parts));
    const logger = { debug: write, info: write, warn: write, error: write };
    const gateway = open({ logger, accessLog: true, jwtCookie: "sid" });
    const tokens = [await sign(), await sign({ exp: 1 })];
    for (const isDown of [true, false]) {
      issuer.isDown = isDown;
      passSeconds(2);
      for (const token of tokens) {
        await askMe(gateway, token);
        await ask(gateway, "{ me }", { cookie: `sid=${token}` });
      }
    }
    expect(lines.length).to.be.above(7);
    for (const part of tokens.flatMap((it) => it.split(".").slice(1))) {
      expect(lines.join()).not.to.include(part);
    }
  });

  it("takes the keys from a file or a URL, in place of discovery", async () => {
    folder.write({
      "keys.json": JSON.stringify({ keys: [issuer.keys[0].jwk] }),
      "bridgeflow.yaml": `jwtIssuer: ${issuer.url}\njwtAudience: shop\njwtJwks: ./keys.json\n`,
    });
    expect((await askMe(await folder.load(SCHEMA, BRIDGES), sign())).data.me).to.equal("ann");
    expect((await askMe(open({ jwtJwks: `${issuer.url}/keys` }), sign())).data.me).to.equal("ann");
    expect(issuer.fetches).to.equal(1);
  });

  it("takes a secret", async () => {
    const headers = await bearer({ sub: "ann" });
    expect((await ask(open(ISSUER), "{ me }", headers)).data.me).to.equal("ann");
    const other = open({ ...ISSUER, jwtSecret: "another secret, which is just as long" });
    expect((await ask(other, "{ me }", headers)).status).to.equal(401);
  });

  it("does not start with settings that would check too little", () => {
    const start = (options) => () => gatewayOf(SCHEMA, BRIDGES, options);
    for (const given of [
      { jwtSecret: "s" },
      { jwtJwks: { keys: [] } },
      { jwtJwks: issuer.url },
      { jwtCookie: "sid" },
    ]) {
      expect(start(given)).to.throw("needs jwtIssuer");
    }
    expect(start({ jwtIssuer: issuer.url })).to.throw("needs jwtAudience");
    expect(start({ jwtIssuer: "test", jwtAudience: "shop" })).to.throw(
      "must be an http or https URL",
    );
    expect(start({ ...ISSUER, jwtSecret: "" })).to.throw("jwtSecret");
    expect(start({ ...ISSUER, jwtAudience: "" })).to.throw("jwtAudience");
  });
});
