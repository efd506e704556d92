import { join } from "node:path";
import { expect } from "chai";
import { importOpenApi } from "../../lib/openapi/index.js";
import { useScratchFolder } from "../support/cli.js";
import { saved } from "./gateway.js";

const text = { type: "string" };
const file = { type: "string", format: "binary" };
const texts = { type: "array", items: text };
const objectOf = (properties) => ({ type: "object", properties });
const ref = (name) => ({ $ref: `#/components/schemas/${name}` });

describe("The summary of an import", () => {
  const folder = useScratchFolder();

  /** The lines between the first and the command. */
  async function notesOn(description) {
    const out = join(folder.path, "out");
    const { summary } = await importOpenApi(saved(description, out), {
      out,
      baseUrl: "http://127.0.0.1",
    });
    return summary
      .split("\n\n")
      .filter((it) => /^.* \(\d+\):\n/.test(it))
      .flatMap((it) => it.split("\n  "));
  }

  it("names each security scheme that no bridge can meet", async () => {
    const securitySchemes = {
      tls: { type: "mutualTLS" },
      key: { type: "apiKey", in: "header" },
      lost: { type: "apiKey", name: "k", in: "body" },
      odd: { type: "magic" },
      token: { type: "http", scheme: "bearer" },
    };
    const description = { paths: { "/a": { get: {} } }, components: { securitySchemes } };
    expect(await notesOn(description)).to.deep.equal([
      "Left out (4):",
      'The security scheme "tls": Give the certificate to serve, with --upstream-cert',
      'The security scheme "key": Its key has no valid name',
      'The security scheme "lost": Its key has no valid location',
      'The security scheme "odd": It has no valid type',
    ]);
  });

  describe("on parameters", () => {
    const withParameters = (...parameters) => ({ paths: { "/a": { get: { parameters } } } });

    it("names each that is left out", async () => {
      const notes = await notesOn(
        withParameters(
          { name: "X Y", in: "header" },
          { in: "query" },
          { name: "b", in: "body" },
          { name: "c", in: "path", required: true },
          { name: "Cookie", in: "header" },
          { name: "d", in: "cookie" },
          { name: "Accept", in: "header" },
        ),
      );
      expect(notes).to.deep.equal([
        "Left out (5):",
        'The parameter "X Y" of GET /a: It has a name that no header may have',
        "A parameter of GET /a: It has no name",
        'The parameter "b" of GET /a: It has no valid location',
        'The parameter "c" of GET /a: The path has no placeholder for it',
        `The parameter "Cookie" of GET /a: The operation's cookies fill that header`,
      ]);
    });

    it("keeps a Cookie header that nothing else fills", async () => {
      expect(await notesOn(withParameters({ name: "Cookie", in: "header" }))).to.deep.equal([]);
    });

    it("says only why an operation is skipped", async () => {
      const required = { name: "X Y", in: "header", required: true };
      expect(await notesOn(withParameters({ in: "query" }, required))).to.deep.equal([
        "Skipped (1):",
        'GET /a: The parameter "X Y" is required, but has a name that no header may have',
      ]);
    });

    it("names one without a location in Swagger 2", async () => {
      const get = (required) => ({ get: { parameters: [{ name: "b", required }] } });
      const paths = { "/a": get(false), "/b": get(true) };
      expect(await notesOn({ openapi: undefined, swagger: "2.0", paths })).to.deep.equal([
        "Skipped (1):",
        'GET /b: The parameter "b" is required, but has no valid location',
        "Left out (1):",
        'The parameter "b" of GET /a: It has no valid location',
      ]);
    });
  });

  describe("on a body's encoding", () => {
    const MULTIPART = "multipart/form-data";
    const FORM = "application/x-www-form-urlencoded";
    const point = objectOf({ x: text });
    const asJson = { contentType: "application/json" };

    for (const [type, schema, encoding, reason] of [
      [MULTIPART, point, asJson],
      [MULTIPART, text, { contentType: "text/csv" }],
      [MULTIPART, file, { contentType: "image/png" }],
      [
        MULTIPART,
        point,
        { contentType: "text/xml" },
        "It is sent as application/json, not as text/xml",
      ],
      [
        MULTIPART,
        file,
        { contentType: "image/*" },
        "Unless the client gives a contentType, it is sent as application/octet-stream, not as image/*",
      ],
      [
        MULTIPART,
        texts,
        { explode: false },
        "Each item is a part of its own, and not in the declared style",
      ],
      [
        MULTIPART,
        point,
        { style: "deepObject" },
        "It is sent as JSON text, not in its declared style",
      ],
      [MULTIPART, text, { headers: { "X-Rate": {} } }, "It is sent without X-Rate"],
      [MULTIPART, text, { contentType: "text/plain" }],
      [MULTIPART, file, { contentType: "application/octet-stream" }],
      [MULTIPART, texts, { explode: true }],
      [FORM, point, asJson, "It is sent as name[key]=value, not as application/json"],
      [FORM, point, { style: "form" }, "It is sent as name[key]=value, not in its declared style"],
      [FORM, text, asJson, "It is sent as plain text, not as application/json"],
      [FORM, texts, asJson, "It is sent once for each item, not as application/json"],
      [
        FORM,
        texts,
        { style: "tabDelimited" },
        "It is sent once for each item, not in its declared style",
      ],
      [FORM, point, { style: "deepObject" }],
      [FORM, texts, { style: "pipeDelimited" }],
    ]) {
      const what = `${JSON.stringify(encoding)} for ${schema.format ?? schema.type} in ${type}`;
      it(`${reason ? "names" : "has nothing on"} ${what}`, async () => {
        const content = { [type]: { schema: objectOf({ b: schema }), encoding: { b: encoding } } };
        const notes = await notesOn({ paths: { "/a": { post: { requestBody: { content } } } } });
        const line = `The ${type === FORM ? "field" : "part"} "b" of POST /a: ${reason}`;
        expect(notes).to.deep.equal(reason ? ["Sent otherwise than described (1):", line] : []);
      });
    }
  });

  describe("on a discriminator", () => {
    const discriminator = { propertyName: "kind", mapping: { dog: "#/components/schemas/Dog" } };
    const Pet = { ...objectOf({ kind: text }), discriminator };
    const Dog = { allOf: [ref("Pet"), objectOf({ bark: text })] };
    const Cat = { allOf: [ref("Pet"), objectOf({ purr: text })] };

    function answering(schema, schemas) {
      const responses = { 200: { content: { "application/json": { schema } } } };
      return notesOn({ paths: { "/a": { get: { responses } } }, components: { schemas } });
    }
    const lacking = (names, type = "Pet") => [
      "Left out (1):",
      `The subtypes of ${type}: They cannot be found or told apart, so it lacks the fields of ${names}`,
    ];

    it("has nothing on the schemas that extend one, or that its mapping knows", async () => {
      expect(
        await answering(ref("Pet"), { Pet, Dog: objectOf({ bark: text }), Cat }),
      ).to.deep.equal([]);
    });

    it("names the subtypes that cannot be told apart", async () => {
      const mapping = { Cat: "#/components/schemas/Dog" };
      const schemas = { Pet: { ...Pet, discriminator: { ...discriminator, mapping } }, Dog, Cat };
      expect(await answering(ref("Pet"), schemas)).to.deep.equal(lacking("Dog, Cat"));
    });

    it("names one that is not there", async () => {
      expect(await answering(ref("Pet"), { Pet, Cat })).to.deep.equal(lacking("Dog", "PetBase"));
    });

    it("has nothing on a subtype, which only inherits it", async () => {
      expect(await answering(ref("Cat"), { Pet, Dog, Cat })).to.deep.equal([]);
    });

    it("has nothing on a union", async () => {
      const oneOf = [ref("Dog"), ref("Cat")];
      expect(await answering(ref("Pet"), { Pet: { ...Pet, oneOf }, Dog, Cat })).to.deep.equal([]);
    });
  });
});
