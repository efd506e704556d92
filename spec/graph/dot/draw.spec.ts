import { expect } from "chai";
import { draw } from "../../../lib/graph/dot/draw.js";
import { documentOf } from "../support.js";

function drawingOf(body, blocks = "", fields = []) {
  const document = documentOf(body, blocks);
  return draw(document, document.operations["Query.q"], fields);
}

const boxOf = ({ boxes }, title) => boxes.find((box) => box.title === title);
const rowsOf = (box) => box.rows.map(({ name, text }) => (name ? `${name} <- ${text}` : text));

/** Arrows as `source -paths (condition)-> target/row`. */
function arrowsOf({ boxes, arrows }, test = () => true) {
  const nameOf = ({ box, row }) => {
    const { title, rows } = boxes.find(({ id }) => id === box);
    return rows[row]?.name ? `${title}/${rows[row].name}` : title;
  };
  return arrows.filter(test).map(({ from, to, paths, condition }) => {
    return `${nameOf(from)} -${paths}${condition ? ` (${condition})` : ""}-> ${nameOf(to)}`;
  });
}

describe("the drawing of a graph", () => {
  it("shows a loop's index", () => {
    const drawing = drawingOf("o <- i.list[] as x, n { .at <- n }");
    expect(boxOf(drawing, "n")).to.include({ kind: "element", subtitle: "index" });
    expect(arrowsOf(drawing).filter((arrow) => arrow.startsWith("n "))).to.have.length(1);
  });

  it("folds wires into rows and labelled arrows", () => {
    const drawing = drawingOf(
      'with api as user  user.path <- "/{i.org}/{i.ids[0]}"  o.name <- user.name.first',
      'tool api from std.httpCall { .baseUrl = "https://example.com" }',
    );
    expect(drawing.boxes.map(({ kind }) => kind)).to.have.members(["request", "call", "output"]);
    expect(boxOf(drawing, "user").subtitle).to.equal("api from std.httpCall");
    expect(rowsOf(boxOf(drawing, "user"))).to.deep.equal([
      'baseUrl <- "https://example.com"',
      'path <- "/{input.org}/{input.ids[0]}"',
    ]);
    expect(arrowsOf(drawing)).to.have.members([
      "input -org,ids[0]-> user/path",
      "user -name.first-> output/o.name",
    ]);
  });

  it("says on what condition each lazy read happens", () => {
    const drawing = drawingOf(
      `with api  o.a <- i.a ?? i.b || i.c catch i.d  o.b <- i.e and i.f ? i.g : i.h
       o.c <- api.x  o.c <- i.j`,
      "tool api from fn { with context  on error <- context.spare }",
    );
    expect(arrowsOf(drawing)).to.have.members([
      "input -a-> output/o.a",
      "input -b (??)-> output/o.a",
      "input -c (||)-> output/o.a",
      "input -d (catch)-> output/o.a",
      "input -e-> output/o.b",
      "input -f (and)-> output/o.b",
      "input -g (then)-> output/o.b",
      "input -h (else)-> output/o.b",
      "api -x (by cost)-> output/o.c",
      "input -j (by cost)-> output/o.c",
      "context -spare (on error)-> api/on error",
    ]);
  });

  it("looks through a define's plain arguments, and boxes a computed one", () => {
    const drawing = drawingOf(
      "with d  d.user <- i.user  d.n <- i.n + 1  d.mode = fast  o.x <- d.x",
      `define d { with input as i  with api  with output as o
         api.id <- i.user.id  api.n <- i.n  api.mode <- i.mode  o.x <- api.x }`,
    );
    expect(rowsOf(boxOf(drawing, "api"))).to.include('mode <- "fast"');
    expect(arrowsOf(drawing)).to.have.members([
      "input -user.id-> api/id",
      "input -n-> d.n",
      "d.n --> api/n",
      "api -x-> output/d.x",
      "output/d.x --> output/o.x",
    ]);
  });

  it("marks pipes, memoize, force, guards and a tool block's own calls", () => {
    const drawing = drawingOf(
      `with up  with api memoize  with log  force api  force log catch null
       o.rows <- i.list[] as x { .id <- x.id ?? continue  .name <- up:x.name }`,
      "tool api from fn { with login  .user <- login.user }",
    );
    const marks = ["up", "api", "log", "login"].map((title) => boxOf(drawing, title).marks);
    expect(marks).to.deep.equal([
      ["pipe"],
      ["force", "memoize"],
      ["detached force"],
      ["once per request"],
    ]);
    expect(boxOf(drawing, "o.rows[]").rows.map((row) => row.marks)).to.deep.equal([["guard"], []]);
  });

  it("knows which boxes, rows and arrows a selection leaves out", () => {
    const drawing = drawingOf(
      "with d  o.d <- d  o.id <- i.id",
      `tool api from fn { with context  .url <- context.url }
       define d { with api as a  with api as b  with output as o  o.a <- a.x  o.b <- b.x }`,
      ["d.a"],
    );
    const unused = (it) => !it.needed;
    expect(drawing.boxes.filter(unused).map((box) => box.title)).to.have.members(["input", "b"]);
    expect(boxOf(drawing, "output").rows.map((row) => row.needed)).to.deep.equal([true, false]);
    expect(arrowsOf(drawing, unused)).to.have.members([
      "input -id-> output/o.id",
      "context -url-> b/url",
      "b -x-> output/d.b",
      "output/d.b --> output/o.d",
    ]);
  });

  for (const [written, drawn = written] of [
    ["input.rows[].owner.id"],
    ["input.rows[].parts[].n"],
    ["input.a?.b[][input.k].c"],
    ["input.m[input.k + 1].a.b"],
    ["input.a.m?.[input.k].a.b"],
    ["api?.[input.k]"],
    ['{id: input.id + 1, "a b": [{c: input.rows[].c}]}'],
    ["api(input.a, b.c = 1).d", "api(..., b.c <- ...).d"],
    ["api()?.d"],
    ["std.arr.sum(input.rows[].n)", "std.arr.sum(...)"],
    ["api:(input.a)", "api:..."],
    [
      "(api.a + 1) catch (error.status == 404) ? null : throw error",
      "(api.a + 1) catch ((error.status == 404) ? null : throw error)",
    ],
    ['api.a catch throw {message: "no", code: error.code}'],
  ]) {
    it(`reads ${written} in one row`, () => {
      const drawing = drawingOf(`with api  o.v <- ${written.replaceAll("input", "i")}`);
      expect(rowsOf(boxOf(drawing, "output"))).to.deep.equal([`o.v <- ${drawn}`]);
      const others = drawing.boxes.filter(({ kind }) => kind !== "request" && kind !== "call");
      expect(others).to.have.length(1);
    });
  }

  it("shows a call's arguments in its box, over the wires of its handle", () => {
    const drawing = drawingOf(
      "with api  api.a = 1  api.b = 2  o <- api(i.rows[].id, b <- { c: i.c })",
    );
    expect(rowsOf(boxOf(drawing, "api"))).to.have.members([
      "a <- 1",
      "in <- input.rows[].id",
      "b <- {c: input.c}",
    ]);
    expect(boxOf(drawing, "api").marks).to.deep.equal([]);
  });

  it("names the wire of a lone dot, and reads a literal that is looped over", () => {
    const drawing = drawingOf("o <- [{ a: i.a + 1 }][] as x { . <- x.a }");
    expect(rowsOf(boxOf(drawing, "x"))).to.deep.equal(["each of <- [{a: input.a + 1}]"]);
    expect(rowsOf(boxOf(drawing, "o[]"))).to.deep.equal([". <- x.a"]);
  });

  it("puts an on error that reads the error into the box of each call", () => {
    const drawing = drawingOf(
      "with api  force api  o.a <- api.a  o.b <- api(1).b",
      "tool api from fn { with context  on error <- { a: error.code, b: context.b } }",
    );
    const calls = drawing.boxes.filter(({ kind }) => kind === "call");
    const handler = "on error <- {a: error.code, b: context.b}";
    expect(calls.map(rowsOf)).to.have.deep.members([[handler], ["in <- 1", handler]]);
    expect(calls.flatMap(({ marks }) => marks)).to.deep.equal(["force"]);
    expect(arrowsOf(drawing)).to.have.members([
      "api -a-> output/o.a",
      "api -b-> output/o.b",
      "context -b (on error)-> api/on error",
      "context -b (on error)-> api/on error",
    ]);
  });

  it("knows which entries of a literal a selection leaves out", () => {
    const drawing = drawingOf("with api  o.id <- api.id  o.v <- { a: { b: i.b, c: api.c } }", "", [
      "id",
      "v.a.b",
    ]);
    expect(arrowsOf(drawing, (it) => !it.needed)).to.deep.equal(["api -c-> output/o.v"]);
  });

  const credentials = {
    "http.oauth2": ['api.http.oauth2.clientId = "s3cret"'],
    "a login's request": ['api.http.login.request.pin = "s3cret"'],
    "a login's path": ['api.http.login.request.path <- "/s3cret/{i.a}"'],
    "a whole login": ['api.http.login = { "request": { "pin": "s3cret" } }'],
    "a login in JSON": ['api.http = { "login": { "request": { "pin": "s3cret" } } }'],
    "a login in a literal": [
      'alias p <- "s3cret"  api <- { http: { login: { request: { pin: p } } } }',
    ],
    "a login in an argument": ['o <- api(http.login.request.pin = "s3cret")'],
    "a login in a const": [
      "with const  api.http <- const.c",
      'const c = { "oauth2": { "clientId": "s3cret" } }',
    ],
    "a login that a define passes on": [
      'with d  d.http.login.request.pin = "s3cret"',
      "define d { with input as i  with api  api <- i }",
    ],
    "a const that another bridge logs in with": [
      "with const  api.path <- const.c.path",
      `const c = { "path": "/", "pin": "s3cret" }
       bridge Query.b { with api  with const  api.http.login.request <- const.c }`,
    ],
    "an argument": ['o <- api(headers.Authorization = "s3cret")'],
    "an entry of a literal": ['o <- api(body <- { id: i.id, password: i.a ?? "s3cret" })'],
    "an entry that is read": ['alias a <- { b: "s3cret", c: i.c }  api.token <- a[i.k]'],
    "an alias in an entry": ['alias a <- "s3cret"  o <- api(body <- { token: a })'],
    "a projection": ['alias a <- [{ b: "s3cret" }]  api.token <- a[].b'],
    "an operand of catch": ['api.token <- "s3cret{i.a}" catch error.code'],
    "a thrown object": ['o <- i.a ?? throw { message: "{i.b}", token: "s3cret" }'],
    "a standard tool": ['api.headers.Authorization <- "Basic {std.str.toBase64(\\"me:s3cret\\")}"'],
    "an on error": [
      "o <- api",
      'tool api from fn { on error <- { token: "s3cret", why: error.code } }',
    ],
    "a constant input": ['api.apiKey = "s3cret"'],
    "a template": ['api.headers["X-Auth-Token"] <- "s3cret {i.a}"'],
    "a fallback": ['api.password <- i.a ?? "s3cret"'],
    "nested JSON": ['api.body = {"users": [{"client_secret": "s3cret"}]}'],
    "JSON with a template": ['api.body <- {"token": "s3cret{i.a}"}'],
    "a URL": ['api.url = "https://me:s3cret@example.com/?a=1&api_key=s3cret"'],
    "a URL's parameter after a placeholder": [
      'api.url <- "https://example.com/?api_key={i.u}@s3cret"',
    ],
    "a URL's password after a placeholder": ['api.url <- "https://{i.user}:s3cret@example.com"'],
    "a URL's user before a placeholder": ['api.url <- "https://s3cret:{i.pin}@example.com"'],
    "a placeholder in a URL": ['api.path <- "/x?key={i.a ?? \\"s3cret\\"}"'],
    "a const in a URL's query": [
      'with const  api.path <- "/x?key={const.c}"',
      'const c = "s3cret"',
    ],
    "a const as a URL's password": [
      'with const  api.url <- "https://me:{const.c}@example.com"',
      'const c = "s3cret"',
    ],
    "a standard tool by its short name": ['api.token <- std.lowerCase("s3cret")'],
    "an alias": ['alias a <- "s3cret"  api.token <- a'],
    "a const": ["with const  api.token <- const.c", 'const c = "s3cret"'],
    "a define's argument": [
      'with d  d.a = "s3cret"',
      "define d { with input as i  with api  api.token <- i.a }",
    ],
  };
  for (const [where, [body, blocks]] of Object.entries(credentials)) {
    it(`hides a credential in ${where}`, () => {
      const drawing = JSON.stringify(drawingOf(`with api  ${body}`, blocks));
      expect(drawing).to.include("***").and.not.include("s3cret");
    });
  }

  it("shows values that are only near a credential's name", () => {
    const drawing = drawingOf(
      "with token  token.author = a  token.keyword = b  token.maxTokens = 9",
    );
    expect(rowsOf(boxOf(drawing, "token")).join()).to.equal(
      'author <- "a",keyword <- "b",maxTokens <- 9',
    );
  });

  it("shows the rest of a URL that has credentials", () => {
    const url = '"https://{i.a}:{i.b}@example.com/{const.c}?key={i.c}&page={const.c}"';
    const drawing = drawingOf(`with api  with const  api.url <- ${url}`, "const c = 7");
    expect(rowsOf(boxOf(drawing, "api"))).to.deep.equal([
      `url <- ${url.replaceAll("{i.", "{input.")}`,
    ]);
    expect(rowsOf(boxOf(drawing, "const.c"))).to.deep.equal(["7"]);
  });

  it("shows the settings around a login, and a data field of that name", () => {
    const drawing = drawingOf(
      'with api  api.http = { "retries": 2 }  api.http.login.lifetime = 60  api.login = ada',
    );
    expect(JSON.stringify(drawing)).not.to.include("***");
  });

  it("marks a bulk call as a batch", () => {
    const drawing = drawingOf(
      "with users as a  with users as b  b.http.batch = null",
      "tool users from std.httpCall { .http.batch.by = id }",
    );
    expect([boxOf(drawing, "a").marks, boxOf(drawing, "b").marks]).to.deep.equal([["batch"], []]);
  });

  it("draws a long chain of defines", () => {
    const links = Array.from({ length: 900 }, (_, n) => {
      return `with d as d${n}  d${n}.x <- ${n === 0 ? "i" : `d${n - 1}`}.x`;
    });
    const drawing = drawingOf(
      `${links.join("\n")}  o.x <- d899.x`,
      "define d { with input as i  with output as o  o.x <- i.x }",
    );
    expect(drawing.arrows).to.have.length(901);
  });
});
