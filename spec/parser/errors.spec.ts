import { expect } from "chai";
import { BridgeSyntaxError } from "../../lib/base/errors.js";
import { parseBridge, parseSources } from "../../lib/parser/index.js";
import { bridge as dedent } from "../../lib/parser/text.js";
import { inBridge, problemsIn } from "./support.js";

function messageOf(parse) {
  try {
    parse();
  } catch (error) {
    expect(error).to.be.instanceOf(BridgeSyntaxError);
    return error.message;
  }
  expect.fail("The text was accepted");
}

const errorIn = (text) => messageOf(() => parseBridge(text, { filename: "q.bridge" }));

describe("a rendered error", () => {
  it("gives the cause, the place, the line with carets, and the fix", () => {
    expect(errorIn(inBridge("o.a = i.a"))).to.equal(dedent`
      Only a constant can follow "="
       --> q.bridge:5:9
        |
      5 |   o.a = i.a
        |         ^
        = Use "<-" to read from a handle, or put text in quotes.
    `);
  });

  it("suggests an alias for a step after parentheses", () => {
    expect(errorIn(inBridge("o.a <- (i.a ?? []).length"))).to.equal(dedent`
      A step cannot follow parentheses
       --> q.bridge:5:21
        |
      5 |   o.a <- (i.a ?? []).length
        |                     ^
        = Name the value first, with "alias name <- …", and put the step after that name.
    `);
  });

  for (const source of ['{ P: "PAID" }[i.k]', "[1, 2][0]", '"text"?.length', "api([i.a][].b)"]) {
    it(`tells once of the step in ${source}`, () => {
      const messages = problemsIn(inBridge(`o.a <- ${source}`)).map(({ message }) => message);
      expect(messages).to.deep.equal(["A step cannot follow a literal"]);
    });
  }

  it("does not take a target or a loop that touches a value for a step", () => {
    const text = inBridge(
      'o { .a <- (i.a).b.c <- "x"["d e"] = 1 .f <- [1].g { .h <- [2][] as n { . <- n } } }',
    );
    expect(problemsIn(text)).to.deep.equal([]);
  });

  it("points into a placeholder, past escapes", () => {
    expect(errorIn(inBridge(String.raw`o.a <- "\"{apii.name}"`))).to.equal(
      [
        'Undeclared handle "apii"',
        " --> q.bridge:5:14",
        "  |",
        String.raw`5 |   o.a <- "\"{apii.name}"`,
        "  |              ^^^^",
        '  = Did you mean "api"? Otherwise add `with apii`.',
      ].join("\n"),
    );
  });

  it("shows the path around a cycle", () => {
    expect(errorIn(inBridge("with geo", "api.at <- geo.at", "geo.id <- api.id"))).to.equal(dedent`
      Circular dependency detected: api.at -> geo -> geo.id -> api -> api.at
       --> q.bridge:6:3
        |
      6 |   api.at <- geo.at
        |   ^^^^^^^^^^^^^^^^
        = Each of these needs the next one's value first.
    `);
  });

  it("shows each problem under the name of its own file", () => {
    const sources = [
      { filename: "a.bridge", text: "const limit = 1\nconts b = 2" },
      { filename: "b.bridge", text: "const limit = 2" },
    ];
    expect(messageOf(() => parseSources(sources))).to.equal(dedent`
      Expected "bridge", "tool", "define" or "const", found "conts"
       --> a.bridge:2:1
        |
      2 | conts b = 2
        | ^^^^^
        = Did you mean "const"?

      Duplicate const "limit"
       --> b.bridge:1:7
        |
      1 | const limit = 2
        |       ^^^^^
        = That name is already defined at a.bridge:1:7.
    `);
  });

  it("is the same with a byte-order mark, CRLF or CR", () => {
    const text = inBridge("o.a <- 'x'");
    for (const lineBreak of ["\r\n", "\r"]) {
      expect(errorIn(`\uFEFF${text.replaceAll("\n", lineBreak)}`)).to.equal(errorIn(text));
    }
  });

  it("keeps carets under their text after tabs", () => {
    expect(errorIn("const\ta =\t'x'")).to.include("1 | const\ta =\t'x'\n  |      \t   \t^^^\n");
  });
});

