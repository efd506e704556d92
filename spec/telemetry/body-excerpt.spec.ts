import { expect } from "chai";
import { executeBridge, parseBridge, std } from "../../lib/index.js";
import { startUpstream } from "../support/upstream.js";

const document = parseBridge(`version 1.5
  bridge Query.q { with std.httpCall as api  with output as o  o <- api }`);

describe("the log line of a failed HTTP call", () => {
  let upstream;
  beforeEach(async () => (upstream = await startUpstream()));
  afterEach(() => upstream.close());

  async function loggedBody(respond, call = {}) {
    upstream.respond = (request) => ({ status: 400, ...respond(request) });
    const lines = [];
    const logger = { error: (fields) => lines.push(fields) };
    const input = { baseUrl: upstream.url, ...call };
    const tools = { std: { httpCall: (_, context) => std.httpCall(input, context) } };
    await executeBridge({ document, operation: "Query.q", tools, logger }).catch(() => {});
    expect(lines).to.have.length(1);
    expect(lines[0].err).to.include("failed with status 400");
    return lines[0].body;
  }

  it("has the start of the body", async () => {
    expect(await loggedBody(() => ({ json: { why: "no" } }))).to.equal('{"why":"no"}');
    expect(await loggedBody(() => ({ body: "x".repeat(9000) }))).to.equal(
      `${"x".repeat(500)}[cut]`,
    );
    expect(await loggedBody(() => ({ body: "" }))).to.be.undefined;
  });

  it("has none of the request's credentials, however they are echoed", async () => {
    const call = {
      method: "POST",
      headers: { authorization: "Bearer hush-1", cookie: "lang=en; sid=hush-2" },
      http: { query: { api_key: "hush 3/&", page: "seven" } },
      user: { name: "Ada", password: 'hush"4' },
    };
    const echo = ({ url, body }) => `hush-1 hush-2 ${url} ${body}`;
    for (const reply of [(it) => ({ body: echo(it) }), (it) => ({ json: { [echo(it)]: 1 } })]) {
      const body = await loggedBody(reply, call);
      expect(body).to.include("seven").and.include("Ada").and.not.include("hush");
    }
  });

  it("has no Basic password, and no field that is named as a credential", async () => {
    const headers = { authorization: `Basic ${btoa("ada:hush-1")}` };
    const json = { why: "hush-1 is wrong", access_token: "hush-2" };
    expect(await loggedBody(() => ({ json }), { headers })).to.equal(
      '{"why":"[redacted] is wrong","access_token":"[redacted]"}',
    );
  });

  it("has no token of a login", async () => {
    const request = { baseUrl: upstream.url, path: "/login", method: "POST" };
    const http = { login: { request, token: "it", header: "x-pass" } };
    const respond = ({ url, headers }) =>
      url === "/login" ? { status: 200, json: { it: "hush" } } : { body: `${headers["x-pass"]}?` };
    expect(await loggedBody(respond, { http })).to.equal("[redacted]?");
  });

  it("has no part of a secret that straddles the cut", async () => {
    const body = `${"x".repeat(495)}hush-hush-hush`;
    const call = { headers: { "x-api-key": "hush-hush-hush" } };
    expect(await loggedBody(() => ({ body }), call)).not.to.include("hush");
  });
});
