import { fails, same, toolsOf } from "./support.js";

const { parameter, cookies } = toolsOf("str");

describe("std.str.parameter", () => {
  const values = ["a/b", ["c", null, "d,e"], { f: 1, g: null, h: false }];

  for (const [style, explode, ...texts] of [
    ["simple", false, "a%2Fb", "c,d%2Ce", "f,1,h,false"],
    ["simple", true, "a%2Fb", "c,d%2Ce", "f=1,h=false"],
    ["label", false, ".a%2Fb", ".c,d%2Ce", ".f,1,h,false"],
    ["label", true, ".a%2Fb", ".c.d%2Ce", ".f=1.h=false"],
    ["matrix", false, ";n=a%2Fb", ";n=c,d%2Ce", ";n=f,1,h,false"],
    ["matrix", true, ";n=a%2Fb", ";n=c;n=d%2Ce", ";f=1;h=false"],
    ["header", false, "a/b", "c,d,e", "f,1,h,false"],
  ]) {
    it(`writes the ${style} style${explode ? ", exploded" : ""}`, () => {
      same(
        values.map((value) => parameter(value, { style, explode, name: "n" })),
        texts,
      );
    });
  }

  it("gives null for nothing, and refuses what it cannot write", () => {
    same(parameter(undefined), null);
    fails(() => parameter([{ a: 1 }]), "each part of in");
    fails(() => parameter("a", { style: "form" }), "expects style to be");
    fails(() => parameter("a", { style: "matrix" }), "name");
    fails(() => parameter(["\ud800"]), "each part of in to be Unicode text");
    fails(() => parameter("a", { style: "matrix", name: "\ud800" }), "name to be Unicode text");
  });
});

describe("std.str.cookies", () => {
  it("joins the cookies that have a value", () => {
    same(cookies({ a: 0, b: null, c: ["d", "e"] }), "a=0; c=d,e");
    same(cookies({ a: null }), null);
  });

  it("lets no name or value add a cookie or a header", () => {
    same(cookies({ "a=b;": "c; d=%\r\né" }), "a%3Db%3B=c%3B%20d=%25%0D%0A%C3%A9");
    fails(() => cookies({ "": "a" }), "cannot send a cookie named");
    fails(() => cookies({ a: "\ud800" }), "each part of in to be Unicode text");
    fails(() => cookies({ "\ud800": "a" }), "each key of in to be Unicode text");
  });
});
