import { expect } from "chai";
import { isCredentialName } from "../../lib/base/credentials.js";
import { onBothExecutors, rejection } from "../support/engine.js";
import { onBothTransports } from "./transports.js";
import { failureOf, openStore, useUpstream } from "./upstreams.js";

const SECRET = "s3cr3t";

describe("the names of credentials", () => {
  it("are told from ordinary ones", () => {
    const suspect = ["x-auth-org", "x-app-pass", "X-SessionId", "statuspageToken", "sig", "key"];
    const ordinary = ["author", "keyword", "sortKey", "nextPageToken", "passenger", "design"];
    expect([...suspect, ...ordinary].filter(isCredentialName)).to.eql(suspect);
  });
});

onBothTransports("the secrets of httpCall", (create) => {
  const upstream = useUpstream();
  const hook = () => `${upstream.url}/services/T0/${SECRET}`;

  describe("in the path of baseUrl", () => {
    const moved = { status: 307, headers: { location: `/v2/${SECRET}` } };
    for (const [title, reply, input] of [
      ["a status", { status: 500 }],
      ["invalid JSON", { headers: { "content-type": "application/json" }, body: "{" }],
      ["a broken connection", (response) => response.destroy()],
      ["a body that is too large", {}, { http: { maxBytes: 1 } }],
      ["a redirect loop", moved],
      ["a page that is no list", {}, { http: { pages: true } }],
      ["a path that climbs", {}, { path: "../a" }],
      ["a URL with no scheme", {}, { baseUrl: `hooks.example/${SECRET}` }],
    ]) {
      it(`stay out of the message for ${title}`, async () => {
        upstream.respond = () => reply;
        expect(await failureOf(create()({ baseUrl: hook(), ...input }))).not.to.include(SECRET);
      });
    }

    onBothExecutors("in a bridge", (run) => {
      it("stay out of logs and traces, as do credentials, even if they are echoed", async () => {
        const lines = [];
        const options = {
          blocks: `tool api from std.httpCall {
            .baseUrl = "${hook()}"  .path = "/send"  .token = "${SECRET}-a"
            .headers["x-session"] = "b-${SECRET}"
          }`,
          tools: { std: { httpCall: create() } },
          logger: { error: (...line) => lines.push(line) },
          trace: "full",
        };
        let status = 200;
        upstream.respond = ({ url, headers }) => ({ status, json: [url, headers["x-session"]] });
        const { traces } = await run("with api\no <- api", options);
        status = 404;
        const error = await rejection(run("with api\no <- api", options));
        const shown = JSON.stringify([traces, error.traces, lines]);
        expect(shown).to.include(`GET ${upstream.url}/.../send failed`).and.not.include(SECRET);
        expect(traces[0].output).to.have.length(2);
      });
    });
  });

  describe("that a response echoes", () => {
    const cookie = { headers: { cookie: `lang=en; sid=${SECRET}` } };
    for (const [title, input, reply] of [
      ["a cookie in a header", cookie, { headers: { "x-echo": SECRET } }],
      ["a cookie in the body", cookie, { json: { sid: SECRET } }],
      [
        "a cookie that is decoded",
        { headers: { cookie: `a=%3A${SECRET}` } },
        { json: `:${SECRET}` },
      ],
      [
        "a cookie that it sets",
        {},
        { headers: { "set-cookie": `a=${SECRET}; Path=/` }, json: SECRET },
      ],
      ["a key that is escaped", { key: `+${SECRET}` }, { body: `["\\u002B${SECRET}"]` }],
      ["a password in the body", { method: "POST", password: SECRET }, { json: SECRET }],
    ]) {
      it(`reach no store: ${title}`, async () => {
        const store = openStore();
        upstream.respond = () => reply;
        await create(store)({ baseUrl: upstream.url, cache: 60, ...input });
        expect(JSON.stringify([...store.entries])).not.to.include(SECRET);
      });
    }

    it("do not include the response's own URL", async () => {
      upstream.respond = ({ url }, nth) => ({ json: { url, nth } });
      const httpCall = create();
      const call = () => httpCall({ baseUrl: hook(), cache: 60, headers: { key: "another" } });
      expect(await call()).to.eql(await call());
    });
  });
});
