// Whatever a tool returns, a request ends, and the answer is right or an error.
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { expect } from "chai";
import { describeCases, expressionCases, perItem } from "../support/cases.js";
import { recorded } from "../support/control.js";
import { never, onBothExecutors, rejection, withMetadata } from "../support/engine.js";

const unreadable = () => Object.defineProperty([1, 2], 1, { get: () => expect.fail("not loaded") });

function revoked() {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  return proxy;
}

function heapInUse() {
  setFlagsFromString("--expose-gc");
  runInNewContext("gc")();
  return process.memoryUsage().heapUsed;
}

onBothExecutors("odd values", (run) => {
  const echo = async (input) => input;
  const loops = {
    "calls nothing": ".v <- x",
    "makes a call": "with echo\n echo.v <- x\n .v <- echo.v",
    "has guards": "with echo\n echo.v <- x\n .v <- echo.v ?? continue",
  };
  for (const [kind, statements] of Object.entries(loops)) {
    it(`fails a loop that ${kind} over a list that throws when it is read`, async () => {
      const tools = { echo, t: async () => ({ items: unreadable() }) };
      const body = `with t\n o <- t.items[] as x { ${statements} } catch "caught"`;
      expect((await run(body, { tools })).data).to.equal("caught");
    });
  }

  it("ends the request wherever a value throws at every touch", async () => {
    const tools = { echo, never, t: async () => ({ v: revoked(), list: [revoked()] }) };
    const thrower = { t: () => Promise.reject(revoked()), never };
    const attempts = [
      ["o <- t.v", tools],
      ["o.a <- t.list[] as x { with echo\n echo <- x\n ... <- echo }", tools],
      ["o.a <- t.v\n o.b <- never", thrower],
    ];
    for (const [wires, given] of attempts) {
      const options = { tools: given, toolTimeoutMs: 0 };
      const error = await rejection(run(`with t\n with never\n ${wires}`, options));
      expect(error.message, wires).to.match(/revoked/);
    }
  });

  const batch = (t, options = {}) =>
    run(perItem("t", '.v <- t.v catch "caught"'), {
      input: { list: [1, 2] },
      tools: { t: withMetadata(t, { batch: true }) },
      ...options,
    }).then(({ data }) => data.map(({ v }) => v));

  it("waits for promises in a batch's result, each of which fails alone", async () => {
    expect(await batch(async ([a]) => [echo(a), Promise.reject("no")])).to.deep.equal([
      1,
      "caught",
    ]);
    expect(await batch(([a]) => [a, never()], { toolTimeoutMs: 5 })).to.deep.equal([
      "caught",
      "caught",
    ]);
  });

  it("fails a batch whose result throws when it is read", async () => {
    expect(await batch(async () => unreadable())).to.deep.equal(["caught", "caught"]);
  });

  it("keeps an instance's getters when fields are added to it", async () => {
    class User {
      #name = "Ann";
      get name() {
        return this.#name;
      }
      get role() {
        return "none";
      }
    }
    const { data } = await run(
      `with t\n with d\n d <- t\n o.user <- t\n o.user.role = admin\n o.name <- o.user.name\n o.again <- d.user.name`,
      {
        blocks: "define d { with input as i\n with output as o\n o.user <- i\n o.user.a.b = 1 }",
        tools: { t: async () => new User() },
      },
    );
    expect([data.name, data.again, data.user.name]).to.deep.equal(["Ann", "Ann", "Ann"]);
    expect({ ...data.user }).to.deep.equal({ role: "admin" });
  });

  it("stores a list once, however many memoized inputs hold it", async () => {
    const users = Array.from({ length: 500 }, (_, id) => ({ id }));
    const before = heapInUse();
    const last = recorded(async () => heapInUse() - before);
    const { data } = await run(
      `with last\n o <- last\n last.rows <- i.users[] as x {
        with std.arr.find as user memoize\n user.in <- i.users\n user.id <- x.id\n .id <- user.id }`,
      { input: { users }, tools: { last } },
    );
    expect(last.inputs[0].rows).to.deep.equal(users);
    expect(data).to.be.below(10e6);
  });

  for (const metadata of [{ concurrency: 2 }, { concurrency: 2, batch: { maxBatchSize: 2 } }]) {
    it(`lets go of results that have been read, with ${JSON.stringify(metadata)}`, async () => {
      const list = Array.from({ length: 60 }, (_, id) => id);
      const before = heapInUse();
      let heldAtLast;
      const megabyteFor = ({ id }) => {
        if (id === list.at(-1)) heldAtLast = heapInUse() - before;
        return { id, filler: new Array(131_072).fill(0.5) };
      };
      const t = async (input) => (metadata.batch ? input.map(megabyteFor) : megabyteFor(input));
      t.bridge = metadata;
      const body = "o <- i.list[] as x { with t\n t.id <- x\n .id <- t.id }";
      const { data } = await run(body, { input: { list }, tools: { t } });
      expect(data.map(({ id }) => id)).to.deep.equal(list);
      expect(heldAtLast).to.be.below(20e6);
    });
  }
});

describeCases(
  "integers beyond 2^53",
  expressionCases({ a: "9007199254740993", b: "9007199254740992", n: 2 ** 53 }, [
    ["i.a > i.b", true],
    ["i.a <= i.b", false],
    ["i.n < i.a", true],
    ["i.n >= i.b", true],
    ['"-9007199254740993" < "-9007199254740992"', true],
  ]),
);

describeCases("a numeric key and its text", {
  "are one step into a define": {
    blocks: 'define d { with output as o\n o["404"].name = x\n o.other = y }',
    body: "with d\n alias either <- i.none ?? d\n o.a <- d[404].name\n o.b <- either[404].name",
    data: { a: "x", b: "x" },
  },
  "are one step into a loop's rows": {
    body: 'alias rows <- i.list[] as x { .id <- x }\n o.v <- rows["1"].id',
    input: { list: [7, 8] },
    data: { v: 8 },
  },
});

describeCases("a pipe that feeds a URL", {
  "is called once, with the encoded text, whoever else reads it": {
    body: `with link\n with quick\n alias p <- quick:"/f/{i.id}"
      link.path <- p\n o.sent <- link.path.in\n o.shown <- p.in`,
    input: { id: "a/b" },
    data: { sent: "/f/a%2Fb", shown: "/f/a%2Fb" },
    calls: { quick: 1, link: 1 },
  },
  "is encoded through a define that forces": {
    blocks: "define d { with input as i\n with output as o\n with echo\n force echo\n o <- i.in }",
    body: 'with d\n with link\n link.path <- d:"/f/{i.id}"\n o <- link.path',
    input: { id: "a/b" },
    data: "/f/a%2Fb",
    calls: { echo: 1, link: 1 },
  },
});
