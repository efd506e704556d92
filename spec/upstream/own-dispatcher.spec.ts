import { gzipSync } from "node:zlib";
import { expect } from "chai";
import { Agent, getGlobalDispatcher, setGlobalDispatcher } from "undici";
import { createHttpCall } from "../../lib/upstream/index.js";
import { rejection } from "../support/engine.js";
import { startUpstream } from "../support/upstream.js";

describe("httpCall through a host's own dispatcher", () => {
  const usual = getGlobalDispatcher();
  let dispatcher, upstream, other;
  beforeEach(async () => {
    dispatcher = new Agent();
    other = await startUpstream(() => ({ json: "moved" }));
    upstream = await startUpstream(() => ({ status: 307, headers: { location: other.url } }));
  });
  afterEach(async () => {
    setGlobalDispatcher(usual);
    await Promise.all([dispatcher.destroy(), upstream.close(), other.close()]);
  });

  it("gives another origin neither a key nor a body", async () => {
    const call = createHttpCall((url, init) => fetch(url, { ...init, dispatcher }));
    expect(await call({ baseUrl: upstream.url, headers: { "x-shop": "key" } })).to.equal("moved");
    const error = await rejection(call({ baseUrl: upstream.url, method: "POST", a: 1 }));
    expect(error.message).to.include("not sent the body");
    expect(other.requests).to.have.length(1);
    expect(other.requests[0].headers).not.to.have.property("x-shop");
  });

  it("fails on a compressed text that is cut off, if the dispatcher is the global one", async () => {
    setGlobalDispatcher(dispatcher);
    const body = gzipSync("some text ".repeat(100)).subarray(0, -10);
    upstream.respond = () => ({ headers: { "content-encoding": "gzip" }, body });
    const error = await rejection(createHttpCall()({ baseUrl: upstream.url }));
    expect(error.message).to.include("unexpected end of file");
  });
});
