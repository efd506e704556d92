import { setTimeout as sleep } from "node:timers/promises";
import { expect } from "chai";
import { until } from "../support/serve.js";
import { startUpstream } from "../support/upstream.js";
import { deferred, onBothTransports } from "./transports.js";

onBothTransports("http.dedupe", (create) => {
  let upstream, gate, call;
  const read = (input = {}, context?) =>
    call(
      { baseUrl: upstream.url, path: "/a", ...input, http: { dedupe: true, ...input.http } },
      context,
    );
  const arrived = (count) => until(() => upstream.requests.length === count);

  beforeEach(async () => {
    gate = deferred();
    call = create();
    upstream = await startUpstream(async ({ method }, nth) => {
      if (method === "GET") await gate.promise;
      return { json: { nth, rows: [{ id: 1 }] }, headers: { "set-cookie": "s=1" } };
    });
  });
  afterEach(() => upstream.close());

  it("sends identical reads once, whatever the order of their headers, and keeps nothing", async () => {
    const both = Promise.all([
      read({ headers: { a: 1, b: 2 } }),
      read({ headers: { B: 2, A: 1 } }),
    ]);
    gate.resolve();
    expect((await both).map(({ nth }) => nth)).to.deep.equal([1, 1]);
    expect((await read({ headers: { a: 1, b: 2 } })).nth).to.equal(2);
  });

  it("shares nothing between other headers, queries, paths or limits, or when it is off", async () => {
    const inputs = [{}, { headers: { a: 1 } }, { headers: { a: 2 } }, { q: 1 }, { path: "/b" }];
    const all = [...inputs, { http: { maxBytes: 99 } }, { http: { dedupe: false } }].map((it) =>
      read(it),
    );
    gate.resolve();
    expect(new Set((await Promise.all(all)).map(({ nth }) => nth)).size).to.equal(7);
  });

  it("gives each caller a result of its own, and the cookie to the first alone", async () => {
    const full = { http: { response: "full" } };
    const first = read(full).then((it) => ((it.body.rows[0].id = 9), it));
    const second = read(full);
    gate.resolve();
    expect((await first).headers["set-cookie"]).to.equal("s=1");
    expect((await second).body).to.deep.equal({ nth: 1, rows: [{ id: 1 }] });
    expect((await second).headers).not.to.have.property("set-cookie");
  });

  it("goes on for the others when the first caller aborts", async () => {
    const controller = new AbortController();
    const first = read({}, { signal: controller.signal }).catch((error) => error);
    const second = read();
    await arrived(1);
    controller.abort(new Error("gone"));
    expect((await first).message).to.equal("gone");
    gate.resolve();
    expect((await second).nth).to.equal(1);
  });

  it("closes the request when all have left, and starts anew for the next", async () => {
    const controller = new AbortController();
    const left = Promise.allSettled([0, 1].map(() => read({}, { signal: controller.signal })));
    await arrived(1);
    controller.abort();
    await Promise.all([left, upstream.requests[0].closed]);
    gate.resolve();
    expect((await read()).nth).to.equal(2);
  });

  it("does not let a read that starts after a write join one from before it", async () => {
    const before = read();
    await arrived(1);
    await call({ baseUrl: upstream.url, path: "/a", method: "PUT" });
    const after = [read(), read()];
    gate.resolve();
    expect((await Promise.all([before, ...after])).map(({ nth }) => nth)).to.deep.equal([1, 3, 3]);
  });

  it("starts anew when a request has outlived its first caller's time limit", async () => {
    const stalled = read({}, { timeoutMs: 1 });
    await arrived(1);
    await sleep(5);
    const later = [read(), read()];
    gate.resolve();
    expect((await Promise.all([stalled, ...later])).map(({ nth }) => nth)).to.deep.equal([1, 2, 2]);
  });

  it("never shares a write", async () => {
    await Promise.all([read({ method: "POST" }), read({ method: "POST" })]);
    expect(upstream.requests).to.have.length(2);
  });

  it("refuses a value that is neither true nor false", async () => {
    const error = await read({ http: { dedupe: "yes" } }).catch((it) => it);
    expect(error.message).to.equal(
      'httpCall expects http.dedupe to be true or false, but got "yes"',
    );
  });
});
