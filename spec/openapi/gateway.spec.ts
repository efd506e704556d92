import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { importOpenApi } from "../../lib/openapi/index.js";
import { runCli, useScratchFolder } from "../support/cli.js";
import { startUpstream } from "../support/upstream.js";
import { snapshot } from "./again/folder.js";
import { calls, contextWith, grantToken } from "./calls.js";
import { descriptionFile, filesIn, gatewayOf, imported, saved } from "./gateway.js";

const text = { type: "string" };
const json = (schema) => ({ content: { "application/json": { schema } } });
const objectOf = (properties, required = []) => ({ type: "object", properties, required });
const ref = (name) => ({ $ref: `#/components/schemas/${name}` });

describe("An imported gateway", () => {
  const folder = useScratchFolder({ shared: true });
  let upstream, shop, vault;
  let count = 0;
  const newFolder = () => join(folder.path, `import-${count++}`);
  const serve = (file, out = newFolder()) => imported(file, { out, baseUrl: upstream.url });
  const serveOwn = (description, out = newFolder()) => serve(saved(description, out), out);
  const answer = (reply) => (upstream.respond = () => reply);
  const urls = () => upstream.requests.map(({ url }) => url);

  /** `Mutation.echo` takes the schema, and answers with it. */
  function serveSchema(schema, schemas = {}) {
    const post = {
      operationId: "echo",
      requestBody: json(schema),
      responses: { 200: json(schema) },
    };
    return serveOwn({ paths: { "/": { post } }, components: { schemas } });
  }

  async function expectClean(...outs) {
    const outcomes = await Promise.all([
      runCli(["check", ...outs, ...outs.flatMap((out) => ["--schema", out]), "--strict"]),
      runCli(["fmt", "--check", ...outs]),
    ]);
    for (const { status, stdout, stderr } of outcomes) expect(status, stdout + stderr).to.equal(0);
  }

  before(async () => {
    upstream = await startUpstream();
    shop = await serve(descriptionFile("shop"));
    vault = await serve(descriptionFile("vault"));
  });
  beforeEach(() => {
    upstream.requests.length = 0;
    answer({});
  });
  after(() => upstream.close());

  describe("a mutation", () => {
    const answers = {
      "as it is": { 200: json(objectOf({ id: text })) },
      "under other names": { 200: json(objectOf({ id: text, made_at: text })) },
      "or a refusal": { 200: json(objectOf({ id: text, made_at: text })), 409: json(text) },
    };
    for (const [title, responses] of Object.entries(answers)) {
      it(`that gives an object ${title} needs no force to run, and to fail as a whole`, async () => {
        const out = newFolder();
        const operations = {
          post: { operationId: "make", responses },
          options: { operationId: "probe", responses },
        };
        const ask = await serveOwn({ paths: { "/": operations } }, out);
        expect(Object.values(filesIn(out)).join()).not.to.include("force");
        for (const field of ["make", "probe"]) {
          for (const selection of ["__typename", "id again: id"]) {
            for (const status of [409, 500]) {
              upstream.requests.length = 0;
              answer({ status });
              const { data, errors } = await ask(`mutation { ${field} { ${selection} } }`);
              expect(data).to.deep.equal({ [field]: null });
              expect(errors.map(({ path }) => path)).to.deep.equal([[field]]);
              expect(urls()).to.have.length(1);
            }
          }
        }
      });
    }
  });

  describe("files", () => {
    for (const name of Object.keys(calls)) {
      it(`are the same bytes each time, from ${name}.yaml`, async () => {
        const outs = [newFolder(), newFolder()];
        for (const out of outs) await importOpenApi(descriptionFile(name), { out });
        expect(filesIn(outs[0])).to.include.keys(`${name}.bridge`);
        expect(snapshot(outs[1])).to.deep.equal(snapshot(outs[0]));
      });
    }

    it("pass check --strict and fmt --check, and are served together with --prefix", async () => {
      const parent = newFolder();
      const names = { a: "shop", b: "shop", c: "vault", d: "depot" };
      for (const [name, file] of Object.entries(names)) {
        const options = { out: join(parent, name), baseUrl: `${upstream.url}/${name}` };
        await importOpenApi(descriptionFile(file), { ...options, name, prefix: true });
      }
      const outs = Object.keys(names).map((name) => join(parent, name));
      await expectClean(...outs);

      const ask = await gatewayOf(outs);
      answer({ json: { display_name: "x" } });
      const query =
        "{ aItem(itemId: 1) { __typename displayName } bItem(itemId: 2) { __typename displayName } }";
      expect(await ask(query)).to.deep.equal({
        data: {
          aItem: { __typename: "AItem", displayName: "x" },
          bItem: { __typename: "BItem", displayName: "x" },
        },
      });
      expect(urls()).to.have.members(["/a/items/1", "/b/items/2"]);
    });

    it("keep descriptions and deprecations, and require only inputs", () => {
      const item = shop.schema.getType("Item");
      const { displayName, oldCode, stars, madeAt } = item.getFields();
      expect(item.description).to.equal("Something for sale.");
      expect(displayName.description).to.equal("What buyers see.");
      expect(oldCode.deprecationReason).to.be.a("string");
      expect([displayName, stars, madeAt].map(({ type }) => `${type}`).join()).to.equal(
        "String,Int,BigInt",
      );
      const inputs = shop.schema.getType("ItemInput").getFields();
      expect(String(inputs.displayName.type)).to.equal("String!");
      expect(inputs).not.to.have.property("itemId");
    });

    it("have a Query though the API has no GET", async () => {
      const ask = await serveSchema(text);
      expect(await ask("{ apiVersion }")).to.deep.equal({ data: { apiVersion: "1" } });
    });

    it("take the base URL from servers, and then from the environment", async () => {
      const out = newFolder();
      const servers = [{ url: `${upstream.url}/{stage}`, variables: { stage: { default: "v1" } } }];
      const file = saved({ servers, paths: { "/a": { get: {} } } }, out);
      await importOpenApi(file, { out, name: "my-api" });
      const ask = await gatewayOf([out]);
      await ask("{ getA }");
      await ask("{ getA }", {}, { env: { MY_API_URL: `${upstream.url}/v2` } });
      expect(urls()).to.deep.equal(["/v1/a", "/v2/a"]);
    });

    it("hold hostile text as text", async () => {
      const hostile = `a"""\\" }\n  force api\n# {context.env.API_TOKEN} \${x} \u2028*/`;
      const get = {
        operationId: "get",
        tags: [`../../${hostile}`],
        description: hostile,
        parameters: [{ name: hostile, in: "query", schema: { enum: [hostile] } }],
        responses: { 200: json(objectOf({ [hostile]: text })) },
      };
      const out = newFolder();
      const info = { title: hostile, version: hostile };
      const ask = await serveOwn(
        { info, paths: { '/a"b/{context.env.API_TOKEN}/{': { get } } },
        out,
      );
      await expectClean(out);
      const plainName = /^[\w-]+\.(bridge|graphql|openapi\.json)$/;
      const others = readdirSync(out).filter((name) => !plainName.test(name));
      expect(others).to.have.members([".imported", "bridgeflow.yaml"]);

      const field = ask.schema.getQueryType().getFields().get;
      expect(field.description).to.equal(hostile);
      const [inPath, inQuery] = field.args;
      const [inAnswer] = Object.keys(field.type.getFields());
      answer({ json: { [hostile]: "b" } });
      const query = `{ get(${inPath.name}: "c", ${inQuery.name}: ${inQuery.type.getValues()[0].name}) { it: ${inAnswer} } }`;
      const result = await ask(query, {}, { env: { API_TOKEN: "secret" } });
      expect(result).to.deep.equal({ data: { get: { it: "b" } } });
      const url = new URL(urls()[0], upstream.url);
      expect(decodeURIComponent(url.pathname)).to.equal('/a"b/c/{');
      expect([...url.searchParams]).to.deep.equal([[hostile, hostile]]);
    });
  });

  describe("requests", () => {
    for (const [what, query] of Object.entries({
      "a list": `{ simplePath(text: "a", list: [".."], point: { xPos: 1 }, exploded: { xPos: 1 }) }`,
      "a label": `{ labelPath(text: ".", list: ["a"], exploded: ["b"]) }`,
      "an empty list": `{ simplePath(text: "a", list: [], point: { xPos: 1 }, exploded: { xPos: 1 }) }`,
    })) {
      it(`do not let ${what} lead to another path`, async () => {
        expect((await shop(query)).errors).to.have.length(1);
        expect(urls()).to.deep.equal([]);
      });
    }

    // Not among the calls that Prism judges, since it crashes when a list's header is absent.
    it("have no header that was not given", async () => {
      await shop("{ headers(xCount: 1) }");
      expect(upstream.requests[0].headers).not.to.have.any.keys(
        "x-list",
        "x-point",
        "x-json",
        "cookie",
      );
    });

    // Nor is this, since Prism does not split a list in a form of Swagger 2.
    it("join a Swagger 2 form's list with commas", async () => {
      const depot = await serve(descriptionFile("depot"));
      await depot(`mutation { addLabel(input: { labelText: "a", colours: ["b", "c"] }) }`);
      expect(upstream.requests[0].body).to.equal("label_text=a&colours=b,c");
    });

    it("refuse a variable whose digits JSON has lost", async () => {
      const query = "query ($id: BigInt!) { item(itemId: $id) { itemId } }";
      const { errors } = await shop(query, { id: 2 ** 53 + 2 });
      expect(errors[0].message).to.include("Give it as a string");
      expect(urls()).to.deep.equal([]);
    });

    it("have no credential whose secret is not set", async () => {
      await vault("{ byHeader byQuery byCookie byBasic byBearer byUser }");
      expect(urls()).to.have.members([
        "/header",
        "/query",
        "/cookie",
        "/basic",
        "/bearer",
        "/user",
      ]);
      for (const { headers } of upstream.requests) {
        expect(headers).not.to.have.any.keys("authorization", "cookie", "x-key");
      }
    });

    it("sign in with a user who has no password", async () => {
      await vault("{ byBasic }", {}, { env: { API_USERNAME: "ann" } });
      expect(upstream.requests[0].headers.authorization).to.equal(`Basic ${btoa("ann:")}`);
    });

    it("ask for a token with the operation's scopes", async () => {
      upstream.respond = grantToken;
      await vault("{ byClient }", {}, contextWith({ url: `${upstream.url}/token` }));
      expect(urls()).to.deep.equal(["/token", "/client"]);
      expect(upstream.requests[0].body).to.equal("grant_type=client_credentials&scope=read");
    });

    it("keep the gateway's key against a free-form object", async () => {
      const query = `{ byQuery(q: "a", more: { api_key: "b", d: "e" }) }`;
      await vault(query, {}, { env: { API_QUERY_API_KEY: "secret" } });
      const sent = Object.fromEntries(new URL(urls()[0], upstream.url).searchParams);
      expect(sent).to.deep.equal({ api_key: "secret", q: "a", d: "e" });
    });

    it("have a cookie for each item or key that is exploded, and keep the gateway's own", async () => {
      const parameters = [
        { name: "theme", in: "cookie" },
        { name: "ids", in: "cookie", schema: { type: "array", items: text } },
        { name: "more", in: "cookie", schema: { type: "object" } },
      ];
      const securitySchemes = { key: { type: "apiKey", in: "cookie", name: "sid" } };
      const out = newFolder();
      const paths = { "/a": { get: { parameters, security: [{ key: [] }] } } };
      const ask = await serveOwn({ paths, components: { securitySchemes } }, out);
      await expectClean(out);

      const query = `{ getA(theme: "a", ids: ["b", "c;"], more: { sid: "d", e: 1 }) }`;
      await ask(query, {}, { env: { API_API_KEY: "secret" } });
      await ask("{ getA(ids: [], more: {}) }");
      expect(upstream.requests.map(({ headers }) => headers.cookie)).to.deep.equal([
        "theme=a; sid=secret; ids=b; ids=c%3B; e=1",
        undefined,
      ]);
    });

    it("can hold a key that is required and not described", async () => {
      const ask = await serveSchema(objectOf({ a: text }, ["b_c"]));
      await ask("mutation { echo(input: { additionalProperties: { b_c: 1 } }) { a } }");
      expect(upstream.requests[0].body).to.equal('{"b_c":1}');
    });

    it("have parts even if the description lists none", async () => {
      const post = { requestBody: { content: { "multipart/form-data": { schema: text } } } };
      const ask = await serveOwn({ paths: { "/a": { post } } });
      await ask(`mutation { postA(input: { b: "c" }) }`);
      const [{ body, headers }] = upstream.requests;
      expect([...(await new Response(body, { headers }).formData())]).to.deep.equal([["b", "c"]]);
    });

    it("send a part in the type that its encoding names", async () => {
      const form = { schema: objectOf({ b: text }), encoding: { b: { contentType: "text/csv" } } };
      const post = { requestBody: { content: { "multipart/form-data": form } } };
      const ask = await serveOwn({ paths: { "/a": { post } } });
      await ask(`mutation { postA(input: { b: "c" }) }`);
      expect(upstream.requests[0].body).to.include('name="b"\r\nContent-Type: text/csv\r\n\r\nc');
    });

    it("are skipped, with the reason, where no bridge could make them", async () => {
      const list = { type: "array", items: text };
      const form = { schema: objectOf({ ids: list }), encoding: { ids: { explode: false } } };
      const { operations } = await serveOwn({
        paths: {
          "/": {
            get: { parameters: [{ name: "__proto__", in: "query" }] },
            post: {
              parameters: [{ name: "ids", in: "query", schema: list }],
              requestBody: { content: { "application/x-www-form-urlencoded": form } },
            },
            put: {},
          },
        },
      });
      expect(operations.map(({ skipped }) => skipped)).to.deep.equal([
        "No wire can lead to a parameter named __proto__",
        'Its query and its form write "ids" in different styles',
        null,
      ]);
    });
  });

  describe("answers", () => {
    for (const state of ["lost", "SOLD", "constructor"]) {
      it(`fail only the field with the unlisted value ${state}`, async () => {
        answer({ json: { display_name: "a", state } });
        const { data, errors } = await shop("{ item(itemId: 1) { displayName state } }");
        expect(data).to.deep.equal({ item: { displayName: "a", state: null } });
        expect(errors.map(({ path }) => path)).to.deep.equal([["item", "state"]]);
      });
    }

    it("fail only the element that is no member of its union", async () => {
      answer({ json: { clear: [{ __typename: "Mail" }, { mail_to: "a" }] } });
      const { data, errors } = await shop("{ contacts { clear { __typename } } }");
      expect(data.contacts.clear).to.deep.equal([null, { __typename: "Mail" }]);
      expect(errors).to.have.length(1);
    });

    it("do not take a key that only looks like a field's name", async () => {
      answer({ json: { displayName: "a" } });
      const { data } = await shop("{ item(itemId: 1) { displayName } }");
      expect(data.item).to.deep.equal({ displayName: null });
    });

    it("are told apart by a discriminator that is a number", async () => {
      const member = objectOf({ kind: { type: "integer" } });
      const discriminator = { propertyName: "kind", mapping: { 1: "A", 2: "B" } };
      const ask = await serveSchema(
        { oneOf: [ref("A"), ref("B")], discriminator },
        { A: member, B: member },
      );
      answer({ json: { kind: 2 } });
      expect(await ask("mutation { echo { __typename } }")).to.deep.equal({
        data: { echo: { __typename: "B" } },
      });
    });

    it("are not told apart by a key that is only written", async () => {
      const A = objectOf({ pin: { ...text, writeOnly: true }, a: text }, ["pin", "a"]);
      const ask = await serveSchema(
        { oneOf: [ref("A"), ref("B")] },
        { A, B: objectOf({ b: text }) },
      );
      answer({ json: { a: "a" } });
      expect(await ask("mutation { echo { __typename } }")).to.deep.equal({
        data: { echo: { __typename: "A" } },
      });
    });

    it("lose nothing of two choices in one value", async () => {
      const oneOf = (...keys) => ({ oneOf: keys.map((key) => objectOf({ [key]: text }, [key])) });
      const ask = await serveSchema({ allOf: [oneOf("a", "b"), oneOf("c", "d")] });
      upstream.respond = ({ body }) => ({ json: JSON.parse(body) });
      const result = await ask(`mutation { echo(input: { a: "1", d: "2" }) }`);
      expect(result).to.deep.equal({ data: { echo: { a: "1", d: "2" } } });
    });
  });

  describe("failures", () => {
    const create = `mutation { createItem(input: { displayName: "a" }) { itemId } }`;
    const read = "{ item(itemId: 1) { itemId } }";

    it("are null for a declared 404 on a GET", async () => {
      answer({ status: 404 });
      expect(await shop(read)).to.deep.equal({ data: { item: null } });
    });

    for (const [status, query] of [
      [400, read],
      [400, create],
      [409, create],
      [422, create],
    ]) {
      it(`show the body of a declared ${status} to ${query}`, async () => {
        answer({ status, json: { why: "no" } });
        const { errors } = await shop(query);
        expect(errors[0].extensions).to.deep.include({ status, body: { why: "no" } });
        expect(upstream.requests).to.have.length(1);
      });
    }

    for (const [status, query] of [
      [401, create],
      [500, read],
      [422, read],
      [404, `{ seller(id: "a") { shopName } }`],
      [404, "mutation { deleteItemsByItemId(itemId: 1) }"],
    ]) {
      it(`hide the body of a ${status} to ${query}`, async () => {
        answer({ status, json: { echo: "our-secret" } });
        const result = await shop(query);
        expect(result.errors[0].extensions).to.include({ status });
        expect(Object.values(result.data)).to.deep.equal([null]);
        expect(JSON.stringify(result)).not.to.include("our-secret");
      });
    }
  });

  describe("links", () => {
    it("call their operation with the object's values, once for each, and not without one", async () => {
      const item = { sub_items: [{ seller_id: "a/b" }, { seller_id: "a/b" }, {}] };
      upstream.respond = ({ url }) => ({ json: url === "/items/1" ? item : { shop_name: "c" } });
      const result = await shop(
        `{ item(itemId: 1) { subItems { seller(lang: "en") { shopName } } } }`,
      );
      const linked = { seller: { shopName: "c" } };
      expect(result).to.deep.equal({
        data: { item: { subItems: [linked, linked, { seller: null }] } },
      });
      expect(urls()).to.deep.equal(["/items/1", "/sellers/a%2Fb?view=short&lang=en"]);
    });
  });
});
