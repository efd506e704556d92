import { expect } from "chai";
import {
  api,
  at,
  content,
  int,
  object,
  reads,
  ref,
  text,
  useOneOperation,
  writes,
} from "./one-operation.js";

const tagged = (propertyName, names = {}) => ({
  propertyName,
  mapping: Object.fromEntries(Object.entries(names).map(([tag, name]) => [tag, at(name)])),
});
const oneOf = (names, more?) => ({ oneOf: names.map(ref), ...more });
const extending = (base, properties) => ({ allOf: [ref(base), object(properties)] });
const pets = (names?) => ({
  Pet: object({ kind: text, pet_name: text }, ["kind"], { discriminator: tagged("kind", names) }),
  Dog: extending("Pet", { bark_db: int }),
  Cat: extending("Pet", { lives: int }),
});
const contacts = { Sms: object({ tel: text }), Letter: object({ street: text }) };

describe("An imported choice of objects", () => {
  const serve = useOneOperation();
  const typeOf = async (it, json) => (await it.read("{ it { __typename } }", { json })).__typename;

  describe("in an answer", () => {
    it("follows a mapping to a component that is only a reference", async () => {
      const discriminator = tagged("via", { phone: "Phone", post: "Post" });
      const schemas = { ...contacts, Phone: ref("Sms"), Post: ref("Letter") };
      const it = await serve(reads(oneOf(["Sms", "Post"], { discriminator }), schemas));
      expect(await typeOf(it, { via: "phone" })).to.equal("Sms");
      expect(await typeOf(it, { via: "post" })).to.equal("Letter");
    });

    it("takes the name of such a component for its tag", async () => {
      const schemas = { ...contacts, Post: ref("Letter") };
      const it = await serve(
        reads(oneOf(["Sms", "Post"], { discriminator: tagged("via") }), schemas),
      );
      expect(await typeOf(it, { via: "Post" })).to.equal("Letter");
    });

    it("uses the discriminator of the members' base", async () => {
      const it = await serve(reads(oneOf(["Dog", "Cat"]), pets({ dog: "Dog" })));
      expect(await typeOf(it, { kind: "dog" })).to.equal("Dog");
      expect(await typeOf(it, { kind: "Cat" })).to.equal("Cat");
    });

    it("knows the subtypes of a member", async () => {
      const schemas = { ...pets(), Puppy: extending("Dog", { weeks: int }) };
      const it = await serve(reads(oneOf(["Dog", "Cat"]), schemas));
      expect(await typeOf(it, { kind: "Puppy" })).to.equal("Puppy");
    });

    it("keeps the members' names beside shared properties", async () => {
      const more = { properties: { via: text }, discriminator: tagged("via", { post: "Letter" }) };
      const it = await serve(reads(oneOf(["Sms", "Letter"], more), contacts));
      const json = { via: "post", street: "s" };
      expect(await it.read("{ it { ... on Letter { via street } } }", { json })).to.deep.equal(
        json,
      );
      expect(await typeOf(it, { via: "Sms" })).to.equal("Sms");
    });

    it("reads one discriminator inside another", async () => {
      const Contact = oneOf(["Sms", "Letter"], { discriminator: tagged("via") });
      const discriminator = tagged("is", { contact: "Contact", note: "Note" });
      const schemas = { ...contacts, Contact, Note: object({ words: text }) };
      const it = await serve(reads(oneOf(["Contact", "Note"], { discriminator }), schemas));
      expect(await typeOf(it, { is: "contact", via: "Letter" })).to.equal("Letter");
      expect(await typeOf(it, { is: "note" })).to.equal("Note");
    });

    it("tells an object from its bare id", async () => {
      const Shop = object({ id: text, shop_name: text });
      const it = await serve(
        reads({ type: "array", items: { anyOf: [text, ref("Shop")] } }, { Shop }),
      );
      const query = "{ it { ... on Shop { shopName } ... on Unexpanded { id } } }";
      const json = ["s1", { id: "s2", shop_name: "n" }];
      expect(await it.read(query, { json })).to.deep.equal([{ id: "s1" }, { shopName: "n" }]);
    });

    it("uses a fixed value that is not required, and the keys if it is absent", async () => {
      const Done = object({ state: { const: "done" }, took: int });
      const Busy = object({ state: { const: "busy" }, left: int });
      const it = await serve(reads({ anyOf: [ref("Done"), ref("Busy")] }, { Done, Busy }));
      expect(it.membersOf("ItResult")).to.deep.equal(["Done", "Busy"]);
      expect(await typeOf(it, { state: "busy" })).to.equal("Busy");
      expect(await typeOf(it, { left: 1 })).to.equal("Busy");
      expect(await typeOf(it, {})).to.equal("Done");
      const { errors } = await it.ask("{ it { __typename } }", { json: { state: "lost" } });
      expect(errors).to.have.length(1);
    });
  });

  describe("of subtypes with no oneOf", () => {
    it("is a union, in which an unknown tag keeps the base's fields", async () => {
      const it = await serve(reads(ref("Pet"), pets({ dog: "Dog" })));
      expect(it.membersOf("Pet")).to.deep.equal(["Dog", "Cat", "PetBase"]);
      const query = "{ it { ... on Dog { barkDb } ... on PetBase { petName } } }";
      expect(await it.read(query, { json: { kind: "dog", bark_db: 9 } })).to.deep.equal({
        barkDb: 9,
      });
      expect(await it.read(query, { json: { kind: "eel", pet_name: "E" } })).to.deep.equal({
        petName: "E",
      });
    });

    it("leaves its name to a subtype that has subtypes", async () => {
      const it = await serve(
        reads(ref("Dog"), { ...pets(), Puppy: extending("Dog", { weeks: int }) }),
      );
      expect(it.membersOf("AnyDog")).to.deep.equal(["Puppy", "Dog"]);
    });

    it("takes no sibling for a subtype where each repeats the mapping", async () => {
      const { Pet, Dog, Cat } = pets({ dog: "Dog", cat: "Cat" });
      const { discriminator } = Pet;
      const it = await serve(reads(ref("Dog"), { Pet, Cat, Dog: { ...Dog, discriminator } }));
      expect(await it.read("{ it { barkDb } }", { json: { bark_db: 1 } })).to.deep.equal({
        barkDb: 1,
      });
    });

    it("gives each the links of the base", async () => {
      const responses = {
        200: { ...content(ref("Pet")), links: { again: { operationId: "it" } } },
      };
      const it = await serve(api("get", { responses }, pets()));
      expect(it.fieldsOf("Cat")).to.include("again");
    });

    it("is a choice in an input", async () => {
      const it = await serve(writes(ref("Pet"), pets({ dog: "Dog" })));
      expect(await it.sentJson("{ dog: { barkDb: 1 } }")).to.deep.equal({
        kind: "dog",
        bark_db: 1,
      });
      expect(await it.sentJson("{ cat: {} }")).to.deep.equal({ kind: "Cat" });
      expect(await it.sentJson('{ pet: { kind: "eel" } }')).to.deep.equal({ kind: "eel" });
    });
  });

  describe("in an input", () => {
    it("sends a tag that the member has no property for", async () => {
      const discriminator = tagged("via", { phone: "Sms" });
      const it = await serve(writes(oneOf(["Sms", "Letter"], { discriminator }), contacts));
      expect(await it.sentJson('{ sms: { tel: "1" } }')).to.deep.equal({ via: "phone", tel: "1" });
    });

    it("takes any of the member's own tags, and refuses another's", async () => {
      const it = await serve(writes(oneOf(["Dog", "Cat"]), pets({ dog: "Dog", hound: "Dog" })));
      expect(await it.sentJson('{ dog: { kind: "hound" } }')).to.deep.equal({ kind: "hound" });
      const { errors, sent } = await it.ask('mutation { it(input: { dog: { kind: "Cat" } }) }');
      expect(errors[0].message).to.include("in.dog.kind").and.include('"dog" or "hound"');
      expect(sent).to.equal(undefined);
    });

    it("sends a fixed value", async () => {
      const members = ["on", "off"].map((state) => object({ state: { const: state }, at: int }));
      const it = await serve(writes({ anyOf: members }));
      expect(await it.sentJson("{ off: { at: 1 } }")).to.deep.equal({ state: "off", at: 1 });
    });
  });

  describe("under anyOf", () => {
    const Sms = object({ id: int, tel_no: text, pin: { ...text, writeOnly: true } }, [
      "id",
      "tel_no",
    ]);
    const Mail = object({ id: int, mail_to: text }, ["id", "mail_to"]);
    const schemas = { Sms, Mail, Contact: { anyOf: [ref("Sms"), ref("Mail")] } };
    const json = { id: 1, tel_no: "1", mail_to: "m" };

    it("reads all the fields of a value that fits several members", async () => {
      const it = await serve(reads(ref("Contact"), schemas));
      expect(it.fieldsOf("Contact")).to.deep.equal(["id", "telNo", "mailTo"]);
      expect(await it.read("{ it { telNo mailTo } }", { json })).to.deep.equal({
        telNo: "1",
        mailTo: "m",
      });
    });

    it("sends them all, and requires only what every member does", async () => {
      const it = await serve(writes(ref("Contact"), schemas));
      expect(await it.sentJson('{ id: 1, telNo: "1", mailTo: "m" }')).to.deep.equal(json);
      const types = Object.values(it.schema.getType("ContactInput").getFields()).map(({ type }) =>
        String(type),
      );
      expect(types).to.deep.equal(["Int!", "String", "String", "String"]);
    });

    it("ends where the members contain themselves", async () => {
      const A = object({ a: int, next: ref("A") });
      const B = object({ b: int, next: ref("B") });
      const it = await serve(reads({ anyOf: [ref("A"), ref("B")] }, { A, B }));
      const json = { next: { next: { a: 1, b: 2 } } };
      expect(await it.read("{ it { next { next { a b } } } }", { json })).to.deep.equal(json);
    });

    for (const [reason, other] of Object.entries({
      "allows no other keys": { ...Mail, additionalProperties: false },
      "has a mark": object({ gone: { enum: [true] } }, ["gone"]),
      "has only the other's keys": object({ id: int }, ["id"]),
    })) {
      it(`stays a union if a member ${reason}`, async () => {
        const it = await serve(reads(ref("Contact"), { ...schemas, Mail: other }));
        expect(it.membersOf("Contact")).to.have.members(["Sms", "Mail"]);
      });
    }
  });
});
