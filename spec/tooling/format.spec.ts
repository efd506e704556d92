import { expect } from "chai";
import { BridgeSyntaxError } from "../../lib/core.js";
import { analyze } from "../../lib/parser/index.js";
import { formatSource, formatTree, haveSameMeaning } from "../../lib/tooling/format/index.js";

const format = (text) => formatSource({ filename: "q.bridge", text });
const lines = (...texts) => `${texts.join("\n")}\n`;
const [a, b, c] = ["a", "b", "c"].map((letter) => `i.${letter.repeat(45)}`);

describe("formatSource", () => {
  const statements = {
    "WITH Input AS I": ["with input as I"],
    "With CONTEXT": ["with CONTEXT"],
    "with a. b @ 1.2 MEMOIZE": ["with a.b@1.2 memoize"],
    "ON Error={}FORCE t catch null": ["on error = {}", "force t catch null"],
    "UNDO t<-u(id<-t.id)": ["undo t <- u(id <- t.id)"],
    "undo<-1 undo.a=2 undo undo<-undo": ["undo <- 1", "undo.a = 2", "undo undo <- undo"],
    "ALIAS(a)AS b alias c<-d ...<-e": ["alias (a) as b", "alias c <- d", "... <- e"],
    "o.a<-i.a .b<-i.b": ["o.a <- i.a", ".b <- i.b"],
    "o<-a-1+a -1*- 2": ["o <- a-1 + a - 1 * -2"],
    "with t o<-c?t: i.a:i.b": ["with t", "o <- c ? t:i.a : i.b"],
    "o{.p=/a/{id}}": ["o {", "  .p = /a/{id}", "}"],
    'o=[1.50,1E3,"\\u0041",{"a":[ ],},]': ['o = [1.50, 1E3, "\\u0041", { "a": [] }]'],
    'o<-"{ a+b }"': ['o <- "{ a+b }"'],
    "o<-l []as x{.v<-x??break 1}??[]": ["o <- l[] as x {", "  .v <- x ?? break 1", "} ?? []"],
    "o<-l[]as x,n{.v<-n}": ["o <- l[] as x, n {", "  .v <- n", "}"],
    "o<-t(l[]as x\n,\nn{.v<-n})": ["o <- t(l[] as x, n {", "  .v <- n", "})"],
    "\n\no=1\n\n\n\np=2\n\n": ["o = 1", "", "p = 2"],
    [`o<-${a}+${b}`]: [`o <- ${a}`, `  + ${b}`],
    [`o<-${a}??${b}??${c}`]: [`o <- ${a}`, `  ?? ${b}`, `  ?? ${c}`],
    [`o<-${a}?${b}:${c}`]: [`o <- ${a}`, `  ? ${b}`, `  : ${c}`],
    [`o<-${a}?1:${b}?2:3`]: [`o <- ${a} ? 1`, `  : ${b} ? 2`, "  : 3"],
    [`o<-x?1:${a}${a}?${b}:3`]: ["o <- x ? 1", `  : ${a}${a}`, `    ? ${b}`, "  : 3"],
    "o<-x?t(1):y?2:3": ["o <- x ? t(1) : y ? 2 : 3"],
    [`o<-${a}?t(1):${b}?2:3`]: [`o <- ${a} ? t(1)`, `  : ${b} ? 2`, "  : 3"],
    [`o<-${a}?throw{message:${b}}:y?2:3`]: [
      `o <- ${a}`,
      `  ? throw { message: ${b} }`,
      "  : y",
      "  ? 2",
      "  : 3",
    ],
    [`o<-x?1:${a}?t(${b}):3`]: ["o <- x", "  ? 1", `  : ${a}`, `  ? t(${b})`, "  : 3"],
    [`o=["${a}","${b}"]`]: ["o = [", `  "${a}",`, `  "${b}"`, "]"],
    "o{#why\n.a<-b#one\n#two\n??c\n\n#last\n}": [
      "o { #why",
      "  .a <- b #one",
      "    #two",
      "    ?? c",
      "",
      "  #last",
      "}",
    ],
    "o<-l[]as x{.<-x.id}": ["o <- l[] as x {", "  . <- x.id", "}"],
    "o<-l[ ].a?.[ k+1 ][].b": ["o <- l[].a?.[k + 1][].b"],
    'o<-{a:1,"b":[c,-d,],}??{e:1}': ['o <- { a: 1, "b": [c, -d] } ?? { e: 1 }'],
    "o<-t( a,b.c<-d,p=/e,).f+t( )": ["o <- t(a, b.c <- d, p = /e).f + t()"],
    "o<-a catch throw{message:error.code}||throw  error": [
      "o <- a catch throw { message: error.code } || throw error",
    ],
    [`o<-{a:${a},b:[${b},1]}`]: ["o <- {", `  a: ${a},`, `  b: [${b}, 1]`, "}"],
    [`o<-t(${a},b<-${b}).c??1`]: ["o <- t(", `  ${a},`, `  b <- ${b}`, ").c ?? 1"],
    [`o<-t([${a},${b}])`]: ["o <- t([", `  ${a},`, `  ${b}`, "])"],
    "o<-t(l[]as x{.<-x})": ["o <- t(l[] as x {", "  . <- x", "})"],
    "o<-{a:l[]as x{.<-x},b:1}": ["o <- {", "  a: l[] as x {", "    . <- x", "  },", "  b: 1", "}"],
    "o<-t(a,#one\nb=1,#two\n)": ["o <- t(", "  a, #one", "  b = 1 #two", ")"],
    "o=[1#one\n,2,#two\n]": ["o = [", "  1, #one", "  2 #two", "]"],
  };
  for (const [written, expected] of Object.entries(statements)) {
    it(`lays out ${JSON.stringify(written)}`, () => {
      const indented = expected.map((line) => line && `  ${line}`);
      expect(format(`define d{${written}}`)).to.equal(lines("define d {", ...indented, "}"));
    });
  }

  it("fills a line up to 100 columns", () => {
    const constant = (length) => `const a = ["${"x".repeat(length - 14)}"]\n`;
    expect(format(constant(100))).to.equal(constant(100));
    expect(format(constant(101))).to.match(/^const a = \[\n/);
  });

  it("sets blocks with a body apart, along with their comments", () => {
    expect(format("VERSION 1.5 const a=1 const b=2 #b\n#d\ndefine d{}\n#end")).to.equal(
      lines("version 1.5", "", "const a = 1", "const b = 2 #b", "", "#d", "define d {}", "#end"),
    );
  });

  it("leaves an empty file empty", () => {
    expect(format(" \n\n")).to.equal("");
  });

  it("keeps a byte-order mark and the first line's CRLF", () => {
    expect(format("\uFEFFconst a=1\r\nconst b=2\n")).to.equal(
      "\uFEFFconst a = 1\r\nconst b = 2\r\n",
    );
  });

  it("throws a syntax error with its place", () => {
    expect(() => format("\nconst a = 'x'")).to.throw(BridgeSyntaxError, "q.bridge:2:11");
  });
});

describe("formatTree", () => {
  const span = { source: 0, start: 0, end: 0 };
  const path = (text, ...keys) => {
    const steps = keys.map((key) => ({ span, bracketed: false, safe: false, key }));
    return { span, steps, head: text && { text, span }, kind: "path" };
  };
  const wire = (target, value) => ({ kind: "wire", operator: "<-", target, value, span });
  const treeOf = (value) => {
    const body = { statements: [wire(path("o"), value)], span };
    return { blocks: [{ kind: "define", name: { text: "d", span }, body, span }] };
  };

  it("prints a tree that no text stands behind", () => {
    const entries = [
      ["id", path("i", "id")],
      ["a b", { kind: "literal", value: { c: "{d}" }, span }],
    ];
    const wires = [wire(path(undefined, "body"), { kind: "object", entries, span })];
    expect(formatTree(treeOf({ kind: "call", handle: path("api"), wires, span }))).to.equal(
      lines("define d {", '  o <- api(body <- { id: i.id, "a b": { c: "\\{d}" } })', "}"),
    );
  });

  it("refuses a tree whose text would mean something else", () => {
    expect(() => formatTree(treeOf(path("i", "a + b")))).to.throw("without changing its meaning");
  });
});

describe("the formatter's guard", () => {
  const same = (...texts) => {
    const { files } = analyze(texts.map((text) => ({ text })));
    return haveSameMeaning(files[0], files[1]);
  };

  it("ignores layout", () => {
    expect(same("DEFINE d{with INPUT as i}#x ", "define d { with input as i } #x")).to.equal(true);
  });

  for (const pair of [
    ["define d { o <- a - 1 }", "define d { o <- a-1 }"],
    ["define d { with t o <- c ? t:a : b }", "define d { with t o <- c ? t : a:b }"],
    ['const a = { "span": 1 }', 'const a = { "span": 2 }'],
    ["const a = 1 # why", "const a = 1"],
  ]) {
    it(`tells ${pair.join(" from ")}`, () => expect(same(...pair)).to.equal(false));
  }
});
