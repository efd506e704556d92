import { expect } from "chai";
import { HttpError } from "../../lib/core.js";
import { describeCases, expressionCases } from "../support/cases.js";
import { onBothExecutors, rejection } from "../support/engine.js";
import { onEveryEngine, wired } from "../support/graphql.js";

describeCases("error", {
  ...expressionCases(
    {},
    [
      ["fail catch error", { message: "boom" }],
      ["fail catch echo(error.message).in", "boom"],
      [
        'fail catch throw "then {error.message}" catch error',
        { message: "then boom", code: "BRIDGE_THROW" },
      ],
      ["fail catch [(i.a.b catch error.message), error.message][] as m { . <- m.length }", [49, 4]],
      ["{ a: 1, b: fail } catch error.message", "boom"],
      ['(i.x ?? throw { message: "No x", code: "NO_X" }) catch error.code', "NO_X"],
      ["fail catch throw error", /^boom$/],
    ],
    "with fail\n with echo",
  ),
  "makes no second call": {
    body: "with fail\n o <- fail:1 catch error.message",
    data: "boom",
    calls: { fail: 1 },
  },
  "decides a guard": {
    body: 'with picky\n o <- ["a", "bad"][] as x { . <- picky(v <- x).v catch error.message == "boom" ? continue : 0 }',
    data: ["a"],
  },
  "is each call's own in on error": {
    blocks: 'tool base from std.num.abs { on error <- "{error.message}" }\n tool t from base',
    body: 'with t\n o <- [-1, true, {}][] as x { . <- std.str.contains("{t(x)}", value = object) }',
    data: [false, false, true],
  },
  "gives way to a handle of that name": {
    body: "with fail\n alias error <- { message: 1 }\n o <- fail catch error.message",
    data: 1,
  },
  "is nothing outside a handler": { body: "o <- error.message", refused: /only after "catch"/ },
  "is thrown whole": { body: "o <- i.a catch throw error.message", refused: /whole "error"/ },
  "and a thrown object needs a message": {
    body: 'o <- i.a ?? throw { code: "X" }',
    refused: /needs a "message"/,
  },
});

const upstream = async ({ status }) => {
  const request = { method: "GET", url: new URL("http://shop.example/a") };
  throw new HttpError(request, { status, headers: { etag: "1" }, body: { errors: ["no sku"] } });
};
const NULL_IF_MISSING = "error.status == 404 ? null : throw error";

onBothExecutors("errors of an upstream", (run) => {
  const call = (handler, status, blocks = "tool r from upstream") =>
    run(`with r\n r.status <- i.status\n o <- ${handler}`, {
      input: { status },
      tools: { upstream },
      blocks,
    });

  it("have a code, a status, headers and a body", async () => {
    expect((await call("r catch error", 409)).data).to.deep.equal({
      message: "GET http://shop.example/a failed with status 409",
      code: "UPSTREAM_HTTP_ERROR",
      status: 409,
      headers: { etag: "1" },
      body: { errors: ["no sku"] },
    });
  });

  const handlers = {
    catch: [`{ id: r.id } catch ${NULL_IF_MISSING}`, undefined, "{ id: r.id }"],
    "on error": ["r", `tool r from upstream { on error <- ${NULL_IF_MISSING} }`, "r"],
  };
  for (const [name, [handled, blocks, bare]] of Object.entries(handlers)) {
    it(`are passed on by ${name} with their cause and place`, async () => {
      expect((await call(handled, 404, blocks)).data).to.equal(null);
      const error = await rejection(call(handled, 401, blocks));
      expect(error.cause).to.be.instanceOf(HttpError);
      expect(error.bridgeLoc).to.deep.equal((await rejection(call(bare, 401))).bridgeLoc);
    });
  }

  it("can be thrown anew, with extensions", async () => {
    const error = await rejection(
      call('r catch throw { message: "Invalid", fields: error.body.errors }', 422),
    );
    expect(error.message).to.equal("Invalid");
    expect(error.extensions).to.deep.equal({ code: "BRIDGE_THROW", fields: ["no sku"] });
  });
});

onEveryEngine("a thrown object", (serve) => {
  it("gives the client its keys, and the server no orders", async () => {
    const thrown = '{ message: "No", code: "BAD_USER_INPUT", fields: [1], http: { status: 418 } }';
    const ask = serve({
      sdl: "type Query { q: Int }",
      text: wired("Query.q", `o <- i.x ?? throw ${thrown}`),
    });
    const [{ message, extensions }] = (await ask("{ q }")).errors;
    expect([message, extensions]).to.deep.equal(["No", { code: "BAD_USER_INPUT", fields: [1] }]);
  });
});

describeCases(
  "a thrown message reads as in a template",
  expressionCases({}, [
    ["(i.x ?? throw { message: std.num.toBigInt(7) }) catch error.message", "7"],
    ["(i.x ?? throw { message: [std.num.toBigInt(7)] }) catch error.message", '["7"]'],
    ["(i.x ?? throw { message: null }) catch error.message", ""],
  ]),
);

const failsTwice = (handler, calls) => ({
  blocks: `tool error.report from echo
    tool t from fail { with echo\n with error.report\n on error <- ${handler} }`,
  body: "with t\n o <- [t(1), t(2)]",
  data: [{ in: 1 }, { in: 1 }],
  calls,
});

describeCases("an on error runs once for all calls if its word error is", {
  "part of a tool's name": failsTwice("error.report:1", { fail: 2, echo: 1 }),
  "a loop's variable": failsTwice("std.arr.first([1][] as error { . <- echo:error })", {
    fail: 2,
    echo: 1,
  }),
  "an alias": failsTwice("std.arr.first([1][] as n { alias error <- n\n . <- echo:error })", {
    fail: 2,
    echo: 1,
  }),
  "the failure of its own catch": failsTwice(
    '(null ?? throw "x") catch echo(error.message.length)',
    { fail: 2, echo: 1 },
  ),
});
