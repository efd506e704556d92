import { expect } from "chai";
import { buildSchema } from "graphql";
import { checkSources } from "../../lib/check/index.js";
import { createHttpCall, executeBridge, parseBridge } from "../../lib/core.js";

const toolWith = (bridge) => Object.assign(() => ({ id: 1, ok: true }), { bridge });
const tools = {
  plain: toolWith(undefined),
  save: toolWith({ write: true }),
  load: toolWith({ write: false }),
  quick: toolWith({ sync: true }),
  ownHttp: createHttpCall(),
};

const BLOCKS = `tool shop from std.httpCall { .baseUrl = "https://shop.example" }
  tool post from shop { .method = POST }
  tool worded from post { on error <- error.body ?? throw "Failed" }
  tool api from shop { with post  .headers.authorization <- post.token }
  define saving { with plain  with output as o  o.id <- plain  o.name = a }
  const safe = "GET"`;
const textOf = (body, operation = "Mutation.m") =>
  `${BLOCKS}\nbridge ${operation} { with input as i  with output as o  o.given <- i.id\n${body} }`;
const find = (body, options, operation) =>
  checkSources([{ text: textOf(body, operation) }], options);
const codesOf = (...args) => find(...args).map(({ code }) => code);

/** Rows of a body, and the codes of all that is found in it. */
function itFinds(rows) {
  for (const [body, ...codes] of rows) {
    it(`${codes.length > 0 ? "finds" : "accepts"}: ${body}`, () => {
      expect(codesOf(body, { tools, ignore: ["n-plus-one"] })).to.deep.equal(codes);
    });
  }
}

describe("check: unread-write", () => {
  itFinds([
    ["with post post.id <- i.id", "unread-write"],
    ["with plain plain.id <- i.id", "unread-write"],
    ["with save alias a <- save(id <- i.id)", "unread-write"],
    ["with shop shop.method <- i.method", "unread-write"],
    ["with std.httpCall as h h <- i h.method <- i.method", "unread-write"],
    ["with std.httpCall as h h <- i", "unused-handle"],
    ["with save with post undo save <- post(id = 1)", "unread-write"],
    ["with shop shop <- i", "unused-handle"],
    ["with shop shop.method = head", "unused-handle"],
    ["with shop with const shop.method <- const.safe", "unused-handle"],
    ["with ownHttp ownHttp.path = /a", "unused-handle"],
    ["with load load.id = 1", "unused-handle"],
    ["with post o.name <- post.name"],
    ["with post force post"],
    ["with post force post catch null"],
    ["with post o.name <- i.name ?? post.name"],
    ["with worded o.id <- worded.id"],
    ["with api o.name <- api.name"],
    ["with saving o.name <- saving.name"],
  ]);

  it("is an error, unless it is a guess about a tool that is not known", () => {
    const severityOf = (...args) => find(...args).map(({ severity }) => severity);
    expect(severityOf("with plain plain.id = 1", { tools })).to.deep.equal(["error"]);
    expect(severityOf("with plain plain.id = 1")).to.deep.equal(["warning"]);
    expect(severityOf("with post post.id = 1")).to.deep.equal(["error"]);
  });

  it("is about mutations, whatever their type is called, and bridges with an undo", () => {
    const body = "with post post.id = 1";
    const schema = buildSchema(
      "schema { mutation: Do } type Do { m(id: ID): R } type R { given: ID }",
    );
    const undoing = `${body} with save force save undo save <- save(id = 1)`;
    expect(codesOf(body, {}, "Query.q")).to.deep.equal(["unused-handle"]);
    expect(codesOf(body, { schema }, "Do.m")).to.deep.equal(["unread-write"]);
    expect(codesOf(undoing, { tools }, "Query.q")).to.deep.equal(["unread-write"]);
  });

  it("says what the engine says", async () => {
    const body = "with plain plain.id = 1";
    const [{ message, hint }] = find(body, { tools });
    const document = parseBridge(textOf(body));
    const error = await executeBridge({ document, operation: "Mutation.m", tools }).catch(
      (it) => it,
    );
    expect(error.message).to.include(`${message}. ${hint}`);
  });

  it("only warns of a comment that switches off the former unforced-write", () => {
    expect(codesOf("# bridgeflow-ignore unforced-write: it reads\n o.a = 1")).to.deep.equal([
      "unknown-check",
    ]);
  });
});

