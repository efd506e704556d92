import { generateKeyPairSync } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { expect } from "chai";
import jsonServer from "json-server";
import Provider from "oidc-provider";
import MemoryAdapter from "oidc-provider/lib/adapters/memory_adapter.js";
import { onBothExecutors } from "../support/engine.js";
import { range } from "../support/graphql.js";
import { onBothTransports } from "./transports.js";
import { failureOf, useUpstream } from "./upstreams.js";

/** Serves the handler that `create` makes for the server's URL, and lists the requests. */
function useServer(create) {
  const server = createServer((request) => served.urls.push(request.url));
  const served = { url: "", urls: [] };
  before(async () => {
    await once(server.listen(0, "127.0.0.1"), "listening");
    served.url = `http://127.0.0.1:${server.address().port}`;
    server.on("request", create(served.url));
  });
  beforeEach(() => (served.urls = []));
  after(() => server.close().closeAllConnections());
  return served;
}

onBothTransports("httpCall against json-server", (create) => {
  const users = range(250).map((id) => ({ id, name: `user ${id}` }));
  const posts = range(45).map((id) => ({ id, userId: id % 3 }));
  const shop = useServer(() => jsonServer.create().use(jsonServer.router({ users, posts })));
  const list = (input) => create()({ baseUrl: `${shop.url}/posts`, _limit: 10, ...input });

  it("pages by the Link header, by page and by offset", async () => {
    expect(await list({ _page: 1, http: { pages: true } })).to.eql(posts);
    expect(shop.urls).to.have.length(5);
    expect(await list({ http: { pages: { page: "_page" } } })).to.eql(posts);
    expect(await list({ http: { pages: { offset: "_start" } } })).to.eql(posts);
  });

  onBothExecutors("in a bridge", (run) => {
    async function lookUp(ids, field, settings) {
      const body = `o <- i.ids[] as id {\n with api\n api.${field} <- id\n .found <- api\n }`;
      const { data } = await run(body, {
        input: { ids },
        tools: { std: { httpCall: create() } },
        blocks: `tool api from std.httpCall {
          .baseUrl = "${shop.url}"
          .http.batch.by = ${field}
          ${settings}
        }`,
      });
      return data.map(({ found }) => found);
    }

    it("finds 250 users in three requests", async () => {
      const found = await lookUp([999, ...range(250).reverse()], "id", '.path = "/users"');
      expect(found).to.eql([null, ...users.toReversed()]);
      expect(shop.urls).to.have.length(3);
    });

    it("finds each user's posts across pages", async () => {
      const settings = `.path = "/posts?_page=1&_limit=10"
        .http { .pages = true  .batch.many = true }`;
      const postsOf = (id) => posts.filter(({ userId }) => userId === id);
      expect(await lookUp([2, 7, 0], "userId", settings)).to.eql([2, 7, 0].map(postsOf));
      expect(shop.urls).to.have.length(3);
    });
  });
});

onBothTransports("http.oauth2 against oidc-provider", (create) => {
  const clientSecret = "a secret: 100% +odd/=";
  const clientFor = (client_id, token_endpoint_auth_method) => ({
    client_id,
    client_secret: clientSecret,
    token_endpoint_auth_method,
    grant_types: ["client_credentials"],
    response_types: [],
    scope: "read write",
  });
  const { privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
  const realNow = Date.now;
  let provider, call;
  const issuer = useServer((url) => {
    provider = new Provider(url, {
      clients: [clientFor("basic", "client_secret_basic"), clientFor("body", "client_secret_post")],
      // Its default, without the warning that is meant for production.
      adapter: class extends MemoryAdapter {},
      scopes: ["read", "write"],
      features: {
        clientCredentials: { enabled: true },
        revocation: { enabled: true },
        devInteractions: { enabled: false },
      },
      ttl: { ClientCredentials: 600 },
      jwks: { keys: [privateKey.export({ format: "jwk" })] },
      cookies: { keys: ["unused"] },
    });
    return provider.callback();
  });
  const tokenIn = ({ headers }) => headers.authorization.replace("Bearer ", "");
  const api = useUpstream(async (request) => {
    const grant = await provider.ClientCredentials.find(tokenIn(request));
    return grant ? { json: `${grant.clientId} may ${grant.scope}` } : { status: 401 };
  });
  beforeEach(() => (call = create()));
  afterEach(() => (Date.now = realNow));

  const logins = () => issuer.urls.filter((url) => url === "/token").length;
  function get(more?) {
    const client = { clientId: "body", sendIn: "body", clientSecret, scope: "read", ...more };
    const oauth2 = { tokenUrl: `${issuer.url}/token`, ...client };
    return call({ baseUrl: api.url, http: { oauth2 } });
  }

  it("logs in with Basic and with the body", async () => {
    const basic = { clientId: "basic", sendIn: null, scope: "read write" };
    expect([await get(basic), await get()]).to.eql(["basic may read write", "body may read"]);
  });

  it("says that a wrong secret failed the login", async () => {
    expect(await failureOf(get({ clientSecret: "wrong" }))).to.match(/login failed.*status 401/);
  });

  it("renews a token that has expired without being refused", async () => {
    for (const seconds of [0, 500, 700]) {
      Date.now = () => realNow() + seconds * 1000;
      await get();
    }
    expect([logins(), api.requests.length]).to.eql([2, 3]);
    expect(await provider.ClientCredentials.find(tokenIn(api.requests[0]))).to.equal(undefined);
  });

  it("logs in once more when the token is revoked", async () => {
    await get();
    const form = {
      token: tokenIn(api.requests[0]),
      client_id: "body",
      client_secret: clientSecret,
    };
    const body = new URLSearchParams(form);
    await call({ baseUrl: `${issuer.url}/token/revocation`, method: "POST", http: { body } });
    expect(await Promise.all(range(20).map(() => get()))).to.eql(Array(20).fill("body may read"));
    expect(logins()).to.equal(2);
  });
});
