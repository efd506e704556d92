import { expect } from "chai";
import { createHttpCall } from "../../lib/upstream/index.js";
import { std } from "../../lib/std/index.js";
import { rejection } from "../support/engine.js";

// Nothing here reaches the network.
const path = "http://api.test/a";

describe("httpCall on a given fetch", () => {
  it("looks up the global fetch on each call, unless it was given its own", async () => {
    const realFetch = globalThis.fetch;
    const withOwnFetch = createHttpCall(async () => Response.json("own"));
    globalThis.fetch = async () => Response.json("global");
    try {
      expect(await std.httpCall({ path })).to.equal("global");
      expect(await withOwnFetch({ path })).to.equal("own");
    } finally {
      globalThis.fetch = realFetch;
    }
  });

  it("follows a mock's redirect", async () => {
    const call = createHttpCall(async (url) =>
      url === path ? Response.redirect("http://api.test/b") : Response.json(url),
    );
    expect(await call({ path })).to.equal("http://api.test/b");
  });

  it("lets a browser follow a hidden redirect, unless that repeats a write or leaks a key", async () => {
    const call = createHttpCall(async (_, { redirect }) =>
      redirect === "manual" ? { type: "opaqueredirect", status: 0 } : Response.json("followed"),
    );
    expect(await call({ path, headers: { authorization: "a" } })).to.equal("followed");
    for (const input of [{ method: "POST" }, { headers: { "x-api-key": "k" } }]) {
      expect((await rejection(call({ path, ...input }))).message).to.include("browser hides");
    }
  });

  it("fails if fetch has left the body encoded", async () => {
    const call = (encoding, body) =>
      createHttpCall(async () => new Response(body, { headers: { "content-encoding": encoding } }))(
        { path },
      );
    expect(await call("zstd", "[1]")).to.eql([1]);
    const zstd = Uint8Array.of(0x28, 0xb5, 0x2f, 0xfd, 0);
    expect((await rejection(call("zstd", zstd))).message).to.include("zstd");
    expect((await rejection(call("br, identity", "x"))).message).to.include("br, identity");
  });

  it("shares no request on workerd", async () => {
    let sent = 0;
    const call = createHttpCall(async () => {
      sent++;
      await new Promise((done) => setTimeout(done, 5));
      return new Response(null, { status: 500 });
    });
    globalThis.WebSocketPair = class {};
    try {
      await Promise.allSettled([1, 2].map(() => call({ path, cache: 60 })));
    } finally {
      delete globalThis.WebSocketPair;
    }
    expect(sent).to.equal(2);
  });

  it("evicts the least recently used entries from memory", async () => {
    let sent = 0;
    const call = createHttpCall(async () => (sent++, new Response("x".repeat(12e6))));
    for (const id of [1, 2, 3, 3, 2]) await call({ path, id, cache: 60 });
    expect(sent).to.equal(3);
    await call({ path, id: 1, cache: 60 });
    expect(sent).to.equal(4);
  });
});
