import { expect } from "chai";
import { createUndiciHttpCall } from "../../lib/node.js";
import { startUpstream } from "../support/upstream.js";

describe("httpCall: a trace's headers that a bridge passes on", () => {
  let upstream;
  beforeEach(async () => (upstream = await startUpstream()));
  afterEach(() => upstream.close());

  function caller(input) {
    const httpCall = createUndiciHttpCall();
    return (id) =>
      httpCall({ baseUrl: upstream.url, headers: { traceparent: id, tracestate: id }, ...input });
  }

  it("are sent, and are no part of the cache's key", async () => {
    const call = caller({ cache: 60 });
    await call("a");
    await call("b");
    expect(upstream.requests.map(({ headers }) => headers.traceparent)).to.deep.equal(["a"]);
  });

  it("do not keep calls in flight apart", async () => {
    await Promise.all(["a", "b"].map(caller({ cache: 0, http: { dedupe: true } })));
    expect(upstream.requests).to.have.length(1);
  });

  it("keep an answer that varies by them out of the cache", async () => {
    upstream.respond = () => ({ headers: { "cache-control": "max-age=60", vary: "TraceParent" } });
    const call = caller();
    await call("a");
    await call("b");
    expect(upstream.requests).to.have.length(2);
  });
});
