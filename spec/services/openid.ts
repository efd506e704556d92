import { generateKeyPairSync } from "node:crypto";
import Provider from "oidc-provider";
import MemoryAdapter from "oidc-provider/lib/adapters/memory_adapter.js";
import { listenOnLoopback } from "../../examples/listen.js";

const CLIENTS = ["ann", "bob"];
const SECRET = "a-secret-of-the-tests";

function newKey(kid) {
  const { privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
  return { ...privateKey.export({ format: "jwk" }), kid };
}

/** It signs with the first of its keys. */
function providerFor(url, keys) {
  return new Provider(url, {
    clients: CLIENTS.map((name) => ({
      client_id: name,
      client_secret: SECRET,
      grant_types: ["client_credentials"],
      redirect_uris: [],
      response_types: [],
    })),
    // Its default, without the warning that is meant for production.
    adapter: class extends MemoryAdapter {},
    features: {
      clientCredentials: { enabled: true },
      devInteractions: { enabled: false },
      resourceIndicators: {
        getResourceServerInfo: (_, audience) => ({
          audience,
          scope: "read admin",
          accessTokenFormat: "jwt",
        }),
      },
    },
    ttl: { ClientCredentials: 600 },
    jwks: { keys },
    cookies: { keys: ["unused"] },
  });
}

/** Gives each test of the enclosing suite a real OpenID provider, with the clients ann and bob. */
export function useOpenId() {
  let server, handle, keys;
  const openId = {
    url: "",
    audience: "https://shop.example",
    secret: SECRET,
    paths: [],
    isDown: false,
    flags: () => ["--jwt-issuer", openId.url, "--jwt-audience", openId.audience],
    /** Signs with a new key from now on. */
    rotate({ withdraw = false } = {}) {
      keys = [newKey(`after-${keys[0]?.kid}`), ...(withdraw ? [] : keys)];
      handle = providerFor(openId.url, keys).callback();
    },
    async tokenOf(name, { scope = "read", resource = openId.audience } = {}) {
      const response = await fetch(`${openId.url}/token`, {
        method: "POST",
        headers: { authorization: `Basic ${btoa(`${name}:${SECRET}`)}` },
        body: new URLSearchParams({ grant_type: "client_credentials", scope, resource }),
      });
      if (!response.ok) throw new Error(await response.text());
      return (await response.json()).access_token;
    },
  };
  beforeEach(async () => {
    server = await listenOnLoopback((request, response) => {
      openId.paths.push(request.url);
      if (openId.isDown) response.writeHead(502).end();
      else handle(request, response);
    });
    Object.assign(openId, { url: server.url, paths: [], isDown: false });
    keys = [];
    openId.rotate();
  });
  afterEach(() => server.close());
  return openId;
}

export const bearer = (token) => ({ headers: { authorization: `Bearer ${token}` } });