describe("a newcomer's mistake", () => {
  // The statement, the text that the carets are under, and what is said of it.
  const statements = [
    ["i.a -> o.a", "->", 'A wire points left: "target <- source"'],
    ["o.a: i.a", ":", 'A wire is "target <- source"'],
    ["o.a <- i.a;", ";", "need no separator"],
    ["o.a <- i.a,", ",", "need no separator"],
    ["o.a <- i.a // it's {", "// it's {", 'A comment starts with "#"'],
    ["/* two\nlines */", "/* two\nlines */", 'A comment starts with "#"'],
    ["o.a <- “x”", "“x”", "curly quote"],
    ['o.a <- "x', '"x', "Add the closing quote"],
    ["o.a <- i.a === 1", "===", 'Write "=="'],
    ["o.a <- i.a = 1", "=", 'To compare, write "=="'],
    ["o.a <- i.a && i.b", "&&", 'Write "and"'],
    ["o.a <- api (i.a)", "(", "touches the name"],
    ["o.a <- undefined", "undefined", "Write null"],
    ["o.a <- env.URL", "env", "context.env.URL"],
    ["o.a <- ctx.a", "ctx", "add `with context as ctx`"],
    ["o.a <-", "<-", 'Expected a value after "<-"'],
    ["o.a <- i.a ? 1", "1", 'Expected ":" after "1"'],
    ["o.a <- (i.a + 2", "2", 'Expected ")" after "2"'],
    ['o.a = { "b": i.a }', "i", 'use "<-" and not "="'],
    ["o[i.n] <- 1", "[", "std.obj.fromEntries"],
    ["o.a <- i.list as x { .a <- x }", "as", "list[] as item"],
    ["o.a <- i.list[] as x { name <- x }", "name", "start with a dot: .name"],
    ["o.a <- i.list[] as x { o.b <- x }", "o.b", "write .field"],
    ["o.a <- i.a ?? continue", "continue", "only be used inside a loop"],
    ["i.a <- api.a", "i.a", "read-only"],
    ["with geo g", "g", '"with geo as g"'],
    ["with geo memoise", "memoise", 'Did you mean "memoize"?'],
    ["with geo as", "as", "Expected a name for the handle"],
    ["let a = i.a", "let", "alias name <- source"],
    ["if i.a { o.a <- 1 }", "if", "test ? a : b"],
    ["const a = 1", "const", "Move it to the top level"],
  ];
  const files = [
    ["bridge Query.q(id) {}", "(", "with input as i"],
    ["bridge Query.q\n  with input as i", "q", 'Expected "{" after "q"'],
    ["bridge user {}", "user", "Query.user"],
    ["bridge Query.q {\n}\n  o.a = 1\n}", "o", 'a "}" too many'],
    ["tool api { .a = 1 }", "{", "tool api from std.httpCall"],
    ['tool api from fn { baseUrl = "x" }', "baseUrl", "start with a dot: .baseUrl"],
    ["version 2.0", "2.0", "Use 1.0 to 1.5"],
  ];

  function itExplains(name, text, culprit, advice) {
    it(`explains ${JSON.stringify(name)}`, () => {
      const problems = problemsIn(text);
      expect(problems.map((problem) => problem.culprit)).to.deep.equal([culprit]);
      expect(errorIn(text)).to.include(advice);
    });
  }
  for (const [text, ...expected] of statements) itExplains(text, inBridge(text), ...expected);
  for (const [text, ...expected] of files) itExplains(text, text, ...expected);
});

describe("a cycle's path", () => {
  const cycles = {
    "a -> b -> a": inBridge("alias a <- b", "alias b <- a"),
    "api.x -> api -> api.x": inBridge("api.x <- api.y"),
    "o.a -> o.b -> o.a": inBridge("o.a <- o.b", "o.b <- i.b ?? o.a"),
    "d -> e -> d": "define d { with e }\ndefine e { with d }",
    "t -> u -> t": "tool t from u\ntool u from t",
  };
  for (const [path, text] of Object.entries(cycles)) {
    it(`reads ${path}`, () => {
      expect(problemsIn(text).map(({ message }) => message)).to.deep.equal([
        `Circular dependency detected: ${path}`,
      ]);
    });
  }
});
