import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import fc from "fast-check";
import { useScratchFolder } from "../support/cli.js";
import { executors } from "../support/engine.js";
import { startUpstream } from "../support/upstream.js";
import { imported, saved } from "./gateway.js";
import { both, enumOf, leaf, longs, NUMBERS, RUNS, SEED, SPELLINGS, WORDS } from "./generated.js";

const TYPES = ["Alpha", "Beta", "Gamma"];
const MAX_DEPTH = 3;

const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
const freeForm = fc.dictionary(
  fc.constantFrom("a_b", "cD", "e-f"),
  fc.oneof(fc.integer(), fc.string()),
  { noNullPrototype: true },
);

const withBareLongs = (value) => JSON.stringify(value).replace(/"<long (-?\d+)>"/g, "$1");
const withMarkedLongs = (text) =>
  JSON.parse(
    text.replace(/"(?:[^"\\]|\\.)*"|-?[\d.e+-]+/g, (token) =>
      /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token)) ? `"<long ${token}>"` : token,
    ),
  );

const listOf = (item) => ({
  schema: { type: "array", items: item.schema },
  isNested: item.isNested,
  selection: item.selection,
  values: (model, depth) =>
    fc.array(item.values(model, depth), { maxLength: 2 }).map((items) => ({
      ours: items.map(({ ours }) => ours),
      theirs: items.map(({ theirs }) => theirs),
      read: items.map(readOf),
    })),
});

/** What an answer must be, where that is not what the input was. */
const readOf = (value) => ("read" in value ? value.read : value.ours);
const inputName = ({ name }) =>
  ["constructor", "toString"].includes(name) ? `${name}Value` : name;
const fieldsAt = (model, name, depth) =>
  model[name].fields.filter(({ kind }) => depth < MAX_DEPTH || !kind.isNested);

const objectNamed = (name) => ({
  schema: ref(name),
  isNested: true,
  selection(model, depth) {
    const fields = fieldsAt(model, name, depth);
    const inner = fields.map(
      (it) => `${name}_${it.name}: ${it.name} ${it.kind.selection(model, depth + 1)}`,
    );
    return `{ kindTag ${inner.join(" ")} }`;
  },
  values(model, depth) {
    const fields = fieldsAt(model, name, depth);
    const valueOf = ({ kind }) =>
      fc.oneof(
        { weight: 3, arbitrary: kind.values(model, depth + 1) },
        fc.constant(undefined),
        both(fc.constant(null)),
      );
    return fc.tuple(...fields.map(valueOf)).map((values) => {
      const all = fields.map((field, index) => ({ ...field, value: values[index] }));
      const given = all.filter(({ value }) => value !== undefined);
      const read = all.map((it) => [`${name}_${it.name}`, it.value ? readOf(it.value) : null]);
      return {
        ours: Object.fromEntries([
          ["kindTag", name],
          ...given.map((it) => [inputName(it), it.value.ours]),
        ]),
        theirs: Object.fromEntries([
          ["kind_tag", name],
          ...given.map((it) => [it.key, it.value.theirs]),
        ]),
        read: Object.fromEntries([["kindTag", name], ...read]),
      };
    });
  },
});

const unionOf = (names) => ({
  schema: { oneOf: names.map(ref), discriminator: { propertyName: "kind_tag" } },
  isNested: true,
  selection: (model, depth) =>
    `{ ${names.map((name) => `... on ${name} ${objectNamed(name).selection(model, depth)}`).join(" ")} }`,
  values: (model, depth) =>
    fc.oneof(
      ...names.map((name) =>
        objectNamed(name)
          .values(model, depth)
          .map((value) => ({ ...value, ours: { [name.toLowerCase()]: value.ours } })),
      ),
    ),
});

const single = fc.oneof(
  fc.constantFrom(
    leaf({ type: "string" }, both(fc.string({ unit: "grapheme" }))),
    leaf({ type: "boolean" }, both(fc.boolean())),
    leaf({ type: "number" }, both(fc.integer().map((it) => it / 8))),
    leaf({ type: "integer", format: "int32" }, both(fc.integer())),
    leaf({ type: "integer", format: "int64" }, longs),
    leaf({ type: "integer" }, longs),
    leaf({ type: "object" }, both(freeForm)),
  ),
  fc.subarray(WORDS, { minLength: 1 }).map((listed) => enumOf("string", listed)),
  fc.subarray(NUMBERS, { minLength: 1 }).map((listed) => enumOf("integer", listed)),
  fc.constantFrom(...TYPES).map(objectNamed),
  fc.subarray(TYPES, { minLength: 2 }).map(unionOf),
);
const kinds = fc.oneof(
  { weight: 3, arbitrary: single },
  single.map(listOf),
  single.map(listOf).map(listOf),
);

const fields = fc
  .shuffledSubarray(SPELLINGS, { minLength: 1, maxLength: 5 })
  .chain((spellings) =>
    fc.tuple(
      ...spellings.map(([name, keys]) =>
        fc.record({ name: fc.constant(name), key: fc.constantFrom(...keys), kind: kinds }),
      ),
    ),
  );
const type = fc.record({ fields, isSplit: fc.boolean() });
const models = fc.record(Object.fromEntries(TYPES.map((name) => [name, type])));

function describeModel(model, openapi) {
  const objectOf = (properties) => ({ type: "object", properties: Object.fromEntries(properties) });
  const schemas = TYPES.map((name) => {
    const tag = ["kind_tag", { type: "string" }];
    const own = model[name].fields.map(({ key, kind }) => [key, kind.schema]);
    return [
      name,
      model[name].isSplit ? { allOf: [objectOf([tag]), objectOf(own)] } : objectOf([tag, ...own]),
    ];
  });
  const body = { content: { "application/json": { schema: ref("Alpha") } } };
  const post = { operationId: "echo", requestBody: body, responses: { 200: body } };
  return {
    openapi,
    paths: { "/": { post } },
    components: { schemas: Object.fromEntries(schemas) },
  };
}

describe("Generated descriptions", () => {
  const folder = useScratchFolder();
  let upstream;
  before(async () => (upstream = await startUpstream()));
  after(() => upstream.close());

  it("carry every value both ways, under the right name", async () => {
    const root = objectNamed("Alpha");
    const cases = models.chain((model) =>
      fc.tuple(fc.constant(model), fc.array(root.values(model, 1), { minLength: 3, maxLength: 3 })),
    );
    const versions = fc.constantFrom("3.0.3", "3.1.0");

    async function check([model, values], version, executor) {
      const out = join(folder.path, "out");
      rmSync(out, { recursive: true, force: true });
      const file = saved(describeModel(model, version), out);
      const ask = await imported(file, { out, baseUrl: upstream.url, executor });
      const query = `mutation ($input: AlphaInput) { echo(input: $input) ${root.selection(model, 1)} }`;
      for (const { ours, theirs, read } of values) {
        upstream.respond = () => ({
          body: withBareLongs(theirs),
          headers: { "content-type": "application/json" },
        });
        const { data, errors } = await ask(query, { input: ours });
        expect(errors?.[0].message).to.equal(undefined, errors?.[0].message);
        expect(data.echo).to.deep.equal(read);
        expect(withMarkedLongs(upstream.requests.pop().body)).to.deep.equal(theirs);
      }
    }
    const property = fc.asyncProperty(cases, versions, fc.constantFrom(...executors), check);
    await fc.assert(property, { seed: SEED, numRuns: RUNS, endOnFailure: true });
  }).timeout(30_000 + RUNS * 500);
});
