// For a longer run: FUZZ_RUNS=50000 FUZZ_SEED=2 npx mocha --timeout 0 --grep "any text"
import { readFileSync } from "node:fs";
import { expect } from "chai";
import fc from "fast-check";
import {
  BridgePanicError,
  BridgeRuntimeError,
  BridgeSyntaxError,
  executeBridge,
  parseBridgeDiagnostics,
} from "../../lib/core.js";
import { toDot } from "../../lib/to-dot.js";
import { checkSources } from "../../lib/check/index.js";
import { formatSource } from "../../lib/tooling/format/index.js";
import { bridgeText, executors } from "../support/engine.js";
import { programs } from "../tooling/format-programs.js";

const numRuns = Number(process.env.FUZZ_RUNS ?? 100);
const seed = Number(process.env.FUZZ_SEED ?? 1);

const WORDS = String.raw`bridge tool define const version from with as input output context parent
  memoize alias force undo on error catch throw panic continue break and or not true null Query.q i o t
  x i.a o.a t.in .a __proto__ constructor toString std.audit 0 1.5 1e999 "a" "{i.a}" "{+t:x}" " \ #
  { } ( ) [ ] [] [0] . ?. ... <- = ?? || ? : , + - * / % == < @ /a/{b} é 🌍
  t( t() std.arr.sum( std.str.trim: ,a<- ,a= [].n [i.n] ?.[ .<- {a: message: error.code`.split(
  /\s+/,
);
const word = fc.constantFrom(...WORDS);
const soup = fc
  .array(fc.tuple(word, fc.constantFrom("", " ", " ", "\n")), { maxLength: 30, size: "max" })
  .map((pairs) => pairs.flat().join(""));

const sample = readFileSync(new URL("../fixtures/every-construct.bridge", import.meta.url), "utf8");
const shaping = readFileSync(new URL("../fixtures/shaping.bridge", import.meta.url), "utf8");
const place = fc.noBias(fc.nat(100_000));
const edit = fc.tuple(place, fc.nat(2), fc.oneof(word, place, fc.constant("")));

/** Each edit replaces a few pieces with a word, or with another piece of the same text. */
function mutated(texts, pieceOfText) {
  return fc.tuple(texts, fc.array(edit, { minLength: 1, maxLength: 2 })).map(([text, edits]) => {
    const pieces = text.match(pieceOfText) ?? [""];
    for (const [at, removed, added] of edits) {
      const piece = typeof added === "number" ? pieces[added % pieces.length] : added;
      pieces.splice(at % pieces.length, removed, piece);
    }
    return pieces.join("");
  });
}

const TOKENS = /\w+|\s+|./gs;
const LINES = /.*\n/g;
const texts = {
  "arbitrary characters": fc.oneof(fc.string({ unit: "binary" }), fc.string({ size: "medium" })),
  "token soup": fc.oneof(
    soup,
    soup.map((body) => bridgeText(`with t\n${body}`)),
  ),
  "generated programs": fc.oneof(programs, mutated(programs, TOKENS)),
  "a file with changed tokens": mutated(fc.constant(sample), TOKENS),
  "a file with changed lines": mutated(fc.constant(sample), LINES),
  "a file that shapes data, with changed tokens": mutated(fc.constant(shaping), TOKENS),
  "a file that shapes data, with changed lines": mutated(fc.constant(shaping), LINES),
};

const input = {
  a: { b: [1, null] },
  c: true,
  n: 2,
  name: "Ada",
  rows: [{ n: 1, tags: ["a"] }, {}],
};
const echo = async (given) => given;
const tools = { echo, t: echo, fail: () => Promise.reject(new Error("down")) };

/** Reading through missing data is the one TypeError that a program may cause. */
function expectProgramFailure(error) {
  if (!(error instanceof BridgeRuntimeError || error instanceof BridgePanicError)) throw error;
  const isInternal = [TypeError, RangeError, ReferenceError, SyntaxError].some(
    (type) => error.cause instanceof type,
  );
  if (isInternal) throw error;
}

async function outcomeOf(options) {
  try {
    const { data, errors = [] } = await executeBridge({
      ...options,
      input,
      tools,
      partialSuccess: true,
    });
    errors.forEach(({ error }) => expectProgramFailure(error));
    return { data, errors: errors.map(({ path, error }) => [path, error.message]) };
  } catch (error) {
    expectProgramFailure(error);
    return error.message;
  }
}

function expectLocated({ message, location }, text) {
  const lines = text.split(/\r\n?|\n/);
  expect(message).to.match(/\S/);
  expect(location.startLine).to.be.within(1, location.endLine);
  expect(location.endLine).to.be.at.most(lines.length);
  expect(location.startColumn).to.be.within(1, lines[location.startLine - 1].length + 1);
}

async function expectDocumentOrLocatedError(text) {
  for (const diagnostic of checkSources([{ text }], { tools })) expectLocated(diagnostic, text);
  const { document, diagnostics } = parseBridgeDiagnostics(text);
  for (const diagnostic of diagnostics) expectLocated(diagnostic, text);
  try {
    formatSource({ text });
  } catch (error) {
    if (!(error instanceof BridgeSyntaxError) || diagnostics.length === 0) throw error;
  }
  if (diagnostics.length > 0) return;

  expect(toDot(document)).to.include("digraph");
  for (const operation of Object.keys(document.operations)) {
    const [compiled, interpreted] = await Promise.all(
      executors.map((executor) => outcomeOf({ document, operation, executor })),
    );
    expect(compiled).to.deep.equal(interpreted);
  }
}

describe("any text gives a located error, or a document that runs", () => {
  it("starts from files that have no error", () => {
    for (const text of [sample, shaping]) {
      expect(parseBridgeDiagnostics(text).diagnostics).to.deep.equal([]);
    }
  });

  for (const [name, arbitrary] of Object.entries(texts)) {
    it(name, () =>
      fc.assert(fc.asyncProperty(arbitrary, expectDocumentOrLocatedError), { numRuns, seed }),
    );
  }
});
