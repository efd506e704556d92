import { expect } from "chai";
import { snapshot } from "../../lib/telemetry/snapshot.js";

const REDACTED = "[redacted]";

describe("the copy of a value in a trace", () => {
  for (const name of [
    "authorization",
    "cookie",
    "set-cookie",
    "x-api-key",
    "X-Token",
    "x-secret",
  ]) {
    it(`redacts the header ${name} in an object, pairs, a Map and Headers`, () => {
      const pairs = [
        [name, "hunter2"],
        ["accept", "text/plain"],
      ];
      for (const headers of [
        Object.fromEntries(pairs),
        pairs,
        new Map(pairs),
        new Headers(pairs),
      ]) {
        const json = JSON.stringify(snapshot([{ request: { headers } }]));
        expect(json).to.include(REDACTED).and.include("text/plain").and.not.include("hunter2");
      }
    });
  }

  it("redacts credential fields and URL passwords, and keeps look-alikes", () => {
    const kept = { sortKey: "a", nextToken: "b", mail: "ada@example.com" };
    const url = "https://ada:hunter2@example.com/";
    expect(snapshot({ ...kept, password: "p", api_key: "k", url })).to.deep.equal({
      ...kept,
      password: REDACTED,
      api_key: REDACTED,
      url: `https://${REDACTED}@example.com/`,
    });
  });

  it("hides a URL's password that straddles the cut", () => {
    const text = `${" ".repeat(8192 - 19)}https://ada:hunter2-and-more@example.com/`;
    expect(snapshot(text)).not.to.include("hunter2");
  });

  it("cuts long text, lists and objects, and says how much is missing", () => {
    expect(snapshot("x".repeat(8200))).to.equal(`${"x".repeat(8192)}[cut: 8 more characters]`);
    const list = snapshot(Array(100_000).fill("item"));
    expect(list.at(-1)).to.equal(`[cut: ${100_001 - list.length} more items]`);
    const object = snapshot({ ...Array(100_000).fill("item") });
    expect(object["[cut]"]).to.equal(`${100_001 - Object.keys(object).length} more fields`);
    for (const copy of [list, object]) expect(JSON.stringify(copy).length).to.be.below(100_000);
  });

  it("cuts deep nesting", () => {
    let value = [];
    for (let depth = 0; depth < 50_000; depth++) value = [value];
    expect(JSON.stringify(snapshot(value))).to.equal(`${"[".repeat(32)}"[cut]"${"]".repeat(32)}`);
  });

  it("makes every value fit for JSON", () => {
    const value = {
      big: 1n,
      fn() {},
      bytes: new Uint8Array(3),
      buffer: new ArrayBuffer(2),
      set: new Set([1]),
    };
    value.self = value;
    expect(snapshot(value)).to.deep.equal({
      big: "1",
      fn: "[function]",
      bytes: "[3 bytes]",
      buffer: "[2 bytes]",
      set: [1],
      self: "[circular]",
    });
  });

  it("survives a getter that throws", () => {
    const value = {
      get v() {
        throw new Error("no");
      },
    };
    expect(snapshot(value)).to.equal("[unreadable]");
  });
});
