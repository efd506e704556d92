import { readFileSync } from "node:fs";
import { expect } from "chai";
import { createHttpCall } from "../../lib/upstream/index.js";
import { never, rejection, sleep } from "../support/engine.js";
import { until } from "../support/serve.js";
import { startUpstream } from "../support/upstream.js";
import { deferred, onBothTransports } from "./transports.js";

const control = (directives, others) => ({ "cache-control": directives, ...others });
const FULL = { response: "full" };

/** Holds JSON text, as a remote store does, and never expires anything by itself. */
function textStore() {
  const texts = new Map();
  const ttls = [];
  // Kept apart, so that `texts` and `ttls` are those of entries.
  const marks = new Map();
  return {
    texts,
    ttls,
    marks,
    get: async (key) => JSON.parse(texts.get(key) ?? marks.get(key) ?? "null"),
    set: async (key, value, ttl) => {
      if (value && !value.format) return void marks.set(key, JSON.stringify(value));
      texts.set(key, JSON.stringify(value));
      ttls.push(ttl);
    },
    delete: async (key) => texts.delete(key) || marks.delete(key),
  };
}

onBothTransports("the cache of httpCall", (create) => {
  const realNow = Date.now;
  let upstream, store, httpCall, skipped, warnings;
  beforeEach(async () => {
    upstream = await startUpstream((_, nth) => ({ json: nth }));
    store = textStore();
    httpCall = create(store);
    warnings = [];
    skipped = 0;
    Date.now = () => realNow() + skipped;
  });
  afterEach(() => {
    Date.now = realNow;
    return upstream.close();
  });

  const logger = { warn: (_, message) => warnings.push(message) };
  const call = (input, context) =>
    httpCall({ baseUrl: upstream.url, ...input }, { logger, ...context });
  const cached = (input, context) => call({ cache: 60, ...input }, context);
  const skip = (seconds) => (skipped += seconds * 1000);
  const answerWith = (headers) => (upstream.respond = (_, nth) => ({ headers, json: nth }));

  /** Keeps the first request waiting until `release` is called. */
  function holdFirst() {
    const [arrival, gate] = [deferred(), deferred()];
    upstream.respond = async (_, nth) => {
      if (nth === 1) await (arrival.resolve(), gate.promise);
      return { json: nth };
    };
    return { arrived: arrival.promise, release: gate.resolve };
  }

  describe("by the response's headers", () => {
    const user = { authorization: "ann" };
    const date = "Mon, 01 Jan 2024 00:00:00 GMT";
    for (const [headers, seconds, sent] of [
      [control("max-age=60"), 60],
      [control("Max-Age=60, must-revalidate"), 60],
      [control("max-age=60", { age: "50" }), 10],
      [control("max-age=60, stale-while-revalidate=600"), 60],
      [control("max-age=60, s-maxage=20"), 20],
      [control("max-age=60", { vary: "accept" }), 60],
      [control("max-age=60, private"), 60, user],
      [control("max-age=60"), 20, control("max-age=20")],
      [control("max-age=60"), 40, control("min-fresh=20")],
      [control('max-age="60", max-age=60'), 60],
      [control('note="a, max-age=600, no-store", max-age=60'), 60],
      [control("max-age=60", { expires: "never" }), 60],
      [control("max-age=60", { date: "1" }), 60],
      [control("max-age=60", { age: "-600" }), 60],
      [control("max-age=60", { age: "50, 1" }), 10],
      [control("max-age=60, s-maxage=-1"), 60, user],
    ]) {
      it(`keeps ${JSON.stringify(headers)} for ${seconds} s`, async () => {
        answerWith(headers);
        await call({ headers: sent });
        skip(seconds - 5);
        expect(await call({ headers: sent })).to.equal(1);
        skip(5);
        expect(await call({ headers: sent })).to.equal(2);
        expect(store.ttls[0]).to.equal(seconds);
      });
    }

    for (const [headers, input] of [
      [{}],
      [control("public, immutable", { "last-modified": date })],
      [control("max-age=60, No-Store")],
      [control("max-age=60, no-cache")],
      [control("max-age=60, private")],
      [control("max-age=60", { age: "60" })],
      [control("max-age=60", { vary: "accept, *" })],
      [control("max-age=60", { "set-cookie": "a=1" })],
      [{ expires: "0" }],
      [{ expires: "3600" }],
      [{ expires: "2999-01-01T00:00:00Z" }],
      [{ expires: "Thu, 31 Feb 2999 00:00:00 GMT" }],
      [{ expires: "Tue, 01 Jan 2999 00:00:00 PST" }],
      [{ expires: "Tue, 01 Jan 2999 00:00:00 GMT", pragma: "No-Cache" }],
      [{ date, expires: "Mon, 01 Jan 2024 00:00:30 GMT" }],
      [control("max-age=60", { date })],
      [control("max-age=0, max-age=60")],
      [control("max-age=60, max-age=600")],
      [control("max-age=-1", { age: "-60" })],
      [control("max-age=60s")],
      [control("max-age=", { expires: "Tue, 01 Jan 2999 00:00:00 GMT" })],
      [control("max-age=60, s-maxage=soon")],
      [control('max-age=60, no-cache=""')],
      [control("max-age=60", { age: "9".repeat(400) })],
      [control("max-age=60"), { headers: control("no-store") }],
      [control("max-age=60"), { headers: control("no-cache") }],
      [control("max-age=60"), { method: "POST" }],
      [control("max-age=60"), { cache: "0" }],
    ]) {
      it(`does not store ${JSON.stringify([headers, input])}`, async () => {
        answerWith(headers);
        expect([await call(input), await call(input), store.texts.size]).to.eql([1, 2, 0]);
      });
    }

    for (const expires of [
      "Mon, 01 Jan 2024 00:00:30 GMT",
      "Monday, 01-Jan-24 00:00:30 GMT",
      "Mon Jan  1 00:00:30 2024",
    ]) {
      it(`counts the time since Date against an Expires of ${expires}`, async () => {
        Date.now = () => Date.parse(date) + 11_000;
        answerWith({ date, expires });
        expect([await call(), await call(), store.ttls]).to.eql([1, 1, [20]]);
      });
    }

    it("counts the time that the answer took as age", async () => {
      upstream.respond = () => (skip(10), { headers: control("max-age=60", { age: "20" }) });
      await call();
      expect(store.ttls).to.eql([30]);
    });

    for (const [status, headers, ttls] of [
      [301, {}, [60]],
      [308, control("max-age=20"), [20]],
      [301, control("max-age=600"), [60]],
      [302, control("max-age=20"), [20]],
      [307, control("max-age=20", { age: "15" }), [5]],
      [301, control("no-store"), []],
      [308, control("no-cache"), []],
      [301, control("private"), []],
      [301, { expires: "0" }, []],
      [301, { vary: "*" }, []],
    ]) {
      it(`obeys a ${status} with ${JSON.stringify(headers)} on the way`, async () => {
        const replies = {
          "/": { status, headers: { ...headers, location: "/b" } },
          "/b": { status: 301, headers: { location: "/c" } },
          "/c": { headers: control("max-age=60") },
        };
        upstream.respond = ({ url }) => replies[url];
        await call();
        expect(store.ttls).to.eql(ttls);
      });
    }

    it("does not store the target of a temporary redirect", async () => {
      upstream.respond = ({ url }, nth) =>
        url === "/"
          ? { status: 302, headers: { location: "/b" } }
          : { headers: control("max-age=60"), json: nth };
      expect([await call(), await call()]).to.eql([2, 4]);
    });
  });

  it("keeps any 2xx for a given number of seconds, and gives the store whole ones", async () => {
    answerWith(control("no-store"));
    const post = (a) => call({ cache: "30.5", method: "POST", a });
    expect([await post(1), await post(2), await post(1)]).to.eql([1, 2, 1]);
    skip(30.5);
    expect([await post(1), store.ttls[0]]).to.eql([3, 31]);
  });

  it("holds each call to its own setting", async () => {
    await cached();
    skip(10);
    expect([await call(), await call({ cache: 5 })]).to.eql([2, 3]);
    await cached({ path: "a" });
    const error = await rejection(cached({ path: "a", http: { maxBytes: 0 } }));
    expect(error.message).to.include("http.maxBytes");
  });

  it("never stores a failure", async () => {
    for (const reply of [
      { status: 404 },
      { headers: { "content-type": "text/json" }, body: "{" },
    ]) {
      upstream.respond = () => reply;
      await rejection(cached());
    }
    expect(store.texts).to.be.empty;
  });

  it("keeps users apart, and gives the store none of their credentials", async () => {
    upstream.respond = ({ url }, nth) => ({
      headers: { "set-cookie": "id=s3cret", link: `<${url}&page=2>` },
      json: nth,
    });
    const as = (user, http) => cached({ headers: { "x-user": user }, api_key: "s3cret", http });
    expect([await as("s3cret-a"), await as("s3cret-b"), await as("s3cret-a")]).to.eql([1, 2, 1]);
    expect(JSON.stringify([...store.texts])).not.to.include("s3cret");
    expect((await as("s3cret-a", FULL)).headers.link).to.equal("</?api_key=s3cret&page=2>");
  });

  it("gives each caller its own copy", async () => {
    httpCall = create();
    upstream.respond = () => ({ status: 201, headers: { etag: "a" }, json: { list: [] } });
    for (let round = 0; round < 3; round++) {
      for (const response of await Promise.all([1, 2].map(() => cached({ http: FULL })))) {
        expect(response).to.deep.include({ status: 201, body: { list: [] } });
        expect(response.headers.etag).to.equal("a");
        response.body.list.push(1);
        response.headers.etag = "b";
      }
    }
    expect(upstream.requests).to.have.length(1);
  });

  it("shares entries with the fetch transport", async () => {
    await cached();
    httpCall = createHttpCall(undefined, store);
    expect(await cached()).to.equal(1);
  });

  it("takes a corrupt or unknown entry for a miss", async () => {
    for (const change of [{ format: 3 }, { text: "{" }, { headers: null }, { status: "200" }]) {
      const before = await cached();
      const [[key, text]] = store.texts;
      store.texts.set(key, JSON.stringify({ ...JSON.parse(text), ...change }));
      expect(await cached()).to.equal(before + 1);
    }
  });

  describe("entries", () => {
    const samples = (format) =>
      JSON.parse(readFileSync(new URL(`entries/format-${format}.json`, import.meta.url), "utf8"));
    const FOREVER = 1e10;

    it("of format 2 are found by their keys, and read whole", async () => {
      for (const { input, key, entry, body } of samples(2)) {
        // The requests go nowhere: a miss ends the call before anything is sent.
        const controller = new AbortController();
        const asked = [];
        const get = (name) => {
          asked.push(name);
          // One of the two is for the URL's mark.
          if (asked.length === 2 && !asked.includes(key)) controller.abort();
          return name === key ? { ...entry, mark: "m" } : { mark: "m" };
        };
        const answer = await create({ get, set() {} })(
          { ...input, cache: FOREVER, http: FULL },
          { signal: controller.signal },
        );
        expect(entry.format).to.equal(2);
        expect(answer).to.eql({ status: entry.status, headers: entry.headers, body });
      }
    });

    it("of format 1 are a miss, and are replaced", async () => {
      for (const { input, key, entry } of samples(1)) {
        const entries = new Map([[key, entry]]);
        const fetchFresh = async () => Response.json("fresh");
        const call = createHttpCall(fetchFresh, entries);

        const answer = await call({ ...input, cache: FOREVER, http: FULL });
        expect(entry.format).to.equal(1);
        expect(answer.body).to.equal("fresh");
        expect(entries.get(key)).to.include({ format: 2, text: '"fresh"' });
      }
    });

    for (const [type, hex, value] of [
      ["image/png", "89504e47ffd800fe", "iVBOR//YAP4="],
      ["text/plain; charset=windows-1252", "8035", "€5"],
      ["application/json", "efbbbf5b315d", [1]],
      ["text/plain", "c3bc", "ü"],
    ]) {
      it(`keep the exact bytes of ${type}`, async () => {
        upstream.respond = () => ({
          headers: { "content-type": type },
          body: Buffer.from(hex, "hex"),
        });
        expect([await cached(), await cached(), upstream.requests.length]).to.eql([
          value,
          value,
          1,
        ]);
        const { text, base64 } = JSON.parse([...store.texts.values()][0]);
        expect(
          (base64 ? Buffer.from(base64, "base64") : Buffer.from(text)).toString("hex"),
        ).to.equal(hex);
      });
    }

    it("whose bytes are damaged or lost are a miss", async () => {
      upstream.respond = (_, nth) => ({ body: Buffer.from([0xff, nth]) });
      const changes = [{ base64: "?" }, { base64: "/w==" }, { format: 1, text: "\uFFFD" }];
      await cached();
      for (const [index, change] of changes.entries()) {
        const [[key, text]] = store.texts;
        store.texts.set(key, JSON.stringify({ ...JSON.parse(text), ...change }));
        expect(await cached()).to.equal(Buffer.from([0xff, index + 2]).toString("base64"));
      }
    });

    it("of format 1 are a miss even if every other field is as in format 2", async () => {
      upstream.respond = (_, nth) => ({ json: nth });
      await cached();
      const [[key, text]] = store.texts;
      store.texts.set(key, JSON.stringify({ ...JSON.parse(text), format: 1 }));
      expect(await cached()).to.equal(2);
    });

    it("are not made for a raw request body", async () => {
      const post = (byte) => cached({ method: "POST", http: { body: Uint8Array.of(byte) } });
      expect([await post(1), await post(2), store.texts.size]).to.eql([1, 2, 0]);
    });
  });

  describe("after a write", () => {
    it("drops what every other method has stored", async () => {
      const readAll = async () => {
        for (const a of [1, 2]) await cached({ method: "POST", a });
        for (const method of ["HEAD", "OPTIONS"]) await cached({ method });
        return upstream.requests.length;
      };
      expect([await readAll(), await readAll()]).to.eql([4, 4]);
      await call({ method: "PUT" });
      expect(await readAll()).to.equal(9);
    });

    it("sends a cached PUT again once another has come between", async () => {
      const put = (a) => cached({ method: "PUT", a });
      expect([await put(1), await put(1), await put(2), await put(1)]).to.eql([1, 1, 2, 3]);
    });

    const named = (name, target) => ({ status: 201, headers: { [name]: target } });
    for (const [title, input, reply, isDropped] of [
      ["an unknown method", { method: "MOVE" }, {}, true],
      ["a 303 to a page that is gone", {}, { status: 303, headers: { location: "/gone" } }, true],
      ["a write whose answer is lost", {}, (response) => response.destroy(), true],
      ["a 307 that leads to it", { path: "b" }, { status: 307, headers: { location: "/a" } }, true],
      ["a Location that names it", { path: "b" }, named("location", "a"), true],
      ["a Content-Location that names it", { path: "b" }, named("content-location", "/a"), true],
      ["a write to another URL", { path: "b" }, {}, false],
      ["OPTIONS", { method: "OPTIONS" }, {}, false],
    ]) {
      it(`${isDropped ? "drops" : "keeps"} the GET after ${title}`, async () => {
        upstream.respond = ({ url }, nth) =>
          nth === 2 ? reply : { status: url === "/gone" ? 404 : 200, json: nth };
        await cached({ path: "a" });
        await Promise.allSettled([call({ method: "POST", path: "a", ...input })]);
        expect((await cached({ path: "a" })) > 1).to.equal(isDropped);
      });
    }

    for (const method of ["PUT", "PATCH", "POST", "DELETE"]) {
      it(`drops the GET on ${method}`, async () => {
        const typed = { headers: { "content-type": "application/json" } };
        await cached();
        await cached(typed);
        await call({ method, cache: 0, headers: { "if-match": "a" } });
        expect([await cached(), await cached(typed)]).to.eql([4, 5]);
      });
    }

    it("drops it from a store that has no delete", async () => {
      delete store.delete;
      await cached();
      await call({ method: "PUT" });
      expect(await cached()).to.equal(3);
    });

    it("keeps it if the write failed", async () => {
      await cached();
      upstream.respond = () => ({ status: 409 });
      await rejection(call({ method: "PUT" }));
      expect(await cached()).to.equal(1);
    });

    it("neither stores nor shares a response that was already in flight", async () => {
      const { arrived, release } = holdFirst();
      const early = cached();
      await arrived;
      await call({ method: "PUT" });
      expect(await cached()).to.equal(3);
      release();
      expect([await early, await cached()]).to.eql([1, 3]);
    });

    it("drops it later if the store was down", async () => {
      await cached();
      const working = refuseChanges();
      await call({ method: "PUT" });
      expect([await cached(), await cached()]).to.eql([3, 4]);
      Object.assign(store, working);
      expect([await cached(), await cached()]).to.eql([5, 5]);
    });

    function refuseChanges() {
      const working = { ...store };
      store.set = store.delete = () => Promise.reject(new Error("down"));
      return working;
    }
    const onReplica = (input) => create(store)({ baseUrl: upstream.url, ...input });

    for (const where of ["memory", "a store"]) {
      it(`drops the entries of all callers, in ${where}`, async () => {
        if (where === "memory") httpCall = create();
        answerWith(control("max-age=60"));
        const read = (user) => call({ headers: { authorization: user } });
        expect([await read("ann"), await read("bo"), await read("bo")]).to.eql([1, 2, 2]);
        await call({ method: "PUT", headers: { authorization: "cy" } });
        expect([await read("ann"), await read("bo"), await read("bo")]).to.eql([4, 5, 5]);
      });
    }

    it("of another replica, drops reads and searches", async () => {
      const readAll = async () => [
        await cached({ headers: { "x-user": "ann" } }),
        await cached({ method: "QUERY", a: 1 }),
      ];
      await cached({ method: "POST", a: 1 });
      expect([await readAll(), await readAll()].flat()).to.eql([2, 3, 2, 3]);
      await onReplica({ method: "DELETE" });
      expect([...(await readAll()), await cached({ method: "POST", a: 1 })]).to.eql([5, 6, 7]);
    });

    it("of another replica, does not serve a read that was in flight", async () => {
      const { arrived, release } = holdFirst();
      const early = cached();
      await arrived;
      await onReplica({ method: "PUT" });
      release();
      expect([await early, await cached()]).to.eql([1, 3]);
    });

    it("does not revive a long-lived entry when the mark expires", async () => {
      const read = () => call({ cache: 86_400 });
      expect([await read(), await read()]).to.eql([1, 1]);
      await onReplica({ method: "PUT" });
      store.marks.clear();
      expect(await read()).to.equal(3);
    });

    it("does not revive an entry when the store evicts the write's mark", async () => {
      expect([await cached(), await cached()]).to.eql([1, 1]);
      await onReplica({ method: "PUT" });
      store.marks.clear();
      expect([await cached(), await cached()]).to.eql([3, 3]);
    });

    it("does not serve a read that was in flight while the mark came and went", async () => {
      const { arrived, release } = holdFirst();
      const early = cached();
      await arrived;
      await onReplica({ method: "PUT" });
      store.marks.clear();
      release();
      expect([await early, await cached()]).to.eql([1, 3]);
    });

    it("keeps the entries of all who were first to read a URL together", async () => {
      const read = (user) => cached({ headers: { "x-user": user } });
      const readAll = () => Promise.all(["ann", "bo", "cy"].map(read));
      expect(await readAll()).to.eql(await readAll());
    });

    it("outdates every caller's entry in a store that is full", async () => {
      const read = () => cached({ headers: { "x-user": "ann" } });
      await read();
      store.set = () => Promise.reject(new Error("full"));
      await onReplica({ method: "PUT" });
      expect(await read()).to.equal(3);
    });

    it("tells other replicas by itself once the store is back", async () => {
      await cached();
      const working = refuseChanges();
      await onReplica({ method: "PUT" });
      Object.assign(store, working);
      await until(() => store.marks.size === 2);
      expect(await cached()).to.equal(3);
    });

    it("deletes the writer's own entry from a store that is full", async () => {
      await cached();
      store.set = () => Promise.reject(new Error("full"));
      await onReplica({ method: "PUT" });
      expect(await cached()).to.equal(3);
    });
  });

  describe("with identical calls in flight", () => {
    it("goes on while one of them waits", async () => {
      const { arrived, release } = holdFirst();
      const controller = new AbortController();
      const first = cached({}, { signal: controller.signal });
      await arrived;
      const second = cached();
      await sleep(50);
      controller.abort();
      expect(await rejection(first)).to.equal(controller.signal.reason);
      release();
      expect(await second).to.equal(1);
    });

    it("closes the request when none waits", async () => {
      const { arrived } = holdFirst();
      const controller = new AbortController();
      const calls = [1, 2].map(() => rejection(cached({}, { signal: controller.signal })));
      await arrived;
      controller.abort();
      await Promise.all([...calls, upstream.requests[0].closed]);
      expect(await cached()).to.equal(2);
    });

    it("applies each one's own limit", async () => {
      const calls = [rejection(cached({ http: { maxBytes: 0 } })), cached()];
      const [error, value] = await Promise.all(calls);
      expect(error.message).to.include("http.maxBytes");
      expect(value).to.be.a("number");
    });
  });

  describe("with a store in trouble", () => {
    const thrower = () => {
      throw new Error("down");
    };
    for (const [title, broken] of [
      ["throws", thrower],
      ["rejects", async () => thrower()],
      ["hangs", never],
    ]) {
      it(`warns when it ${title}, and resumes when it is back`, async () => {
        const working = { ...store };
        Object.assign(store, { get: broken, set: broken, delete: broken });
        expect([await cached(), await cached(), await call({ method: "PUT" })]).to.eql([1, 2, 3]);
        expect(warnings[0]).to.match(/cache store failed.*(down|no answer)/);
        Object.assign(store, working);
        skip(1);
        expect([await cached(), await cached()]).to.eql([4, 4]);
      });
    }

    it("does not make every call wait for one that hangs", async () => {
      const stopped = Date.now();
      Date.now = () => stopped;
      let asked = 0;
      store.get = store.set = () => (asked++, never());
      for (const nth of [1, 2, 3]) expect(await cached()).to.equal(nth);
      // The first call asks for its entry and its mark together.
      expect([asked, warnings.length]).to.eql([2, 1]);
    });
  });
});
