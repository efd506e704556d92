import { buildSubgraphSchema } from "@apollo/subgraph";
import { expect } from "chai";
import { parse } from "graphql";
import { checkSources } from "../../lib/check/index.js";
import { parseBridge, toDot } from "../../lib/core.js";
import { executeGraphQL } from "../../lib/graphql/execute/index.js";
import { ON_REQUEST } from "../../lib/graphql/execution.js";
import { bridgeTransform } from "../../lib/graphql/transform.js";
import { turns } from "../support/control.js";
import { bridgeText, executors, onBothExecutors, rejection } from "../support/engine.js";
import { listingLogger, schemaOf, wired } from "../support/graphql.js";
import { handles, onMutations } from "../support/writes.js";

const RES = "with std.response as res\n";
const USUAL = "Path=/; HttpOnly; Secure; SameSite=Lax";
const EXPIRED = "Expires=Thu, 01 Jan 1970 00:00:00 GMT";

async function slow(input) {
  await turns(input.turns ?? 1);
  if (input.fail) throw new Error("boom");
  return input;
}
const tools = { slow };

onBothExecutors("std.response", (run) => {
  const set = (input) => run(`${RES} res <- i  o.a = 1`, { input });

  it("runs with no force, whatever is selected", async () => {
    const body = `${RES} with slow  slow.n = 7  res.headers["X-Total"] <- slow.n  o.a = 1  o.b <- slow.n`;
    const { data, response } = await run(body, { tools, requestedFields: ["a"] });
    expect(data).to.deep.equal({ a: 1 });
    expect(response).to.deep.equal({ headers: { "x-total": "7" }, cookies: [] });
  });

  it("makes text of headers, and gives no response if nothing is set", async () => {
    const { response } = await set({ headers: { a: false, b: [1, "x"], c: null } });
    expect(response.headers).to.deep.equal({ a: "false", b: "1, x" });
    const nothing = { headers: { c: null }, cookies: { d: undefined, e: { maxAge: 1 } } };
    expect(await set(nothing)).not.to.have.property("response");
  });

  it("writes cookies", async () => {
    const cookies = {
      a: "x; y",
      b: { value: 1, maxAge: 60, httpOnly: false, sameSite: "None", partitioned: true },
      c: null,
      d: { value: null, maxAge: 60, path: "/p", domain: "a.example" },
      e: { value: "v", expires: "2030-01-01" },
    };
    expect((await set({ cookies })).response.cookies).to.deep.equal([
      `a=x%3B%20y; ${USUAL}`,
      "b=1; Max-Age=60; Path=/; Secure; Partitioned; SameSite=None",
      `c=; Max-Age=0; Path=/; ${EXPIRED}; HttpOnly; Secure; SameSite=Lax`,
      `d=; Max-Age=0; Domain=a.example; Path=/p; ${EXPIRED}; HttpOnly; Secure; SameSite=Lax`,
      "e=v; Path=/; Expires=Tue, 01 Jan 2030 00:00:00 GMT; HttpOnly; Secure; SameSite=Lax",
    ]);
  });

  for (const [input, message] of [
    [{ headers: { a: "hush\r\nb: c" } }, "a line break"],
    [{ headers: { a: { b: "hush" } } }, "must be text"],
    [{ headers: { "Content-Type": "hush" } }, "frames the message"],
    [{ headers: { "access-control-allow-origin": "*" } }, "CORS"],
    [{ headers: { "set-cookie": "a=hush" } }, "Use `cookies`"],
    [{ cookies: { a: { value: "hush", maxage: 1 } } }, 'Did you mean "maxAge"?'],
    [{ cookies: { a: { value: "v", path: "hush;" } } }, "invalid path"],
    [{ cookies: { a: { value: "v", expires: "hush" } } }, "ISO date"],
    [{ cookies: { "a b": "hush" } }, "invalid name"],
    [{ cookie: { a: "hush" } }, 'Did you mean "cookies"?'],
  ]) {
    it(`fails for ${JSON.stringify(input)}`, async () => {
      expect((await rejection(set(input))).message)
        .to.include(message)
        .and.not.include("hush");
    });
  }

  it("counts beside a failed part, but not beside a failed whole", async () => {
    const partly = (wire) => {
      return run(`${RES} res.headers.a = b  ${wire}`, { partialSuccess: true });
    };
    expect(await partly(`o.a = 1  o.b <- i.no ?? throw "No"`)).to.have.property("response");
    expect(await partly(`o <- i.no ?? throw "No"`)).not.to.have.property("response");
    const failed = await partly(`o.a = 1  res.headers.b <- i.no ?? throw "No"`);
    expect(failed).to.include({ data: null }).and.not.to.have.property("response");
  });

  it("follows the kept elements of a loop in order, also memoized and unselected", async () => {
    const body = `o.a = 1  o.rows <- i.list[] as x {
      with std.response as res memoize
      with slow  slow.turns <- x
      alias kept <- slow.turns != 2 || continue
      res.headers.last <- slow.turns
      res.cookies.c <- slow.turns
      .x <- x
    }`;
    const input = { list: [9, 5, 5, 1, 2] };
    const { response } = await run(body, { tools, input, requestedFields: ["a"] });
    const cookies = [9, 5, 1].map((value) => `c=${value}; ${USUAL}`);
    expect(response).to.deep.equal({ headers: { last: "1" }, cookies });
  });

  it("works through a tool block, and in a define only where that is called", async () => {
    const blocks = `tool session from std.response { .cookies.sid.maxAge = 5 }
      define open { with session  with input as i  with output as o
        session.cookies.sid.value <- i.in  o.ok = true }`;
    const body = "with open  o.a <- i.v ? open(i.v) : null";
    const { response } = await run(body, { blocks, input: { v: "t" } });
    expect(response.cookies).to.deep.equal([`sid=t; Max-Age=5; ${USUAL}`]);
    expect(await run(body, { blocks, input: { v: "" } })).not.to.have.property("response");
  });

  it("leaves a user's own response alone", async () => {
    const options = { tools: { response: () => "mine" } };
    const result = await run("with response  response.headers.a = b  o.a <- response", options);
    expect(result.data).to.deep.equal({ a: "mine" });
    expect(result).not.to.have.property("response");
  });

  it("keeps a cookie's value out of traces and logs", async () => {
    const logger = listingLogger();
    const body = `${RES} with slow  slow.t = "hush/hush"  res.cookies.sid <- slow.t  o.a <- res`;
    const { traces, data } = await run(body, { tools, logger, trace: "full" });
    expect(traces).to.have.length(1);
    expect(JSON.stringify([traces, data, logger])).not.to.include("hush");
  });

  it("cannot be called in an expression", async () => {
    const { message } = await rejection(run("o.a <- std.response(headers.a = b)"));
    expect(message).to.include("Cannot call std.response");
  });
});

