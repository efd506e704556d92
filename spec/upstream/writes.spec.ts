import { expect } from "chai";
import { executeBridge, parseBridge } from "../../lib/core.js";
import { isEntry } from "../../lib/upstream/cache/entry.js";
import { createHttpCall } from "../../lib/upstream/index.js";
import { rejection, sleep } from "../support/engine.js";
import { startUpstream } from "../support/upstream.js";
import { onBothTransports } from "./transports.js";

const lose = (response) => response.socket.destroy();
const redirect = (status, location = "/next") => ({ status, headers: { location } });
const cutShort = (status) => (response) =>
  response.writeHead(status, { "content-length": 9 }).write("[", () => response.destroy());
const KEYED = { "idempotency-key": "k" };

onBothTransports("the writes of httpCall", (create) => {
  let upstream, httpCall, stored;
  beforeEach(async () => {
    upstream = await startUpstream();
    stored = new Map();
    httpCall = create({ get: (key) => stored.get(key), set: (key, it) => stored.set(key, it) });
  });
  afterEach(() => upstream.close());

  const call = (input) => httpCall({ baseUrl: upstream.url, path: "/a", ...input });
  const seen = () => upstream.requests.map(({ method, url }) => `${method} ${url}`);
  // The store also holds the marks by which a write outdates its URL.
  const entries = () => [...stored.values()].filter(isEntry);
  const login = () => ({
    request: { baseUrl: upstream.url, path: "/login", method: "POST" },
    token: "token",
  });

  /** Gives the answers in turn, apart from those to a login and to the write that is undone. */
  function answer(...replies) {
    upstream.respond = ({ url }) => {
      if (url === "/login") return { json: { token: "secret-token" } };
      return url.startsWith("/first") ? {} : replies.shift();
    };
  }

  function run(operation, body, options = {}) {
    const document = parseBridge(`version 1.5
      tool api from http {
        .baseUrl = "${upstream.url}"
        .cache = 60
      }
      bridge ${operation} {
        with input as i
        with output as o
        ${body}
      }`);
    return executeBridge({ document, operation, tools: { http: httpCall }, ...options });
  }

  describe("in a mutation", () => {
    const rows = { json: [{ id: 1 }, { id: 2 }] };
    const POST = "with api\napi.method = POST\no.v <- api";
    for (const [what, body, count] of [
      ["a POST", POST, 1],
      [
        "a GET that says that it writes",
        "with api\napi.http.write = true\napi.http.dedupe = true\no.v <- api",
        1,
      ],
      ["each page", `${POST}\napi.http.pages.page = "page"\napi.http.pages.limit = 4`, 2],
      [
        "a merged request",
        `o.v <- i.ids[] as id {
          with api
          api.method = POST
          api.http.batch.by = "id"
          api.id <- id
          .id <- api.id
        }`,
        1,
      ],
    ]) {
      it(`sends ${what} each time, and neither reads nor fills the cache`, async () => {
        upstream.respond = () => sleep(10).then(() => rows);
        const options = { input: { ids: [1, 2] } };
        const mutate = () => run("Mutation.m", body, options);
        await Promise.all([mutate(), mutate()]);
        expect(upstream.requests).to.have.length(2 * count);
        expect(entries()).to.eql([]);

        await run("Query.q", body, options);
        expect(entries()).to.have.length(count);
        await mutate();
        expect(upstream.requests).to.have.length(4 * count);
      });
    }

    it("caches a POST with http.write = false", async () => {
      for (let turn = 0; turn < 2; turn++) {
        await run("Mutation.m", `${POST}\napi.http.write = false`);
      }
      expect(seen()).to.eql(["POST /"]);
    });

    it("sends the call of an undo each time", async () => {
      upstream.respond = ({ url }) => ({ status: url === "/a" ? 409 : 200 });
      for (let turn = 0; turn < 2; turn++) await rejection(runWithUndo({}));
      expect(seen().filter((line) => line === "DELETE /first")).to.have.length(2);
    });
  });

  it("refuses an http.write that is no boolean", async () => {
    const { message } = await rejection(call({ http: { write: "yes" } }));
    expect(message).to.include("http.write to be true or false");
  });

  describe("that are redirected", () => {
    for (const input of [{ method: "POST" }, { method: "PUT" }, { http: { write: true } }]) {
      it(`fails on a 301, and names the new address: ${JSON.stringify(input)}`, async () => {
        answer(redirect(301, "/b?key=secret"));
        const { message } = await rejection(call(input));
        expect(message).to.include(`has moved to ${upstream.url}/b (status 301)`);
        expect(upstream.requests).to.have.length(1);
      });
    }

    for (const [location, shown] of [
      ["/hush/b", "/.../b"],
      ["/v2/hush/a", "/..."],
    ]) {
      it(`keeps the path of baseUrl out of the new address ${location}`, async () => {
        answer(redirect(301, location));
        const { message } = await rejection(
          call({ baseUrl: `${upstream.url}/hush`, method: "POST" }),
        );
        expect(message).to.include(`has moved to ${upstream.url}${shown} (status 301)`);
        expect(message).not.to.include("hush");
      });
    }

    it("follows a 301 of a POST that only reads, of a login, and of the GET after a 303", async () => {
      answer(redirect(301), {}, redirect(303), redirect(301, "/last"), {});
      await call({ method: "POST", http: { write: false } });
      await call({ method: "POST" });
      expect(seen()).to.eql(["POST /a", "GET /next", "POST /a", "GET /next", "GET /last"]);

      answer(redirect(301, "/login"), { json: "ok" });
      const moved = { ...login(), request: { ...login().request, path: "/old" } };
      expect(await call({ http: { login: moved } })).to.equal("ok");
    });

    for (const status of [302, 303, 307]) {
      it(`does not send one again for a 401 after a ${status}`, async () => {
        answer(redirect(status), { status: 401 });
        const error = await rejection(call({ method: "POST", http: { login: login() } }));
        expect(error.status).to.equal(401);
        expect(seen().filter((line) => line === "POST /a")).to.have.length(1);
      });
    }

    it("logs in again after a direct 401, and after any 401 of a POST that only reads", async () => {
      answer({ status: 401 }, {}, redirect(303), { status: 401 }, {});
      await call({ method: "POST", http: { login: login() } });
      await call({ method: "POST", http: { login: login(), write: false } });
      expect(seen().filter((line) => line === "POST /a")).to.have.length(4);
    });

    for (const [what, reply] of [
      ["a 503", { status: 503 }],
      ["a lost answer", cutShort(200)],
    ]) {
      it(`retries for ${what} after a 307, but not after a 303`, async () => {
        const input = { method: "POST", headers: KEYED, http: { retries: 2 } };
        answer(redirect(307), reply, redirect(303), reply);
        await rejection(call(input));
        expect(seen()).to.eql(["POST /a", "POST /next", "POST /a", "GET /next"]);
      });
    }
  });

  /** The first write succeeds, and `second` is the input of the next. A third fails if it gets its turn. */
  function runWithUndo(second) {
    const input = { baseUrl: upstream.url, path: "/a", method: "POST", ...second };
    // An object that is wired whole may not bring settings.
    const wires = Object.keys(input).map((name) => `second.${name} <- i.${name}`);
    const body = `with api as first
      with http as second
      with refuse
      with api
      first.method = POST
      first.path = "/first"
      ${wires.join("\n")}
      force first
      force second
      force refuse
      undo first <- api(method = DELETE, path = "/first")
      undo second <- api(method = DELETE, path = "/first/second")`;
    const refuse = () => Promise.reject(new Error("No"));
    return run("Mutation.m", body, { input, tools: { http: httpCall, refuse } });
  }

  describe("that fail in a bridge with an undo", () => {
    const RETRIED = { headers: KEYED, http: { retries: 1 } };
    const SMALL = { http: { maxBytes: 3 } };
    const BROKEN_JSON = { body: "{", headers: { "content-type": "application/json" } };
    const BROKEN_GZIP = { body: "plain", headers: { "content-encoding": "gzip" } };

    async function expectUndone(input, undone) {
      const error = await rejection(runWithUndo(input));
      expect(error.message).not.to.include("protected input");
      expect(error.extensions?.undone, error.message).to.equal(undone);
      expect(seen().filter((line) => line.startsWith("DELETE"))).to.eql(["DELETE /first"]);
    }

    for (const [what, replies, input] of [
      ["a lost connection", [lose]],
      ["a timeout", [() => {}], { http: { timeoutMs: 100 } }],
      ["a refusal after an attempt that was lost", [lose, { status: 409 }], RETRIED],
      ["a 2xx that is too large", [{ json: "too large" }], SMALL],
      ["a 2xx that is cut short", [cutShort(201)]],
      ["a 2xx with broken JSON", [BROKEN_JSON]],
      ["a 2xx that cannot be decompressed", [BROKEN_GZIP]],
      ["a 504", [{ status: 504 }]],
      ["a 404 after a 302", [redirect(302), { status: 404 }]],
      ["a 303 to no HTTP URL", [redirect(303, "mailto:a")]],
      [
        "a later page that fails",
        [{ json: [1] }, { status: 500 }],
        { http: { pages: { page: "p" } } },
      ],
    ]) {
      it(`says undone: false for ${what}`, () => {
        answer(...replies);
        return expectUndone(input, false);
      });
    }

    for (const [what, replies, input] of [
      ["a 409", [{ status: 409 }]],
      ["a 409 under full", [{ status: 409 }], { http: { response: "full" } }],
      ["a 500 that is too large", [{ status: 500, json: "too large" }], SMALL],
      ["a 500 that is cut short", [cutShort(500)]],
      ["a refusal after a 503", [{ status: 503 }, { status: 409 }], RETRIED],
      ["a 301", [redirect(301)]],
      ["a 409 after a 307", [redirect(307), { status: 409 }]],
      ["a wrong setting", [], { http: { retries: "some" } }],
    ]) {
      it(`knows that nothing was written for ${what}`, () => {
        answer(...replies);
        return expectUndone(input, undefined);
      });
    }

    it("knows it for a refused connection", async () => {
      const closed = await startUpstream();
      await closed.close();
      await expectUndone({ baseUrl: closed.url }, undefined);
    });

    it("knows it for a TLS failure", () =>
      expectUndone({ baseUrl: upstream.url.replace("http:", "https:") }, undefined));

    it("knows it for a login that lost its connection", async () => {
      upstream.respond = ({ url }) => (url === "/login" ? lose : {});
      await expectUndone({ http: { login: login() } }, undefined);
    });

    it("undoes a 2xx under full", async () => {
      const error = await rejection(runWithUndo({ http: { response: "full" } }));
      expect(error.extensions).to.equal(undefined);
      expect(seen().slice(2)).to.eql(["DELETE /first/second", "DELETE /first"]);
    });
  });

  it("doubts a whole response that is refused only after a 303", async () => {
    const { wasRefused, mayHaveWritten } = httpCall.bridge;
    const input = { method: "POST", http: { response: "full" } };
    answer(redirect(303), { status: 404 }, { status: 404 });
    const results = [await call(input), await call(input)];
    expect(results.map((result) => wasRefused(input, result))).to.eql([true, true]);
    expect(results.map(mayHaveWritten)).to.eql([true, false]);
  });

  it("doubts a write that its own timer ended", async () => {
    answer(() => {});
    const error = await rejection(call({ method: "POST", http: { timeoutMs: 50 } }));
    expect(httpCall.bridge.mayHaveWritten(error)).to.equal(true);
  });
});

describe("a write to a host that is not known", () => {
  it("was not made", async () => {
    const cause = Object.assign(new Error("getaddrinfo ENOTFOUND"), { code: "ENOTFOUND" });
    const httpCall = createHttpCall(() => Promise.reject(new TypeError("fetch failed", { cause })));
    const error = await rejection(httpCall({ baseUrl: "http://shop.invalid", method: "POST" }));
    expect(httpCall.bridge.mayHaveWritten(error)).to.equal(false);
  });
});
