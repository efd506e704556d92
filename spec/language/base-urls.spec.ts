import { expect } from "chai";
import { graphql } from "graphql";
import { httpStandIn } from "../support/cases.js";
import { onBothExecutors, rejection } from "../support/engine.js";
import { errorsOf, schemaOf, wired } from "../support/graphql.js";

onBothExecutors("a placeholder in baseUrl", (run) => {
  const context = {
    env: { HOST: "eu.example.com:8443", URL: "https://example.com/v1" },
    user: "a/b",
  };
  const baseOf = async (template, x, target = "baseUrl") => {
    const body = `with api  with context  with const
      alias shop <- "https://{i.x}.example.com"
      alias env <- context.env
      api.${target} <- ${template}
      o <- api.${target}`;
    const blocks = 'const hosts = { "eu": "eu.example.com:1" }';
    return (await run(body, { tools: { api: httpStandIn() }, input: { x }, context, blocks })).data;
  };

  for (const [template, x, url] of [
    ['"https://{i.x}.example.com"', "my-shop_1.eu", "https://my-shop_1.eu.example.com"],
    ['"http://127.0.0.1:{i.x}/v1"', 8080, "http://127.0.0.1:8080/v1"],
    ['"https://example.com/t/{i.x}"', "../a b", "https://example.com/t/..%2Fa%20b"],
    ['"https://example.com/?key={i.x}"', "a&b", "https://example.com/?key=a%26b"],
    ['"https://me:{i.x}@example.com"', "a@b/", "https://me:a%40b%2F@example.com"],
    ['"https://{context.env.HOST}/{context.user}"', 0, "https://eu.example.com:8443/a%2Fb"],
    ['"https://{env.HOST ?? const.hosts.eu}"', 0, "https://eu.example.com:8443"],
    ['"https://{const.hosts[i.x]}"', "eu", "https://eu.example.com:1"],
    ['"{context.env.URL}/t/{i.x}"', "a/b", "https://example.com/v1/t/a%2Fb"],
    ['"{i.x}/v1"', "https://any.example", "https://any.example/v1"],
    ['"https://{+i.x}"', "any.example:1/v1", "https://any.example:1/v1"],
  ]) {
    it(`makes ${url} of ${template}`, async () => expect(await baseOf(template, x)).to.equal(url));
  }

  for (const template of [
    '"https://{i.x}.example.com"',
    '"{shop}/v1"',
    "shop",
    '"https://example.com:{i.x}"',
    '"https://{i.x}/v1"',
  ]) {
    it(`cannot choose another host through ${template}`, async () => {
      for (const x of [
        "evil.example/",
        "evil.example#",
        "a@evil.example",
        "evil.example\\",
        "é",
        "",
        null,
      ]) {
        expect((await rejection(baseOf(template, x))).message).to.include("in the host of a URL");
      }
    });
  }

  it("cannot climb, and the error does not quote the path", async () => {
    const { message } = await rejection(baseOf('"https://example.com/s3cr3t/{i.x}"', ".."));
    expect(message).to.equal('A placeholder would make a segment of the base URL ".."');
  });

  for (const target of ["http.oauth2.tokenUrl", "http.login.request.baseUrl"]) {
    it(`is treated alike in ${target}`, async () => {
      expect((await rejection(baseOf("shop", "evil.example/", target))).message).to.include("host");
    });
  }
});

onBothExecutors("a whole object for a tool with no block", (run) => {
  const blocks = `const settings = { "baseUrl": "own" }
    define call { with api  with input as i  with output as o  api <- i  o <- api }`;
  const send = (wires) => {
    const input = { baseUrl: "theirs", list: [{ baseUrl: "theirs" }] };
    return run(`with const\n${wires}`, { blocks, input, tools: { api: httpStandIn() } });
  };

  for (const wires of [
    "with api  api <- i  o <- api",
    "with api  api { ... <- i }  o <- api",
    "with api  api <- i.no ?? i.list[0]  o <- api",
    "with call  call <- i  o <- call",
    "o <- i.list[] as x { with api  api <- x  . <- api }",
  ]) {
    it(`may not bring a protected input: ${wires}`, async () => {
      expect((await rejection(send(wires))).message).to.include('"baseUrl" is a protected input');
    });
  }

  for (const wires of [
    "with api  api <- const.settings  o <- api",
    'with api  api = { "baseUrl": "own" }  o <- api',
    "with api  api <- i.no ? null : { baseUrl: const.settings.baseUrl, a: i.a }  o <- api",
    "with call  call.baseUrl = own  o <- call",
  ]) {
    it(`may if its keys are written in the file: ${wires}`, async () => {
      expect((await send(wires)).data.baseUrl).to.equal("own");
    });
  }
});

onBothExecutors("a template that cannot be encoded on its way to a URL", (run, executor) => {
  const JOBS =
    'alias jobs <- i.ids[] as id { .path <- "/users/{id}"  .base <- "https://{id}.example.com" }';

  for (const use of [
    "o <- jobs[] as job { with api  api.path <- job.path  . <- api }",
    "o <- jobs[] as job { with api  api.baseUrl <- job.base  . <- api }",
    'with api  api.baseUrl <- "{jobs[0].base}/v1"  o <- api',
    "with api  api.path <- std.arr.first(jobs).path  o <- api",
  ]) {
    it(`is refused before any call: ${use}`, async () => {
      const api = httpStandIn();
      const error = await rejection(
        run(`${JOBS}\n${use}`, { tools: { api }, input: { ids: ["../a"] } }),
      );
      expect(error.message).to.include("without being percent-encoded");
      expect([error.bridgeLoc.startLine, api.inputs]).to.deep.equal([4, []]);
    });
  }

  it("is refused when another bridge has written it into the parent", async () => {
    const api = httpStandIn();
    const schema = schemaOf({
      sdl: "type Query { user(id: ID): User } type User { name: String }",
      text:
        wired("Query.user", 'o.link <- "/users/{i.id}"') +
        wired("User.name", "with parent as p  with api  api.path <- p.link  o <- api.path"),
      tools: { api },
      executor,
    });
    const result = await graphql({ schema, source: '{ user(id: "../a") { name } }' });
    expect(errorsOf(result)[0]).to.include("without being percent-encoded");
    expect(api.inputs).to.deep.equal([]);
  });
});