onMutations("std.response in a mutation", (mutate) => {
  it("reads a write, and takes no turn", async () => {
    const body = `${RES} ${handles("write", "login a b")}
      res.cookies.sid <- login.name  force res  force a  force b  o.ok = true`;
    const { writes, response } = await mutate(body);
    expect(writes).to.equal("+a -a +b -b +login -login");
    expect(response.cookies).to.deep.equal([`sid=login; ${USUAL}`]);
  });

  it("holds back no write, and stops none", async () => {
    const start = `${RES} ${handles("write", "a b")} force a  force b  o.ok = true\n`;
    const late = await mutate(
      `${start} ${handles("read", "r")} r.turns = 9  res.headers.x <- r.name`,
    );
    expect(late.events).to.match(/-b !r$/);
    const failed = await mutate(`${start} res.headers.x <- i.no ?? throw "No"`);
    expect(failed.writes).to.equal("+a -a +b -b");
    expect(failed.error.message).to.equal("No");
  });

  it("leaves the writes of a loop to their turn", async () => {
    const body = `${handles("write", "a")} a.turns = 4  force a
      o.rows <- i.list[] as x {
        ${RES} with write  write.name <- x  res.cookies.c <- write.name  .x <- x
      }`;
    const { writes, response } = await mutate(body, { input: { list: ["x", "y"] } });
    expect(writes).to.equal("+a -a +x +y -x -y");
    expect(response.cookies).to.deep.equal([`c=x; ${USUAL}`, `c=y; ${USUAL}`]);
  });

  it("brings about no write that a check has refused", async () => {
    const { writes, error } = await mutate(`${RES} ${handles("write", "login")}
      ${handles("read", "allowed")} allowed.fail = true  force allowed
      res.cookies.sid <- login.name  o.ok = true`);
    expect([writes, error.message]).to.deep.equal(["", "allowed failed"]);
  });

  it("has the writes undone if one that it reads fails", async () => {
    const { writes, error } = await mutate(`${RES} ${handles("write", "a login")} with write
      force a  undo a <- write(name = back)
      login.fail = true  res.cookies.sid <- login.name  o.ok = true`);
    expect([writes, error.message]).to.deep.equal(["+a -a +login +back -back", "login failed"]);
  });
});

