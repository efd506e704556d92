import { readFileSync } from "node:fs";
import { expect } from "chai";
import { isUtility, std } from "../../lib/std/index.js";
import { listTools } from "../../lib/tooling/lsp/tool-list.js";
import { STD_CATALOG } from "../../lib/check/std-catalog.js";
import { onBothExecutors, rejection } from "../support/engine.js";

const tools = new Map(
  listTools({ std }).map(({ path }) => [
    path.join("."),
    path.reduce((at, key) => at[key], { std }),
  ]),
);
const namesWhere = (test) => [...tools.keys()].filter((name) => test(tools.get(name), name));

const { toUpperCase, toLowerCase, trim, length } = std.str;
const { filter, find, first, toArray } = std.arr;
const lenient = [toUpperCase, toLowerCase, trim, length, filter, find, first, toArray, std.audit];
const withoutIn = [std.httpCall, std.date.now, std.response];
const strict = namesWhere((tool) => ![...lenient, ...withoutIn].includes(tool));

describe("every standard tool", () => {
  it("but httpCall is a sync utility", () => {
    expect(namesWhere((tool) => !tool.bridge.sync)).to.deep.equal(["std.httpCall"]);
    expect(namesWhere((tool) => !isUtility(tool))).to.deep.equal(["std.httpCall"]);
  });

  it("takes plain text, unless it can hand that text on to a URL", () => {
    const passing = namesWhere((tool) => tool.bridge.isPure && !tool.bridge.takesPlainText);
    expect(passing.filter((name) => strict.includes(name))).to.have.members([
      "std.str.replace",
      "std.str.slice",
      "std.arr.join",
    ]);
    expect(passing.map((name) => tools.get(name))).to.include.members(lenient.slice(0, 4));
  });

  it("is in the catalog, and in the manual", () => {
    expect([...STD_CATALOG.keys()]).to.have.members([...tools.keys()]);
    const manual = readFileSync(new URL("../../docs/std.md", import.meta.url), "utf8");
    const isMentioned = (name) => new RegExp(`[\`.]${name.split(".").at(-1)}\``).test(manual);
    expect(namesWhere((_, name) => !isMentioned(name))).to.deep.equal([]);
  });

  const samples = { arr: [1], str: "YQ==", num: "1", obj: { a: 1 }, json: "1", date: 1 };
  const others = {
    value: "a",
    search: "a",
    replacement: "b",
    keys: ["a"],
    style: "matrix",
    name: "a",
    shape: "A",
    shapes: { A: {} },
  };
  const ownSamples = { "std.obj.fromEntries": [], "std.str.cookies": samples.obj };
  const isResult = {
    number: (result) => typeof result === "number",
    bigint: (result) => typeof result === "bigint",
    text: (result) => typeof result === "string",
    boolean: (result) => typeof result === "boolean",
    list: Array.isArray,
    "list of text": (result) => typeof result[0] === "string",
    "list of entries": (result) => "key" in result[0] && "value" in result[0],
    "the list given": (result) => result[0] === samples.arr[0],
    object: (result) => result.constructor === Object,
    unknown: (result) => result !== undefined,
  };

  for (const name of strict) {
    it(`${name} reads the inputs and gives the result that the catalog says`, () => {
      const sample = ownSamples[name] ?? samples[name.split(".")[1]];
      const read = new Set();
      const get = (input, key) => read.add(key) && input[key];
      const result = tools.get(name)(new Proxy({ in: sample, ...others }, { get }));
      const entry = STD_CATALOG.get(name);
      expect([...read]).to.have.members(Object.keys(entry.inputs));
      expect(result).to.satisfy(isResult[entry.result]);
    });
  }
});

onBothExecutors("a standard tool in a bridge", (run) => {
  const call = (name, input, options) =>
    run(`with ${name} as t\n t.in <- i.v\n o.v <- t`, { input, ...options });

  // An absent body must stay absent.
  it("std.obj.encode gives nothing for nothing", async () => {
    expect((await call("std.obj.encode", {})).data.v).to.equal(undefined);
    expect((await call("std.obj.encode", { v: null })).data).to.deep.equal({ v: null });
  });

  for (const name of strict.filter((other) => other !== "std.obj.encode")) {
    it(`${name} gives null for nothing`, async () => {
      expect((await call(name, {})).data).to.deep.equal({ v: null });
      expect((await call(name, { v: null })).data).to.deep.equal({ v: null });
    });
  }

  const takeScalars = [
    "std.json.stringify",
    "std.str.parameter",
    "std.obj.decode",
    "std.obj.encode",
  ];
  for (const name of strict.filter((other) => !takeScalars.includes(other))) {
    it(`${name} names a wrong type`, async () => {
      const { message } = await rejection(call(name, { v: false }));
      expect(message).to.include(`${name} expects in to be`).and.include("but got a boolean");
    });
  }

  it("gives way to a user's tool of the same short name", async () => {
    const input = { v: [2, 1] };
    const mine = { tools: { arr: { sort: () => "mine" } } };
    expect((await call("arr.sort", input, mine)).data).to.deep.equal({ v: "mine" });
    expect((await call("std.arr.sort", input, mine)).data).to.deep.equal({ v: [1, 2] });
    expect((await call("arr.sum", input, mine)).data).to.deep.equal({ v: 3 });
  });
});
