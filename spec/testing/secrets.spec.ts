import { expect } from "chai";
import { ENV, fails, oneTest, useProject } from "./project.js";

describe("bridgeflow test and secrets", () => {
  const project = useProject();
  const KEY = "Zq9/x+w&<k> Hush77";
  const GET = "with shop\nshop.path = /a\no <- shop";
  const echo = ({ url, headers, body }) => ({ json: { url, headers, body } });
  const base64 = (text) => Buffer.from(text).toString("base64");

  /** Also where it is in base64. */
  function expectNone(text) {
    const decoded = text.match(/[\w+/-]{8,}/g).map((it) => Buffer.from(it, "base64").toString());
    expect([text, ...decoded].join("\n")).not.to.match(/Hush77|Zq9/);
  }

  const ECHOES = {
    "as it is": { json: { [KEY]: `bad ${KEY}` } },
    "in a URL": { json: [encodeURIComponent(KEY), encodeURI(KEY)] },
    "in XML": { body: "<a>Zq9/x+w&amp;&lt;k&gt; Hush77</a>" },
    "in base64": { json: [base64(KEY), base64(`a:${KEY}`), base64(`ab:${KEY}!`)] },
    "in bytes": { headers: { "content-type": "application/pdf" }, body: `%PDF ${KEY}` },
    "in an error": { status: 401, json: { message: KEY } },
  };
  for (const [name, reply] of Object.entries(ECHOES)) {
    it(`writes no variable that is echoed ${name}`, async () => {
      project.gateway(`${GET} catch error.body\nshop.q <- context.env.THING`);
      project.upstream.respond = () => reply;
      expectNone(await project.record(oneTest(), { THING: KEY }));
    });
  }

  it("names the stand-in for a token that the test itself sends", async () => {
    project.gateway(`${GET}\nshop.headers.authorization <- context.headers.authorization`);
    const test = oneTest("headers: { authorization: Bearer Hush77token }");
    const { printed } = await project.real(test, { record: true });
    expect(printed).to.include('Replace it with "Bearer secret-1"');
    expectNone(printed);
  });

  it("writes no part of a URL's password or secret path", async () => {
    project.gateway(GET);
    project.upstream.respond = (request) => ({ json: [echo(request), request.url.split("/")] });
    const SHOP_URL = `${project.upstream.url.replace("//", "//me:Zq9pass@")}/hooks/T0Hush77`;
    expectNone(await project.record(oneTest(), { SHOP_URL }));
  });

  it("writes none that the context function has from elsewhere", async () => {
    project.tools(`export const context = () =>
      ({ key: "Zq9-key-1", hook: "${project.upstream.url}/hooks/T0Hush77" });`);
    project.gateway(`${GET}\nshop.baseUrl <- context.hook\nshop.api_key <- context.key`);
    project.upstream.respond = echo;
    const text = await project.record();
    expectNone(text);
    expect(text).to.include("request: GET /hooks/*/a?api_key=*");
  });

  it("writes no token or cookie, and still passes them on", async () => {
    project.gateway(`with shop\nwith shop as next\nshop.path = /a\nshop.http.response = full
      next.path = /b\nnext.t <- shop.body.access_token\no.next <- next
      o.cookie <- shop.headers["set-cookie"]`);
    const headers = { "set-cookie": ["a=Hush77cookie; Path=/", "b=Zq9b; HttpOnly"] };
    project.upstream.respond = (request, nth) =>
      nth === 1 ? { headers, json: { access_token: "Hush77token" } } : echo(request);
    const text = await project.record();
    expectNone(text);
    expect(text).to.match(/GET \/b\?t=secret-\d/);
  });

  for (const login of [
    'oauth2 { .tokenUrl <- "{context.env.SHOP_URL}/in"\n.clientId = me\n.clientSecret <- context.env.THING }',
    'login { .request.baseUrl <- "{context.env.SHOP_URL}/in"\n.request.method = POST\n.request.password <- context.env.THING\n.token = "access_token"\n.lifetime = "expires_in" }',
  ]) {
    it(`writes nothing of ${login.split(" ")[0]}`, async () => {
      project.gateway(`${GET}\nshop.http.${login}`);
      const json = { access_token: "Hush77token", expires_in: 600 };
      project.upstream.respond = (request) => (request.url === "/in" ? { json } : echo(request));
      const text = await project.record(oneTest(), { THING: KEY });
      expectNone(text);
      expect(text).not.to.include("/in");
    });
  }

  it("refuses an answer with a token that a tool has made", async () => {
    project.tools('export const sign = () => ({ accessToken: "Hush77token" });');
    project.gateway("with sign\no <- sign");
    const result = await project.real(oneTest(), { record: true });
    fails(result, "data.a.accessToken holds a secret");
    expectNone(result.printed + project.saved());
  });

  it("prints no real variable in a stray request, a difference or a log", async () => {
    project.gateway(
      `with shop\nshop.q <- context.env.THING\no.a <- shop\no.b <- context.env.THING`,
    );
    const variables = { THING: KEY, SHOP_URL: `${project.upstream.url}/T0Hush77` };
    const result = await project.real(oneTest("expect: { data: { a: 1 } }"), {}, variables);
    fails(result, "is not listed", "q=env.THING");
    expectNone(result.printed);
  });

  it("prints no credential that the file does not hold", async () => {
    project.tools('export const context = () => ({ key: "Bearer Hush77" });');
    project.gateway(`${GET}\nshop.headers.authorization <- context.key`);
    const entry =
      "upstream: [{ request: GET /a, requestHeaders: { authorization: Bearer other } }]";
    const result = await project.run(ENV + oneTest(`${entry}\nexpect: { data: { a: null } }`));
    fails(result, "Bearer other");
    expectNone(result.printed);
  });
});
