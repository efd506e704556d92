import { describeCases } from "../support/cases.js";

const tiny = "bridge Query.q {\n with output as o\n o.a = 1\n}\n";
const runs = (text) => ({ text, data: { a: 1 } });

describeCases("files: versions", {
  "no header": runs(tiny),
  "version 1.0": runs(`version 1.0\n${tiny}`),
  "version 1.5 after a comment": runs(`# notes\n\nversion 1.5\n${tiny}`),
  "another major version": { text: `version 2.0\n${tiny}`, refused: /version/i },
  "a later minor version": { text: `version 1.6\n${tiny}`, refused: /version/i },
  "1.10 is later than 1.5": { text: `version 1.10\n${tiny}`, refused: /version/i },
  "a header after a block": { text: `${tiny}version 1.5`, refused: /version/i },
});

describeCases("files: blocks", {
  "forward references": {
    text: `bridge Query.q with d
      define d { with t  with output as o  o.v <- t.v }
      tool t from base { with const  .v <- const.one }
      tool base from echo
      const one = 1`,
    data: { v: 1 },
  },
  "the same bridge twice": { text: tiny + tiny, refused: /Query\.q/ },
  "the same tool twice": { text: "tool geo from echo\ntool geo from fail", refused: /geo/ },
  "the same const twice": { text: "const limit = 1\nconst limit = 2", refused: /limit/ },
  "the same define twice": { text: "define card { }\ndefine card { }", refused: /card/ },
  "a tool and a define with one name": {
    text: "tool card from echo\ndefine card { }",
    refused: /card/,
  },
  "one field name on two types": runs(tiny + tiny.replace("Query", "Mutation").replace("1", "2")),
  "a block that is never closed": {
    text: "bridge Query.q {\n with output as o",
    refused: /}|clos/,
  },
  "an unknown kind of block": { text: "brigde Query.q { }", refused: /bridge/ },
});

describeCases("files: whitespace and comments", {
  "a byte-order mark and CRLF": runs(`\uFEFFversion 1.5\n${tiny}`.replaceAll("\n", "\r\n")),
  "CR alone ends a comment": runs(`# notes\n${tiny}`.replaceAll("\n", "\r")),
  tabs: runs(tiny.replaceAll(" ", "\t")),
  "no-break spaces": runs(`version 1.5\n${tiny}`.replaceAll(" ", "\u00A0")),
  "a file on one line": runs(`version 1.5 ${tiny}`.replaceAll("\n", " ")),
  "a word on each line": runs(tiny.replaceAll(" ", "\n")),
  "a comment at the very end": runs(`${tiny}# no line break follows`),
  "comments inside an expression": { body: 'o.a <- i.x # "first"\n # }\n ?? 1', data: { a: 1 } },
  "comments inside JSON": { body: "o.a = [1, # one\n 2]", data: { a: [1, 2] } },
  "# in a string is text": { body: 'o.a = "#1"\n o.b <- "#2"', data: { a: "#1", b: "#2" } },
  "a dot after a space starts a new wire": {
    body: "o { .a <- i.u .b <- i.u.b }",
    input: { u: { b: 1 } },
    data: { a: { b: 1 }, b: 1 },
  },
  "a dot after a line break starts a new wire": {
    body: "o { .a = 1\n.b = GET\n.c = 2 }",
    data: { a: 1, b: "GET", c: 2 },
  },
  "operators need no spaces": { body: "o.a<-i.x*2>=4?1:0", input: { x: 2 }, data: { a: 1 } },
  "curly double quotes are named": { body: "o.a = \u201Cx\u201D", refused: /quote/i },
  "curly single quotes are named": { body: "o.a <- \u2018x\u2019", refused: /quote/i },
});

describeCases("files: names", {
  "keywords after a dot": {
    body: "o.from <- i.from\n o.alias <- i.force\n o.break <- i.catch\n o { .with <- i.not .null <- i.true }",
    input: { from: 1, force: 2, catch: 3, not: 4, true: 5 },
    data: { from: 1, alias: 2, break: 3, with: 4, null: 5 },
  },
  "hyphens, accents and quoted keys": {
    body: 'o.User-Agent <- i.größe\n o["a b"] <- i["@odata.count"]',
    input: { größe: 1, "@odata.count": 2 },
    data: { "User-Agent": 1, "a b": 2 },
  },
  "any script, and a leading underscore": {
    body: "alias 名前 <- i._имя2\n o.όνομα <- 名前",
    input: { _имя2: 1 },
    data: { όνομα: 1 },
  },
  "a-1 is a name, a - 1 and a -1 subtract": {
    body: "o.x <- i.a-1\n o.y <- i.a - 1\n o.z <- i.a -1",
    input: { a: 5, "a-1": "name" },
    data: { x: "name", y: 4, z: 4 },
  },
  "names that begin with a keyword": {
    body: "alias notes <- 1\n alias order <- 2\n alias nullable <- 3\n o.a <- notes + order + nullable",
    data: { a: 6 },
  },
  "names that JavaScript reserves": {
    body: "with echo as class\n alias this <- class.v\n class.v = 1\n o.toString <- this",
    data: { toString: 1 },
  },
  "names that Object.prototype has": {
    blocks: "tool valueOf from echo { .v = 1 }",
    body: "with valueOf as hasOwnProperty\n o.a <- hasOwnProperty.v",
    data: { a: 1 },
  },
  "block and handle keywords in any letter case": runs(
    `CONST one = 1
     Tool t From echo { With Const As c  .v <- c.one }
     DEFINE d { WITH t  WITH OUTPUT AS o  o.a <- t.v }
     Bridge Query.q { With d  With Input As i  With Output As o  o <- d }`,
  ),
  "handles are case-sensitive": { body: "o.a <- I.x", refused: /\bI\b/ },
});
