import { expect } from "chai";
import { onBothExecutors } from "../support/engine.js";
import { listingLogger } from "../support/graphql.js";
import { onBothTransports } from "./transports.js";
import { failureOf, useUpstream } from "./upstreams.js";

onBothTransports("the settings under http", (create) => {
  const upstream = useUpstream(() => ({ json: [] }));
  const batch = (more) => ({ batch: { by: "id", ...more } });
  const oauth2 = (more) => ({ oauth2: { clientId: "a", clientSecret: "b", ...more } });
  const login = (more) => ({ login: { request: {}, token: "a", ...more } });

  for (const [http, message] of [
    [{ batch: true }, "http.batch to be an object"],
    [{ batch: {} }, "http.batch.by to be text"],
    [batch({ by: "path" }), "http.batch.by to be a data field"],
    [batch({ maxsize: 1 }), 'http.batch.maxsize. Did you mean "maxSize"?'],
    [batch({ maxSize: 0 }), "http.batch.maxSize to be a whole number, 1 or more"],
    [batch({ many: "yes" }), "http.batch.many to be true or false"],
    [batch({ match: "a..b" }), "http.batch.match to be a path"],
    [batch({ rows: "a[" }), "http.batch.rows to be a path"],
    [{ ...batch({}), response: "text" }, 'http.response = "text"'],
    [{ ...batch({}), pages: { limit: 1 } }, "http.pages.limit with http.batch"],
    [{ lists: "csv" }, 'http.lists to be one of "repeat"'],
    [{ lists: { id: 1 } }, "http.lists.id to be one of"],
    [{ pages: 3 }, "http.pages to be an object"],
    [{ pages: { item: "a" } }, 'http.pages.item. Did you mean "items"?'],
    [{ pages: { items: 1 } }, "http.pages.items to be a path"],
    [{ pages: { next: "a", page: "p" } }, "both http.pages.next and http.pages.page"],
    [{ pages: { cursor: "a" } }, "http.pages.param to be text"],
    [{ pages: { param: "a" } }, "http.pages.param without http.pages.cursor"],
    [{ pages: { page: 1 } }, "http.pages.page to be text"],
    [{ pages: { hasMore: true } }, "http.pages.hasMore to be a path"],
    [{ pages: { limit: -1 } }, "http.pages.limit to be a whole number"],
    [{ pages: { maxPages: 0 } }, "http.pages.maxPages to be a whole number"],
    [{ pages: { page: "p" }, query: { p: "one" } }, '"p", which counts for http.pages.page'],
    [oauth2({ tokenUrl: null }), "http.oauth2.tokenUrl to be text"],
    [oauth2({ tokenUrl: "/token" }), "http.oauth2.tokenUrl to be a URL"],
    [oauth2({ clientSecret: "" }), "http.oauth2.clientSecret to be text"],
    [oauth2({ sendIn: "query" }), "http.oauth2.sendIn to be one of"],
    [oauth2({ scopes: "a" }), 'http.oauth2.scopes. Did you mean "scope"?'],
    [{ ...oauth2({}), ...login({}) }, "both http.oauth2 and http.login"],
    [login({ request: "/a" }), "http.login.request to be an input"],
    [login({ token: null }), "http.login.token to be a path"],
    [login({ lifetime: -1 }), "http.login.lifetime to be seconds or a path"],
    [login({ header: "a b" }), "http.login.header to be the name of a header"],
    [login({ header: "Connection" }), "http.login.header to be the name of a header"],
    [login({ prefix: 1 }), "http.login.prefix to be text"],
    [{ bodyBase64: "?" }, "http.bodyBase64 to be base64"],
    [{ bodyBase64: "", body: "" }, "both http.body and http.bodyBase64"],
    [{ timeoutMs: "1s" }, "http.timeoutMs to be a whole number"],
  ]) {
    it(`refuse ${JSON.stringify(http)} before anything is sent`, async () => {
      const grant = http.oauth2 && { tokenUrl: upstream.url, ...http.oauth2 };
      const input = { baseUrl: upstream.url, id: 1, http: { ...http, oauth2: grant } };
      expect(await failureOf(create()(input))).to.include(message);
      expect(upstream.requests).to.eql([]);
    });
  }

  onBothExecutors("in a bridge", (run) => {
    const loop = (name) => `o.${name} <- i.ids[] as id {\n with api\n api.id <- id\n .r <- api\n }`;
    const runWith = (settings, logger?) =>
      run(`${loop("a")}\n${loop("b")}`, {
        blocks: `tool api from std.httpCall {\n .baseUrl = "${upstream.url}"\n ${settings}\n }`,
        tools: { std: { httpCall: create() } },
        input: { ids: [1, 2, 3] },
        logger,
      });

    it("warn once for each place of an unknown key, with the nearest name", async () => {
      const logger = listingLogger();
      await runWith(".http.retrys = 1", logger);
      const message = '[bridge] httpCall ignores http.retrys. Did you mean "retries"?';
      expect(logger.lines.map((line) => line.message)).to.eql([message, message]);
      expect(logger.lines[0].place)
        .to.match(/^test\.bridge:/)
        .and.not.equal(logger.lines[1].place);
      expect(upstream.requests).to.have.length(6);
    });

    it("take `retry` for `retries`, and not for the nearer `query`", async () => {
      const logger = listingLogger();
      await runWith(".http.retry = 1", logger);
      expect(logger.lines[0].message).to.include('Did you mean "retries"?');
    });

    it("fail the calls of a bulk call that has a wrong one", async () => {
      const failure = await failureOf(runWith(".http.batch { .by = id  .maxSize = many }"));
      expect(failure).to.include("http.batch.maxSize to be a whole number");
    });
  });
});
