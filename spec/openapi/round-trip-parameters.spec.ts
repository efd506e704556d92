// What must be sent is worked out here from OpenAPI's table of styles, and not by the gateway's tools.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import fc from "fast-check";
import { useScratchFolder } from "../support/cli.js";
import { executors } from "../support/engine.js";
import { startUpstream } from "../support/upstream.js";
import { imported, saved } from "./gateway.js";
import { both, enumOf, leaf, longs, NUMBERS, RUNS, SEED, SPELLINGS, WORDS } from "./generated.js";

const STYLES = {
  path: { scalar: ["simple", "label", "matrix"] },
  query: {
    scalar: ["form"],
    list: ["form", "spaceDelimited", "pipeDelimited"],
    object: ["form", "spaceDelimited", "pipeDelimited", "deepObject"],
  },
  header: { scalar: ["simple"] },
  cookie: { scalar: ["form"] },
};

/** The keys that each location can hold. */
const KEYS = {
  path: /^[^{}+]+$/,
  query: /^(?!__proto__$)/,
  header: /^(?!__proto__$)[\w.+-]+$/,
  cookie: /^/,
};

/** Without what the gateway refuses: a segment that is empty or dots, or a space among spaces. */
function textsFor(location, style) {
  if (location === "header") return fc.string().map((text) => text.trim());
  const awkward = fc.constantFrom(..."/?#&=,;|%+. é");
  const texts = fc.string({
    unit: fc.oneof(awkward, fc.string({ unit: "grapheme", minLength: 1, maxLength: 1 })),
  });
  if (location === "path") return texts.filter((text) => !/^\.*$/.test(text));
  return style === "spaceDelimited" ? texts.map((text) => text.replaceAll(" ", "")) : texts;
}

function scalarsFor(location, style) {
  const words = WORDS.filter(([, word]) => location !== "path" || word !== "");
  return fc.constantFrom(
    leaf({ type: "string" }, both(textsFor(location, style))),
    leaf({ type: "boolean" }, both(fc.boolean())),
    leaf({ type: "number" }, both(fc.integer().map((it) => it / 8))),
    leaf(
      { type: "integer", format: "int64" },
      longs.map(({ ours }) => ({ ours, theirs: ours })),
    ),
    enumOf("string", words),
    enumOf("integer", NUMBERS),
  );
}

// `theirs` is a list of texts for a scalar or a list, and of [key, text] pairs for an object.
const FORMS = {
  scalar: (item) => ({
    schema: item.schema,
    values: item.values().map(({ ours, theirs }) => ({ ours, theirs: [String(theirs)] })),
  }),
  list: (item) => ({
    schema: { type: "array", items: item.schema },
    values: fc.array(item.values(), { minLength: 1, maxLength: 3 }).map((items) => ({
      ours: items.map(({ ours }) => ours),
      theirs: items.map(({ theirs }) => String(theirs)),
    })),
  }),
  // Its keys are its own, since those of two exploded objects would meet.
  object: (item, name) => {
    const stem = `of${name.replace("_", "").toLowerCase()}`;
    const keys = [`${stem}_min`, `${stem}_max`];
    const names = [`${stem}Min`, `${stem}Max`];
    return {
      schema: {
        type: "object",
        properties: Object.fromEntries(keys.map((key) => [key, item.schema])),
      },
      values: fc.array(item.values(), { minLength: 1, maxLength: 2 }).map((items) => ({
        ours: Object.fromEntries(items.map(({ ours }, index) => [names[index], ours])),
        theirs: items.map(({ theirs }, index) => [keys[index], String(theirs)]),
      })),
    };
  },
};

function parameterNamed([name, keys]) {
  const homes = Object.keys(STYLES).flatMap((location) =>
    keys.filter((key) => KEYS[location].test(key)).map((key) => ({ location, key })),
  );
  const forms = fc.constantFrom(...Object.keys(FORMS));
  return fc.tuple(fc.constantFrom(...homes), forms).chain(([{ location, key }, form]) =>
    fc.constantFrom(...(STYLES[location][form] ?? STYLES[location].scalar)).chain((style) =>
      fc.tuple(scalarsFor(location, style), fc.boolean()).map(([item, explode]) => {
        return { name, key, location, form, style, explode, ...FORMS[form](item, name) };
      }),
    ),
  );
}

const parameterLists = fc
  .shuffledSubarray(SPELLINGS, { minLength: 3, maxLength: 8 })
  .chain((spellings) => fc.tuple(...spellings.map(parameterNamed)));