describe("check: guessed-write", () => {
  itFinds([
    ["with plain o.id <- plain.id", "guessed-write"],
    ["with plain o.id <- plain:i.id", "guessed-write"],
    ["with plain o.id <- i.id ?? plain.id", "guessed-write"],
    ["with saving o.id <- saving.id", "guessed-write"],
    ["o.rows <- i.list[] as x { with plain plain.v <- x .id <- plain }", "guessed-write"],
    ["o.rows <- i.list[] as x { with plain plain.v <- x force plain .id <- plain }"],
    ["with plain o.id <- plain.id force plain"],
    ["with plain alias a <- plain:i.id force a o.id <- a"],
    ["with plain with save save.id <- plain.id o.id <- save.id"],
    ["with plain with save o.id <- plain.ok ? save.id : null"],
    ["with plain with save o.rows <- plain.list[] as x { .id <- save(id = 1) }"],
    ["with save with load with quick o.a <- save.id o.b <- load.id o.c <- quick.id"],
    ["with std.audit as log o.a <- log:i.id"],
  ]);

  it("needs a known tool, and a mutation with fields to leave out", () => {
    const body = "with plain o.id <- plain.id";
    const schema = buildSchema(
      "scalar JSON type Query { q: ID } type Mutation { m(id: ID): JSON }",
    );
    expect(find(body, { tools })[0].hint).to.match(/write: true.*write: false/);
    expect(codesOf(body)).to.be.empty;
    expect(codesOf(body, { tools }, "Query.q")).to.be.empty;
    expect(codesOf(body, { tools, schema })).to.be.empty;
  });
});

describe("check: late-check", () => {
  const allowed = 'with save with post alias allowed <- post.ok || throw "No"';
  const inLoop = "o.rows <- i.list[] as x";
  itFinds([
    [`${allowed} force save force allowed`, "late-check"],
    [`${allowed} force save catch null force allowed`, "late-check"],
    [`${allowed} force post force save force allowed`, "late-check"],
    [`${allowed} alias again <- allowed force save force again`, "late-check"],
    [`${allowed} ${inLoop} { alias s <- save:x force s } force allowed`, "late-check"],
    [
      `with save with post force save ${inLoop} { alias a <- post:x || throw "No" force a }`,
      "late-check",
    ],
    [`${allowed} force allowed force save`],
    [`${allowed} force allowed ${inLoop} { alias s <- save:x force s }`],
    [`${allowed} post.id <- save.id force save force allowed`],
    [`${allowed} force save force allowed catch null`],
    [`${allowed} force save force allowed undo save <- save(id = 1)`],
    [`${allowed} alias other <- save.ok || throw "No" force other force allowed`],
    ['with save with load alias allowed <- load.ok || throw "No" force save force allowed'],
    ['with save with post alias made <- post catch throw "Failed" force save force made'],
    ["with save with worded alias made <- worded force save force made"],
  ]);

  it("names the write, the check and what that needs", () => {
    const [{ message, hint }] = find(`${allowed} force save force allowed`, { tools });
    expect(message).to.match(/"save".*"allowed".*"post"/);
    expect(hint).to.include("force allowed").and.include("http.write = false");
  });
});

describe("check: undo", () => {
  for (const body of [
    'with post with shop force post undo post <- shop(method = DELETE, path <- "/a/{post.id}")',
    "with post with save as back back.id <- post.id force post undo post <- back",
    "with post with plain with context force post undo post <- plain(id <- context.id)",
    "with post with saving force post undo post <- saving.id",
    "with post alias made <- post(id = 1) alias back <- post(id <- made.id) force made undo made <- back",
    "with post as undo force undo undo undo <- null",
  ]) {
    it(`accepts: ${body}`, () => expect(find(body, { tools })).to.deep.equal([]));
  }

  it("asks for no batch of undos", () => {
    const body =
      "o.rows <- i.list[] as x { with post post.id <- x force post\n undo post <- post(id <- x) }";
    expect(codesOf(body)).to.deep.equal(["n-plus-one"]);
  });

  it("looks into the expression", () => {
    const body = 'with post force post undo post <- post(path = "/a/:id", a <- "a" + i.id)';
    expect(codesOf(body)).to.have.members(["http-input", "string-plus"]);
  });

  it("holds what an undo reads against the schema, and takes it for no output", () => {
    const schema = buildSchema(
      "type Query { q: ID } type Mutation { m(id: ID): R } type R { given: ID }",
    );
    const body = "with post force post undo post <- post(a <- { b: i.id }, c <- i.nope)";
    expect(codesOf(body, { schema })).to.deep.equal(["unknown-argument"]);
  });
});

describe("check: idle-undo", () => {
  const SAVED = "with save force save with post";
  itFinds([
    [`${SAVED} force post undo save <- post`, "idle-undo"],
    [`${SAVED} force post with shop undo save <- shop(id = 1)`, "idle-undo"],
    [`${SAVED} undo save <- post(id = 1)`],
    [`${SAVED} force post with quick undo save <- quick(id = 1)`],
    [`${SAVED} force post undo save <- null`],
  ]);
});

describe("check: unforced-check", () => {
  const CHECKED = 'with save with load alias ok <- load.ok || throw "No"';
  itFinds([
    [`${CHECKED} force save`, "unforced-check"],
    [`${CHECKED} force save o.ok <- ok`, "unforced-check"],
    [`${CHECKED} force save force ok`],
    [`${CHECKED} force save save.ok <- ok`],
    [`${CHECKED} o.id <- ok ? save.id : null`],
    ['with save alias id <- save.id ?? throw "No" o.id <- id'],
  ]);

  it("names the alias of an unread call", () => {
    const [{ hint }] = find("with post alias gone <- post(id = 1)", { tools });
    expect(hint).to.include("force gone");
  });
});
