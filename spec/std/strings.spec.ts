import fc from "fast-check";
import { fails, same, seeded, toolsOf } from "./support.js";

const str = toolsOf("str");

describe("std.str", () => {
  it("slice counts from either end", () => {
    same([str.slice("abcd", { start: 1, end: -1 }), str.slice("")], ["bc", ""]);
    fails(() => str.slice("a", { start: "x" }), "std.str.slice expects start to be a number");
  });

  it("cuts no character in two", () => {
    same(str.slice("Hi 😀!", { end: 4 }), "Hi 😀");
    same(str.length("😀a\ud83d"), 3);
    same(str.slice("😀a😀", { start: -1 }), "😀");
    same(str.slice("😀a😀", { start: 1, end: 2 }), "a");
    fails(() => str.split("😀", { separator: "\ud83d" }), "half of a surrogate pair");
    fails(() => str.replace("😀", { search: "\ud83d", replacement: "" }), "half of a surrogate");
  });

  it("contains, startsWith and endsWith look for text", () => {
    const found = (name) => ["a", "b", "c", ".", ""].filter((value) => str[name]("abc", { value }));
    same(found("contains"), ["a", "b", "c", ""]);
    same(found("startsWith"), ["a", ""]);
    same(found("endsWith"), ["c", ""]);
    for (const name of ["contains", "startsWith", "endsWith"]) {
      fails(
        () => str[name]("undefined"),
        `${name} expects value to be a string, but got undefined`,
      );
    }
  });

  it("split gives no parts for no text, and whole characters for no separator", () => {
    same(str.split("a,,b"), ["a", "", "b"]);
    same(str.split(""), []);
    same(str.split("a😀", { separator: "" }), ["a", "😀"]);
    fails(() => str.split("a", { separator: [] }), "separator to be a string, but got an array");
  });

  it("replace takes plain text, and replaces every occurrence", () => {
    same(str.replace("a.b.", { search: ".", replacement: "$&$$" }), "a$&$$b$&$$");
    same(str.replace("", { search: "a", replacement: "" }), "");
    fails(() => str.replace("a", { search: "a" }), "replacement to be a string, but got undefined");
    fails(() => str.replace("a", { search: "", replacement: "b" }), "got an empty string");
  });

  it("base64 is that of UTF-8, in both directions", () => {
    const property = fc.property(fc.string({ unit: "binary" }), (text) => {
      same(str.toBase64(text), Buffer.from(text).toString("base64"));
      same(str.fromBase64(str.toBase64(text)), text);
    });
    fc.assert(property, { ...seeded, examples: [[""], ["\uFEFFa"], ["é".repeat(200_000)]] });
    same(str.fromBase64("w6k"), "é");
  });

  it("base64 refuses what it would garble", () => {
    for (const text of ["a", "a$b=", "YQ==YQ=="]) {
      fails(() => str.fromBase64(text), "std.str.fromBase64 expects in to be base64,");
    }
    fails(() => str.fromBase64("/w=="), "base64 of UTF-8 text");
    fails(() => str.toBase64("\uD83D"), "half of a surrogate pair");
  });
});
