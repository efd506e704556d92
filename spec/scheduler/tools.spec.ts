import { expect } from "chai";
import { executeBridge, parseBridge, std } from "../../lib/core.js";
import { recorded } from "../support/control.js";
import { bridgeText, onBothExecutors, rejection, withMetadata } from "../support/engine.js";

const says = (word) => () => word;

onBothExecutors("tool lookup", (run) => {
  const call = async (name, tools) => (await run(`with ${name} as t\n o <- t:"a"`, { tools })).data;

  const found = {
    "a flat key comes before a namespace": ["a.b", { "a.b": says("hit"), a: { b: says("no") } }],
    "namespaces nest": ["a.b.c", { a: { b: { c: says("hit") } } }],
    "the caller's name comes before std's": ["toArray", { toArray: says("hit") }],
    "a bare name is tried under std": ["extra", { std: { ...std, extra: says("hit") } }],
    "a std tool can be replaced": ["std.upperCase", { std: { ...std, upperCase: says("hit") } }],
    "a flat key replaces one std tool": ["std.str.trim", { "std.str.trim": says("hit") }],
    "a versioned flat key comes first": [
      "api.get@1.2",
      { "api.get@1.2": says("hit"), "api@1.2": { get: says("no") } },
    ],
    "then a versioned namespace": [
      "api.get@1.2",
      { "api@1.2": { get: says("hit") }, api: { get: says("no") } },
    ],
    "the caller's version comes before the bundled std": [
      "std.str.trim@1.2",
      { "std@1.2": { str: { trim: says("hit") } } },
    ],
  };
  for (const [title, [name, tools]] of Object.entries(found)) {
    it(title, async () => expect(await call(name, tools)).to.equal("hit"));
  }

  for (const version of ["1.0", "1.5"]) {
    it(`the bundled std satisfies ${version}`, async () => {
      expect(await call(`std.str.toUpperCase@${version}`, { other: says("no") })).to.equal("A");
    });
  }

  const missing = {
    "an unknown name": ["absent", {}],
    "a namespace": ["std.str", {}],
    "a value that is no function": ["t", { t: 5 }],
    "a std that was replaced whole": ["std.str.trim", { std: {} }],
    "a later std": ["std.str.trim@1.6", {}],
    "std 1.10": ["std.str.trim@1.10", {}],
    "another major std": ["std.str.trim@2.0", {}],
    "another version": ["api.get@2.0", { "api@1.2": { get: says("no") } }],
    "a method of Object.prototype": ["toString", {}],
    "a method of Function.prototype": ["api.call", { api: says("no") }],
  };
  for (const [title, [name, tools]] of Object.entries(missing)) {
    it(`${title} is not found`, async () => {
      expect((await rejection(call(name, tools))).message).to.contain(
        `No tool found for "${name}"`,
      );
    });
  }

  for (const name of ["constructor", "api.constructor", "api.__proto__.toString"]) {
    it(`never reaches ${name}`, async () => {
      expect((await rejection(call(name, { api: {} }))).message).to.match(/No tool found|Unsafe/);
    });
  }

  it("a missing tool fails only when demanded, and can be caught", async () => {
    const { data } = await run("with absent as a\n o.a <- 1 ?? a.v\n o.b <- a.v catch 2");
    expect(data).to.deep.equal({ a: 1, b: 2 });
  });
});

onBothExecutors("the tool contract", (run, executor) => {
  it("a tool always gets an object, a logger and a live signal", async () => {
    const t = (input, { logger, signal }) => {
      logger.info("dropped silently");
      return [input, signal instanceof AbortSignal, signal.aborted];
    };
    expect((await run("with t\n o <- t", { tools: { t } })).data).to.deep.equal([{}, true, false]);
  });

  it("a tool logs to the caller's logger", async () => {
    const lines = [];
    const logger = { info: (...line) => lines.push(line) };
    await run("with std.audit as t\n t.event = sale\n force t", { logger });
    expect(lines).to.deep.equal([[{ event: "sale" }, "[bridge:audit]"]]);
  });

  const results = {
    "a plain value": () => ({ v: 1 }),
    "a promise": async () => ({ v: 1 }),
    "a thenable": () => ({ then: (resolve) => resolve({ v: 1 }) }),
    "an instance with a getter": () =>
      new (class {
        get v() {
          return 1;
        }
      })(),
  };
  for (const [title, t] of Object.entries(results)) {
    it(`a tool may return ${title}`, async () => {
      expect((await run("with t\n o <- t.v", { tools: { t } })).data).to.equal(1);
    });
  }

  it("a tool that returns undefined still runs once", async () => {
    const t = recorded(async () => undefined);
    const { data } = await run("with t\n o.a <- t ?? 1\n o.b <- t ?? 2", { tools: { t } });
    expect([data, t.inputs.length]).to.deep.equal([{ a: 1, b: 2 }, 1]);
  });

  it("an Error that a plain tool returns is data", async () => {
    const { data } = await run("with t\n o <- t.message", { tools: { t: () => new Error("x") } });
    expect(data).to.equal("x");
  });

  const repeatable = (body, blocks) => {
    const document = parseBridge(bridgeText(body, blocks));
    return async (options) =>
      (await executeBridge({ document, operation: "Query.q", executor, ...options })).data;
  };

  it("tools and their metadata may change between requests", async () => {
    const once = repeatable("with t\n with u\n o.a <- u\n o.a <- t");
    const u = says("u");
    expect(await once({ tools: { u, t: says("t") } })).to.deep.equal({ a: "u" });
    expect(await once({ tools: { u: says("new"), t: says("t") } })).to.deep.equal({ a: "new" });
    expect(await once({ tools: { u, t: withMetadata(says("t"), { cost: 0 }) } })).to.deep.equal({
      a: "t",
    });
    const batch = withMetadata(says(["batch"]), { batch: true });
    expect(await once({ tools: { u: batch } })).to.deep.equal({ a: "batch" });
  });

  it("a change to the same tools object is seen", async () => {
    const once = repeatable("with t\n o <- t");
    const tools = { t: says(1) };
    await once({ tools });
    tools.t = says(2);
    expect(await once({ tools })).to.equal(2);
  });

  it("neither memoize nor a tool block's own tool outlives a request", async () => {
    const once = repeatable(
      "with api memoize\n o <- api",
      "tool api from t { with t as login  .v <- login }",
    );
    const t = recorded(() => 1);
    await Promise.all([once({ tools: { t } }), once({ tools: { t } })]);
    await once({ tools: { t } });
    expect(t.inputs).to.have.length(6);
  });

  // Reflect.set fails quietly, so these hold whether values are copied or frozen.
  for (const wire of ["<- const.box", '= {"list": [1]}', '<- {"list": [1]}']) {
    it(`a tool cannot change the constant in ${wire}`, async () => {
      const once = repeatable(
        `with t\n with const\n t.box ${wire}\n o <- t`,
        'const box = {"list": [1]}',
      );
      const t = ({ box }) => {
        const seen = box.list[0];
        Reflect.set(box.list, 0, "changed");
        return seen;
      };
      expect([await once({ tools: { t } }), await once({ tools: { t } })]).to.deep.equal([1, 1]);
    });

    it(`a caller cannot change the constant in ${wire}`, async () => {
      const once = repeatable(`with const\n o.box ${wire}`, 'const box = {"list": [1]}');
      Reflect.set((await once()).box.list, 0, "changed");
      expect(await once()).to.deep.equal({ box: { list: [1] } });
    });
  }
});