/** One that is not in the path may also be absent, or null. */
function argumentFor({ location, values }) {
  if (location === "path") return values;
  return fc.oneof({ weight: 4, arbitrary: values }, fc.constant({}), fc.constant({ ours: null }));
}

function describeParameters(parameters) {
  const segments = parameters
    .filter(({ location }) => location === "path")
    .map(({ key }) => `/{${key}}`);
  const declared = parameters.map(({ key, location, style, explode, schema }) => {
    return { name: key, in: location, style, explode, schema };
  });
  return {
    paths: { [`/at${segments.join("")}`]: { get: { operationId: "find", parameters: declared } } },
  };
}

/** A path segment or a header, as RFC 6570 expands it. */
function expanded({ key, form, style, explode, theirs }, escape) {
  const prefix = { simple: "", label: ".", matrix: ";" }[style];
  const label = style === "matrix" ? `${escape(key)}=` : "";
  if (!explode) return prefix + label + theirs.flat().map(escape).join(",");
  const parts = theirs.map((it) =>
    form === "object" ? it.map(escape).join("=") : label + escape(it),
  );
  return prefix + parts.join(prefix || ",");
}

/** The names and values in a query or in a `Cookie` header. */
function pairsOf({ key, form, style, explode, theirs }) {
  if (style === "deepObject") return theirs.map(([inner, text]) => [`${key}[${inner}]`, text]);
  if (explode) return form === "object" ? theirs : theirs.map((text) => [key, text]);
  const separator = { form: ",", spaceDelimited: " ", pipeDelimited: "|" }[style];
  return [[key, theirs.flat().join(separator)]];
}

/** Which other characters are percent-encoded makes no difference. */
const tokensOf = (path) => path.split(/([/,;=])/).map(decodeURIComponent);
/** Only the order of the values of one name matters. */
const byName = (pairs) => pairs.toSorted(([a], [b]) => a.localeCompare(b));

function expectSent({ url, headers }, sent) {
  const givenIn = (location) => sent.filter((it) => it.location === location && it.theirs);
  const [path, query] = url.split("?");
  const segments = givenIn("path").map((it) => expanded(it, encodeURIComponent));
  expect(tokensOf(path)).to.deep.equal(tokensOf(["/at", ...segments].join("/")));
  expect(byName([...new URLSearchParams(query)])).to.deep.equal(
    byName(givenIn("query").flatMap(pairsOf)),
  );

  const received = new Map(Object.entries(headers));
  for (const header of sent.filter(({ location }) => location === "header")) {
    const expected = header.theirs && expanded(header, String);
    expect(received.get(header.key.toLowerCase()), header.key).to.equal(expected);
  }
  const cookies = (headers.cookie?.split("; ") ?? []).map((cookie) =>
    cookie.split(/=(.*)/s, 2).map(decodeURIComponent),
  );
  expect(byName(cookies)).to.deep.equal(byName(givenIn("cookie").flatMap(pairsOf)));
}

describe("Generated parameters", () => {
  const folder = useScratchFolder();
  let upstream;
  before(async () => (upstream = await startUpstream()));
  after(() => upstream.close());

  it("are sent under the right name, in their declared style", async () => {
    const cases = parameterLists.chain((parameters) => {
      const calls = fc.array(fc.tuple(...parameters.map(argumentFor)), {
        minLength: 3,
        maxLength: 3,
      });
      return fc.tuple(fc.constant(parameters), calls);
    });

    async function check([parameters, calls], executor) {
      const out = join(folder.path, "out");
      rmSync(out, { recursive: true, force: true });
      const file = saved(describeParameters(parameters), out);
      const ask = await imported(file, { out, baseUrl: upstream.url, executor });
      const { args } = ask.schema.getQueryType().getFields().find;
      const typeOf = (name) => args.find((it) => it.name === name).type;
      const declared = parameters.map(({ name }, index) => `$v${index}: ${typeOf(name)}`);
      const passed = parameters.map(({ name }, index) => `${name}: $v${index}`);

      for (const values of calls) {
        const given = values.flatMap((it, index) => ("ours" in it ? [[`v${index}`, it.ours]] : []));
        const { errors } = await ask(
          `query (${declared}) { find(${passed}) }`,
          Object.fromEntries(given),
        );
        expect(errors?.[0].message).to.equal(undefined, errors?.[0].message);
        expectSent(
          upstream.requests.pop(),
          parameters.map((it, index) => ({ ...it, ...values[index] })),
        );
      }
    }
    const property = fc.asyncProperty(cases, fc.constantFrom(...executors), check);
    await fc.assert(property, { seed: SEED, numRuns: Math.ceil(RUNS / 2), endOnFailure: true });
  }).timeout(30_000 + RUNS * 500);
});