for (const executor of executors) {
  describe(`std.response through executeGraphQL (${executor})`, () => {
    const setting = `${RES} with slow  slow.turns <- i.turns  slow.name <- i.name
      res.headers.last <- slow.name  res.cookies.c <- slow.name\n`;
    const sdl = `type Query {
        item(name: String, turns: Int): Item, count(name: String): Int
        nothing(name: String): Int, items: [Item]
      }
      type Item { id: ID, absent: Int!, late: Int!, tag: Int }`;
    const text = [
      wired("Query.item", `${setting} o.id = 1`),
      wired("Query.count", `${setting} o <- "many"`),
      wired("Query.nothing", `${setting} o <- null`),
      wired("Query.items", `o <- [{ id: 1 }, { id: 1 }, { id: 2 }]`),
      wired("Item.late", "with slow  slow.turns = 5  slow.fail = true  o <- slow.v"),
      wired(
        "Item.tag",
        `${RES} with parent as p  res.cookies.c <- p.id  res.headers.last = tag  o <- 1`,
      ),
    ].join("\n");

    async function responseTo(query, schema = schemaOf({ sdl, text, tools, executor })) {
      let request;
      const contextValue = { [ON_REQUEST]: (state) => (request = state) };
      await executeGraphQL({ schema, document: parse(query), contextValue });
      const { response } = request;
      return response && [response.headers.last, ...response.cookies.map((it) => it.split(";")[0])];
    }

    for (const [query, expected] of [
      [`{ z: item(name: "z", turns: 6) { id } a: item(name: "a") { id } }`, ["a", "c=z", "c=a"]],
      [`{ item(name: "a") { tag } }`, ["tag", "c=a", "c=1"]],
      [`{ items { tag } }`, ["tag", "c=1", "c=2"]],
      [`{ nothing(name: "a") }`, ["a", "c=a"]],
      [`{ count(name: "a") }`, undefined],
      [`{ item(name: "a") { absent } }`, undefined],
      [`{ a: item(name: "a") { id } b: item(name: "b") { tag late } }`, ["a", "c=a"]],
    ]) {
      it(query, async () => expect(await responseTo(query)).to.deep.equal(expected));
    }

    it("counts the entities that are in the answer", async () => {
      const typeDefs = parse(
        `type Query { a: Int }  type T @key(fields: "id") { id: ID!, n: Int! }`,
      );
      const body = `${RES} res.cookies.c <- i.id  o.n <- i.id == "2" ? null : 1`;
      const document = parseBridge(wired("T.__resolveReference", body));
      const schema = bridgeTransform(buildSubgraphSchema({ typeDefs }), document, { executor });
      const list = [1, 2, 3].map((id) => `{ __typename: "T", id: "${id}" }`);
      const query = `{ _entities(representations: [${list}]) { ... on T { n } } }`;
      expect(await responseTo(query, schema)).to.deep.equal([undefined, "c=1", "c=3"]);
    });
  });
}

describe("std.response in the tools", () => {
  const textOf = (wires) => bridgeText(`${RES} o.a <- i.a  ${wires}`);

  for (const [wires, ...messages] of [
    [`res.headers["x-a"] <- i.a  res.cookies.sid <- { value: i.a, maxAge: 1 }`],
    [`res.header.a = b`, 'std.response has no input "header"'],
    [`res.cookies.sid <- { value: i.a, age: 1 }`, 'The cookie "sid" has no attribute "age"'],
    [`res.cookies.sid = { "value": 1, "age": 1 }`, 'The cookie "sid" has no attribute "age"'],
    [`res.headers.Upgrade <- i.a`, 'std.response cannot set the header "Upgrade"'],
  ]) {
    it(`checks ${wires}`, () => {
      const problems = checkSources([{ text: textOf(wires) }]);
      expect(problems.map(({ message }) => message)).to.deep.equal(messages);
    });
  }

  it("is drawn as something that always runs", () => {
    expect(toDot(parseBridge(textOf("res.headers.a <- i.a")))).to.include("always");
  });
});
