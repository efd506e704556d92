import { expect } from "chai";
import { SignJWT } from "jose";
import { parse } from "yaml";
import { ENV, fails, oneTest, passes, useProject } from "./project.js";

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

  describe("that are typed in a test's headers", () => {
    const FORWARD = `${GET}\nshop.headers.authorization <- context.headers.authorization`;
    const TYPED = "headers: { authorization: Bearer Hush77token }";
    const another = (lines, query?) =>
      oneTest(lines, query).replace("tests:\n", "").replace("one", "two");
    beforeEach(() => {
      project.gateway(FORWARD);
      project.upstream.respond = ({ url, headers }) => ({ json: [url, headers.authorization] });
    });

    it("replaces one, and says so with its place in the saved file", async () => {
      const { printed } = await project.real(oneTest(TYPED), { record: true });
      expect(project.upstream.requests[0].headers.authorization).to.equal("Bearer Hush77token");
      expect(printed)
        .to.include('authorization held a secret, and was replaced with "Bearer secret-1"')
        .and.include("a.test.yaml:6:31");
      expectNone(printed + project.saved());
      passes(await project.run());
    });

    for (const lines of [
      "headers: { x-a: b, Authorization: 'Bearer Hush77token' } # mine",
      'headers:\n  authorization: "Bearer Hush77token" # mine\n  x-a: b',
      "headers:\n  authorization: >- # mine\n    Bearer Hush77token\n  x-a: b",
      "headers:\n  authorization: Bearer Hush77",
      `# curl -H "Authorization: Bearer Hush77token"\n${TYPED}`,
      `variables: { t: Hush77token }\n${TYPED}`,
    ]) {
      it(`changes nothing else in ${JSON.stringify(lines)}`, async () => {
        const text = oneTest(lines).trimEnd().replaceAll("\n", "\r\n");
        const saved = await project.record(text);
        expect(saved).to.include(text.replace(/Hush77(token)?/g, "secret-1"));
        expectNone(saved);
      });
    }

    for (const value of [
      '"Bearer Hush\\x377token" # mine',
      ">- # mine\n    Bearer\n    Hush77token",
    ]) {
      it(`replaces one that is written as ${JSON.stringify(value)}`, async () => {
        const saved = await project.record(oneTest(`headers:\n  authorization: ${value}`));
        expect(parse(saved).tests[0].headers).to.eql({ authorization: "Bearer secret-1" });
        expect(saved).to.include(" # mine\n");
      });
    }

    it("keeps the names of cookies", async () => {
      project.gateway(`with shop\nshop.headers.cookie <- context.headers.cookie
        o.a <- shop\no.b <- context.headers.cookie`);
      const saved = await project.record(oneTest("headers: { cookie: sid=Hush77token; l=en }"));
      expect(parse(saved).tests[0].expect.data.a.b).to.equal("sid=secret-1; l=en");
      expectNone(saved);
    });

    it("replaces one that goes upstream under an ordinary name, or nowhere", async () => {
      project.gateway(`${GET}\nshop.t <- context.headers.authorization`);
      expectNone(await project.record(oneTest(TYPED)));
      project.gateway("o = 1");
      expectNone(await project.record(oneTest(TYPED)));
    });

    it("gives one that tests share the same stand-in in each", async () => {
      project.upstream.respond = ({ headers }, nth) => ({
        json: { sent: headers.authorization, ...(nth === 2 && { password: "Zq9Zq9" }) },
      });
      const shared = `shared: &me { authorization: Bearer Hush77token }\n`;
      const saved = await project.record(
        shared + oneTest("headers: *me") + another("headers: *me"),
      );
      expect(saved).to.include("shared: &me { authorization: Bearer secret-1 }\n");
      expectNone(saved);
    });

    it("replaces it in a test that lists its upstream, or is complete", async () => {
      const listed = `${TYPED}
upstream: [{ request: GET /a, requestHeaders: { authorization: Bearer Hush77token }, response: 1 }]`;
      const text = ENV + oneTest(listed) + another(`${listed}\nexpect: { data: { a: 1 } }`);
      expect((await project.real(text, { record: true })).printed).to.include("Its copies");
      expectNone(project.saved());
      passes(await project.run());
    });

    it("writes the claims of a token that the gateway has verified", async () => {
      const jwtSecret = "0123456789abcdef".repeat(2);
      project.settings = { jwtIssuer: ["me"], jwtAudience: ["shop"], jwtSecret };
      project.gateway("o <- context.auth.sub");
      const claims = { iss: "me", aud: "shop", sub: "ann" };
      const token = await new SignJWT(claims)
        .setProtectedHeader({ alg: "HS256" })
        .setExpirationTime("1h")
        .sign(Buffer.from(jwtSecret));
      const one = oneTest(`headers: { Authorization: Bearer ${token} }`);
      const anonymous = "  - { <<: *one, name: two, headers: {} }\n";
      const saved = await project.record(one.replace("- name", "- &one\n    name") + anonymous);
      expect(parse(saved).tests[1].expect.errors[0].code).to.equal("UNAUTHORIZED_FIELD_OR_TYPE");
      expect(saved).not.to.include("eyJ");
      expect(parse(saved).tests[0]).to.deep.include({
        auth: claims,
        expect: { data: { a: "ann" } },
      });
    });

    it("gives a variable's made-up value, which --live turns back", async () => {
      const variables = { THING: "Hush77token" };
      project.gateway(`${FORWARD}\nshop.q <- context.env.THING`);
      expect(await project.record(oneTest(TYPED), variables)).to.include("Bearer example-thing }");
      passes(await project.real(undefined, { live: true }, variables));
      expect(project.upstream.requests[1].headers.authorization).to.equal("Bearer Hush77token");
    });

    for (const lines of [TYPED, `${TYPED}\nupstream: []`]) {
      it(`records no test that depends on it, unless env gives it: ${JSON.stringify(lines)}`, async () => {
        project.gateway('o <- context.headers.authorization == "Bearer Hush77token"');
        const result = await project.real(oneTest(lines), { record: true });
        fails(result, "with a stand-in for the secret in its header authorization");
        expect(project.saved()).to.equal(oneTest(lines));
        const saved = await project.record(`env: { FAKE: Hush77token }\n${oneTest(lines)}`);
        expect(parse(saved).tests[0].expect.data.a).to.equal(true);
      });
    }

    for (const [name, value] of [
      ["authorization", "Bearer hunterpassword"],
      ["cookie", "jar=a1b2c3d4e5f6"],
    ]) {
      it(`replaces a short ${name} in a complete test that has the same`, async () => {
        project.gateway(
          `with shop\nshop.headers.${name} <- context.headers.${name}\no <- shop ? 1 : 0`,
        );
        const header = `headers: { ${name}: ${value} }`;
        const rest = "upstream: [{ request: GET /, response: 1 }]\nexpect: { data: { a: 1 } }";
        const saved = await project.record(oneTest(header) + another(`${header}\n${rest}`));
        expect(saved).not.to.include(value.slice(-8));
      });
    }

    it("changes no word of another test for a cookie that is no token", async () => {
      project.gateway(
        `with shop\nshop.headers.cookie <- context.headers.cookie\no <- shop ? 1 : 0`,
      );
      const cookie = "headers: { cookie: plan=Enterprise; sort=newestFirst; tz=Europe/Berlin }";
      const finished = another(
        `# Enterprise, in Europe/Berlin\n${cookie}\nupstream: [{ request: GET /, response: 1 }]\nexpect: { data: { a: 1 } }`,
        "query newestFirst { a }",
      );
      expect(await project.record(oneTest(cookie) + finished)).to.include(finished);
    });

    for (const [header, isToken] of [
      ["authorization: Basic YWRhOnB3", true],
      ["x-api-key: abcdefabcdefabcd", true],
      ['x-api-key: "8675309123456789"', true],
      ["cookie: cart=a1b2c3d4e5f6a7b8", true],
      ["x-idempotency-key: Order-12345", false],
      ["cookie: plan=Enterprise", false],
      ["cookie: sidebar=expanded2; residence=Hamburg22", false],
      ["cookie: connect.sid=Hamburg22", true],
      ["cookie: PHPSESSID=Hamburg22", true],
    ]) {
      it(`takes ${header} for ${isToken ? "a" : "no"} token, though it goes nowhere`, async () => {
        project.gateway("o = 1");
        const saved = await project.record(oneTest(`headers: { ${header} }`));
        expect(saved.includes(header)).to.equal(!isToken);
      });
    }

    for (const lines of [
      "expect: { data: { a: true } }",
      "upstream: []\nexpect: { data: { a: true } }",
    ]) {
      it(`leaves a complete test as it is, and warns: ${JSON.stringify(lines)}`, async () => {
        project.gateway('o <- context.headers.authorization == "Bearer Hush77token"');
        const text = oneTest(`${TYPED}\n${lines}`);
        const result = await project.real(text, { record: true });
        passes(result);
        expect(result.printed).to.include("The header authorization seems to hold a token");
        expect(project.saved()).to.equal(text);
        const declared = await project.real(`env: { FAKE: Hush77token }\n${text}`, {
          record: true,
        });
        expect(declared.printed).not.to.include("seems to hold");
      });
    }

    it("leaves a stand-in, and what is plainly no token", async () => {
      const lines = "headers: { authorization: Bearer secret-7, x-api-key: test-key }";
      expect(await project.record(oneTest(lines))).to.include(lines);
    });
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
