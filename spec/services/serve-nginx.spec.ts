import { expect } from "chai";
import { useScratchFolder } from "../support/cli.js";
import { startServe } from "../support/serve.js";
import { startNginx } from "./nginx.js";
import { bearer, useOpenId } from "./openid.js";

// Each field asks to be public, as a careless author would have it.
const SHARED = "@cacheControl(maxAge: 600, scope: PUBLIC)";
const FILES = {
  "a.graphql": `type Query {
    news: String @public ${SHARED}
    me: String @public ${SHARED}
    theme: String @public ${SHARED}
    insistent: String @public ${SHARED}
    members: String ${SHARED}
    report: String @public @policy(policies: [["isAnn"]]) ${SHARED}
  }`,
  "a.bridge": `bridge Query.news { with output as o o = "news" }
    bridge Query.members { with output as o o = "members" }
    bridge Query.report { with output as o o = "report" }
    bridge Query.me { with context with output as o o <- context.auth?.sub }
    bridge Query.theme { with context with output as o o <- context.cookies.theme }
    bridge Query.insistent {
      with context with std.response as res with output as o
      res.headers["cache-control"] = "public, s-maxage=600"
      o <- context.auth?.sub
    }
    bridge __Policy.isAnn { with context with output as o o <- context.auth.sub == "ann" }`,
};

describe("serve behind an nginx cache", () => {
  const folder = useScratchFolder();
  const openId = useOpenId();
  let server, nginx, ann, bob;

  beforeEach(async () => {
    folder.write(FILES);
    server = await startServe([folder.path, ...openId.flags(), "--jwt-cookie", "token"]);
    nginx = await startNginx(folder.path, new URL(server.url).origin);
    ann = bearer(await openId.tokenOf("ann"));
    bob = { headers: { cookie: `token=${await openId.tokenOf("bob")}; theme=dark` } };
  });
  afterEach(async () => {
    await nginx?.stop();
    await server?.stop();
  });

  async function get(query, caller?) {
    const response = await fetch(`${nginx.url}/graphql?${new URLSearchParams({ query })}`, caller);
    return { cache: response.headers.get("x-cache"), data: (await response.json()).data };
  }

  it("lets it give a public answer to everyone, without the gateway", async () => {
    expect(await get("{ news }", ann)).to.eql({ cache: "MISS", data: { news: "news" } });
    await server.stop();
    for (const caller of [bob, undefined]) {
      expect(await get("{ news }", caller)).to.eql({ cache: "HIT", data: { news: "news" } });
    }
  });

  it("never lets it give one caller's answer to another", async () => {
    // What Ann, Bob and a stranger get.
    const answers = {
      me: ["ann", "bob", null],
      theme: [null, "dark", null],
      insistent: ["ann", "bob", null],
      members: ["members", "members", null],
      report: ["report", null, null],
    };
    const callers = [ann, bob, undefined];
    for (const [field, values] of Object.entries(answers)) {
      // The stranger is first, and later follows each of the others.
      for (const who of [2, 0, 2, 1, 2, 0, 1]) {
        const expected = { cache: "MISS", data: { news: "news", [field]: values[who] } };
        expect(await get(`{ news ${field} }`, callers[who]), field).to.eql(expected);
      }
    }
  });
});
