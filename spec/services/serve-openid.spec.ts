import { expect } from "chai";
import { useScratchFolder } from "../support/cli.js";
import { startServe, until } from "../support/serve.js";
import { bearer, useOpenId } from "./openid.js";

const FILES = {
  "a.graphql": `type Query {
    open: Int @public
    me: String
    report: Int @requiresScopes(scopes: [["admin"]])
  }`,
  "a.bridge": `bridge Query.open { with output as o o = 1 }
    bridge Query.me { with context with output as o o <- context.auth.sub }
    bridge Query.report { with output as o o = 2 }`,
};

describe("serve with a real OpenID provider", () => {
  const folder = useScratchFolder();
  const openId = useOpenId();
  let server;

  beforeEach(async () => {
    folder.write(FILES);
    server = await startServe([folder.path, ...openId.flags()]);
  });
  afterEach(() => server?.stop());

  const fetches = (path) => openId.paths.filter((it) => it === path).length;
  async function ask(token, query = "{ me }") {
    const response = await server.post({ query }, token && bearer(token));
    const { data, errors } = await response.json();
    return { status: response.status, data, code: errors?.[0].extensions.code };
  }
  const untilAccepted = (token) => until(async () => (await ask(token)).status === 200);

  it("discovers the keys once, and reads each token's subject and scopes", async () => {
    const ann = await ask(await openId.tokenOf("ann", { scope: "read admin" }), "{ me report }");
    const bob = await ask(await openId.tokenOf("bob"), "{ me report }");
    expect(ann).to.eql({ status: 200, data: { me: "ann", report: 2 }, code: undefined });
    expect(bob.data).to.eql({ me: "bob", report: null });
    expect(bob.code).to.equal("UNAUTHORIZED_FIELD_OR_TYPE");
    expect((await ask(undefined, "{ open me }")).data).to.eql({ open: 1, me: null });
    expect([fetches("/.well-known/openid-configuration"), fetches("/jwks")]).to.eql([1, 1]);
  });

  it("refuses its token for another audience, and does not log it", async () => {
    const token = await openId.tokenOf("ann", { resource: "https://other.example" });
    expect(await ask(token)).to.eql({ status: 401, data: undefined, code: "UNAUTHENTICATED" });
    await server.stop();
    expect(server.stderr).not.to.include(token);
  });

  it("follows a rotation, and then refuses a key that was withdrawn", async () => {
    const [used, kept, late] = [
      await openId.tokenOf("ann"),
      await openId.tokenOf("ann"),
      await openId.tokenOf("ann"),
    ];
    expect((await ask(used)).status).to.equal(200);

    openId.rotate();
    expect((await ask(await openId.tokenOf("bob"))).data).to.eql({ me: "bob" });
    expect((await ask(kept)).data).to.eql({ me: "ann" });

    openId.rotate({ withdraw: true });
    await untilAccepted(await openId.tokenOf("bob"));
    expect((await ask(late)).status).to.equal(401);
    // However often the token with the unknown key was sent meanwhile.
    expect(fetches("/jwks")).to.equal(3);
  });

  it("answers a token with 503 until the provider is up, and serves the public", async () => {
    const token = await openId.tokenOf("ann");
    openId.isDown = true;
    expect(await ask(token)).to.include({ status: 503, code: "KEYS_UNAVAILABLE" });
    expect((await ask(undefined, "{ open }")).data).to.eql({ open: 1 });
    openId.isDown = false;
    await untilAccepted(token);
  });

  it("goes on with the keys that it has while the provider is down", async () => {
    const [first, second] = [await openId.tokenOf("ann"), await openId.tokenOf("bob")];
    await ask(first);
    openId.isDown = true;
    expect((await ask(second)).data).to.eql({ me: "bob" });
  });
});
