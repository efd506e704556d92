import { expect } from "chai";
import { api, content, int, object, reads, ref, text, useOneOperation } from "./one-operation.js";

const typed = (type, body, status = 200) => ({ status, headers: { "content-type": type }, body });

describe("An import of what generators write", () => {
  const serve = useOneOperation();

  describe("remarks in allOf", () => {
    for (const [form, marked] of Object.entries({
      "a member of their own": (mark) => ({ allOf: [ref("Key"), mark] }),
      "a member with a type": (mark) => ({ allOf: [ref("Key"), { ...text, ...mark }] }),
      "an inner allOf": (mark) => ({ allOf: [{ allOf: [mark, ref("Key")] }] }),
      "a component": (mark) => ({ allOf: [ref("Key"), ref(Object.keys(mark)[0])] }),
    })) {
      it(`count in ${form}`, async () => {
        const marks = Object.fromEntries(
          ["readOnly", "writeOnly", "nullable"].map((key) => [key, { [key]: true }]),
        );
        const properties = {
          id: marked(marks.readOnly),
          pin: marked(marks.writeOnly),
          note: marked(marks.nullable),
        };
        const operation = {
          requestBody: content(ref("User")),
          responses: { 200: content(ref("User")) },
        };
        const User = object(properties, ["id", "pin", "note"]);
        const it = await serve(api("post", operation, { ...marks, Key: text, User }));
        expect(it.fieldsOf("User")).to.deep.equal(["id", "note"]);
        const sent = await it.sent('mutation { it(input: { pin: "1", note: null }) { id } }');
        expect(JSON.parse(sent.body)).to.deep.equal({ pin: "1", note: null });
      });
    }
  });

  it("keeps a write-only value out of the JSON of an answer", async () => {
    const pin = { allOf: [text, { writeOnly: true }] };
    const open = object({ id: int, pin }, [], { additionalProperties: true });
    const it = await serve(reads(object({ open, bare: object({ pin }) })));
    const json = { open: { pin: "1", a: 1 }, bare: { pin: "1" } };
    const query = "{ it { open { additionalProperties } bare { additionalProperties } } }";
    expect(await it.read(query, { json })).to.deep.equal({
      open: { additionalProperties: { a: 1 } },
      bare: { additionalProperties: {} },
    });
  });

  it("follows properties that are a reference, whatever they are called", async () => {
    const files = {
      "parts.json": { size: { default: { $ref: "#/mm" } }, mm: object({ in_mm: int }) },
    };
    const it = await serve(reads(object({ $ref: "parts.json#/size", beside: int }), {}), files);
    const json = { default: { in_mm: 3 }, beside: 1 };
    expect(await it.read("{ it { default { inMm } beside } }", { json })).to.deep.equal({
      default: { inMm: 3 },
      beside: 1,
    });
  });

  it("keeps the spelling of strings that YAML reads as something else", async () => {
    const it = await serve(`
openapi: 3.1.0
x-values: &values [08, 1.10, 1e3, 0x1F, True]
paths:
  /it:
    get:
      operationId: it
      parameters:
        - { name: v, in: query, schema: { type: array, items: { title: V, type: string, enum: *values } } }
        - { name: n, in: query, schema: { type: number, enum: [1.50] } }
`);
    const names = it.schema
      .getType("V")
      .getValues()
      .map(({ name }) => name);
    const { url } = await it.sent(`{ it(v: [${names}], n: _1_5) }`);
    expect(url).to.equal("/it?v=08&v=1.10&v=1e3&v=0x1F&v=True&n=1.5");
  });

  it("takes a number that may be text for a number, if it has a number's format", async () => {
    const either = (type, format) => ({ type: ["null", type, "string"], format });
    const properties = {
      a: either("integer", "int32"),
      b: either("integer", "int64"),
      c: either("number", "double"),
      d: either("integer", "int-or-string"),
    };
    const it = await serve(reads(object(properties)));
    const types = Object.values(it.schema.getType("ItResult").getFields()).map(({ type }) =>
      String(type),
    );
    expect(types).to.deep.equal(["Int", "BigInt", "Float", "JSON"]);
    expect(await it.read("{ it { a c } }", { json: { a: "7", c: 1.5 } })).to.deep.equal({
      a: 7,
      c: 1.5,
    });
  });

  describe("parameters", () => {
    const schema = { oneOf: [object({ isbn: text }), object({ row_no: int, place: int })] };
    for (const [style, explode, query] of [
      ["form", true, "row_no=1&place=2"],
      ["form", false, "by=row_no,1,place,2"],
      ["deepObject", true, "by%5Brow_no%5D=1&by%5Bplace%5D=2"],
    ]) {
      it(`sends one of several objects as ${query}`, async () => {
        const it = await serve(
          api("get", { parameters: [{ name: "by", in: "query", style, explode, schema }] }),
        );
        const { url } = await it.sent("{ it(by: { withRowNo: { rowNo: 1, place: 2 } }) }");
        expect(url).to.equal(`/it?${query}`);
      });
    }

    const reserved = (name, schema, more?) => ({
      name,
      in: "query",
      allowReserved: true,
      schema,
      ...more,
    });
    const texts = { type: "array", items: text };
    const parameters = [
      reserved("dir", text),
      reserved("n", int),
      reserved("each", texts),
      reserved("all", texts, { explode: false }),
      { name: "plain", in: "query", schema: text },
    ];
    for (const [given, url] of [
      ['dir: "a/b:c,d", plain: "a/b"', "/it?dir=a/b:c,d&plain=a%2Fb"],
      ['dir: "a&admin=1#+%41 é"', "/it?dir=a%26admin=1%23%2B%2541%20%C3%A9"],
      ['dir: "../a/../b"', "/it?dir=../a/../b"],
      ['dir: "", n: 0', "/it?dir=&n=0"],
      ['each: ["a/b", "c"], all: ["d/e", "f"]', "/it?each=a/b&each=c&all=d/e,f"],
      ["dir: null", "/it"],
    ]) {
      it(`obeys allowReserved for ${given}`, async () => {
        const it = await serve(api("get", { parameters }));
        expect((await it.sent(`{ it(${given}) }`)).url).to.equal(url);
      });
    }

    it("still refuses an empty list in a write", async () => {
      const it = await serve(api("delete", { parameters }));
      const { errors, sent } = await it.ask("mutation { it(each: []) }");
      expect(errors).to.have.length(1);
      expect(sent).to.equal(undefined);
      expect((await it.sent('mutation { it(each: ["a/b"]) }')).url).to.equal("/it?each=a/b");
    });
  });

  describe("a body that is offered as JSON and as multipart", () => {
    const offering = (schema) =>
      api("post", {
        requestBody: {
          content: { "application/json": { schema }, "multipart/form-data": { schema } },
        },
      });

    it("is multipart if it has a file", async () => {
      const it = await serve(offering(object({ photo: { ...text, format: "binary" } })));
      const { body } = await it.sent('mutation { it(input: { photo: { base64: "aGk=" } }) }');
      expect(body).to.include('name="photo"; filename');
    });

    it("is JSON otherwise", async () => {
      const it = await serve(offering(object({ photo: text })));
      expect(await it.sentJson('{ photo: "p" }')).to.deep.equal({ photo: "p" });
    });
  });

  it("types a property that may be blank, and sends that for a null", async () => {
    const orBlank = (schema) => ({ anyOf: [schema, { ...text, enum: [""] }] });
    const schema = object({ ship_to: orBlank(object({ zip_code: text })), days: orBlank(int) });
    const it = await serve(
      api("post", { requestBody: content(schema, "application/x-www-form-urlencoded") }),
    );
    const bodyOf = async (input) => (await it.sent(`mutation { it(input: ${input}) }`)).body;
    expect(await bodyOf('{ shipTo: { zipCode: "1" } }')).to.equal("ship_to%5Bzip_code%5D=1");
    expect(await bodyOf("{ shipTo: null, days: 0 }")).to.equal("ship_to=&days=0");
  });

  describe("answers", () => {
    it("gives the text of one that is declared a string, quoted or not", async () => {
      const it = await serve(reads(text));
      for (const [body, expected] of [
        ["all is well"],
        ["1.10"],
        ['{"a":1}'],
        ['"a" and "b"'],
        ['"a\\nb"', "a\nb"],
        ['""', ""],
        ["null", null],
      ].map((row) => [row[0], row.at(-1)])) {
        expect(await it.read("{ it }", typed("application/json", body))).to.equal(expected);
      }
    });

    it("reads an enum without its quotes", async () => {
      const it = await serve(reads({ ...text, enum: ["up", "down"] }));
      expect(await it.read("{ it }", typed("application/json", "down"))).to.equal("DOWN");
    });

    for (const [method, root] of [
      ["get", "query"],
      ["post", "mutation"],
    ]) {
      it(`gives null for a second success in another type, to a ${root}`, async () => {
        const responses = {
          200: content(object({ total: int })),
          202: content(text, "text/plain"),
          404: {},
          422: {},
        };
        const it = await serve(api(method, { responses }));
        const query = `${root} { it { total } }`;
        expect(await it.read(query, typed("text/plain", "queued", 202))).to.equal(null);
        expect(await it.read(query, { json: { total: 1 } })).to.deep.equal({ total: 1 });
        expect((await it.ask(query, { status: 500 })).errors).to.have.length(1);
      });
    }

    it("gives the body of a GET that describes none, and tells an empty one from a 404", async () => {
      const it = await serve(api("get", { responses: { 200: {}, 404: {} } }));
      expect(await it.read("{ it }", { json: { a_b: 1 } })).to.deep.equal({ a_b: 1 });
      expect(await it.read("{ it }", { body: "" })).to.equal(true);
      expect(await it.read("{ it }", { status: 404 })).to.equal(null);
    });

    for (const key of ["4XX", "default"]) {
      it(`shows a refusal that ${key} declares, and no other failure`, async () => {
        const it = await serve(
          api("post", { responses: { 204: {}, [key]: content(object({ why: text })) } }),
        );
        const bodies = [];
        for (const status of [400, 409, 422, 401, 403, 500]) {
          const { errors } = await it.ask("mutation { it }", { status, json: { why: "w" } });
          if (errors[0].extensions?.body) bodies.push(status);
        }
        expect(bodies).to.deep.equal([400, 409, 422]);
      });
    }
  });
});
