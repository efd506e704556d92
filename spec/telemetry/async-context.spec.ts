import { AsyncLocalStorage } from "node:async_hooks";
import { expect } from "chai";
import { graphql } from "graphql";
import { never, onBothExecutors, withMetadata } from "../support/engine.js";
import { schemaOf, wired } from "../support/graphql.js";

const AFTER_A_TIMEOUT = {
  catch: ["with hang\nwith who\no.id <- hang.id catch who.id"],
  "a safe read": ["with hang\nwith who\no.id <- hang?.id ?? who.id"],
  "on error": [
    "with shop\nwith who\nwho.v <- shop.v\no.id <- who.id",
    "tool shop from hang {\non error = {}\n}",
  ],
  "catch on a batch": ["with hangAll\nwith who\no.id <- hangAll.id catch who.id"],
  "catch in a define": [
    "with d\no.id <- d.id",
    "define d {\nwith hang\nwith who\nwith output as o\no.id <- hang.id catch who.id\n}",
  ],
};

onBothExecutors("AsyncLocalStorage", (run, executor) => {
  const storage = new AsyncLocalStorage();
  const ids = ["a", "b", "c"];
  afterEach(() => storage.disable());

  for (const [way, [body, blocks]] of Object.entries(AFTER_A_TIMEOUT)) {
    it(`shows each request's own store to a tool that follows a timeout and ${way}`, async () => {
      const tools = {
        hang: never,
        hangAll: withMetadata(() => never(), { batch: true }),
        who: async () => ({ id: storage.getStore() }),
      };
      const request = () => run(body, { blocks, tools, toolTimeoutMs: 3 });
      const results = await Promise.all(ids.map((id) => storage.run(id, request)));
      expect(results.map(({ data }) => data.id)).to.deep.equal(ids);
    });
  }

  it("shows each request's own store to the log line and the abort listener of a timeout", async () => {
    const seen = [];
    const request = (id) => {
      const note = (who) => () => seen.push([who, id, storage.getStore()]);
      const hang = (_, { signal }) => {
        signal.addEventListener("abort", note("listener"));
        return never();
      };
      const options = { tools: { hang }, logger: { error: note("logger") }, toolTimeoutMs: 3 };
      return run("with hang\no <- hang", options);
    };
    await Promise.allSettled(ids.map((id) => storage.run(id, request, id)));
    const expected = ids.flatMap((id) => ["listener", "logger"].map((who) => [who, id, id]));
    expect(seen).to.have.deep.members(expected);
  });

  function askEachInItsStore(schema) {
    const field = schema.getQueryType().getFields().q;
    const { resolve } = field;
    field.resolve = (...args) => storage.run(args[3].path.key, resolve, ...args);
    return graphql({ schema, source: "{ a: q b: q c: q }" });
  }

  const FAILURES = { "a timeout": never, "a rejection": () => Promise.reject(new Error("no")) };
  for (const [failure, fails] of Object.entries(FAILURES)) {
    it(`shows each resolver's own store to a tool that follows ${failure}`, async () => {
      const schema = schemaOf({
        sdl: "type Query { q: String }",
        text: wired("Query.q", "with fails\n with who\n o <- fails catch who"),
        tools: { fails, who: () => storage.getStore() },
        toolTimeoutMs: 3,
        executor,
      });
      expect({ ...(await askEachInItsStore(schema)).data }).to.deep.equal({
        a: "a",
        b: "b",
        c: "c",
      });
    });
  }

  it("shows each resolver's own store to the logger when its call is rejected", async () => {
    const seen = [];
    const schema = schemaOf({
      sdl: "type Query { q: String }",
      text: wired("Query.q", "with fails\n o <- fails"),
      tools: { fails: FAILURES["a rejection"] },
      logger: { error: () => seen.push(storage.getStore()) },
      executor,
    });
    await askEachInItsStore(schema);
    // Once for the call, and once for the field.
    expect(seen).to.have.members([...ids, ...ids]);
  });

  it("shows each request's own store to a call that waited behind one that timed out", async () => {
    const seen = [];
    const record = ({ id }) => {
      seen.push([id, storage.getStore()]);
      return never();
    };
    const tools = { t: withMetadata(record, { concurrency: 1 }) };
    const body = "with t as a\nwith t as b\na.id <- i.id\nb.id <- i.id\no.a <- a\no.b <- b";
    const request = (id) => run(body, { tools, input: { id }, toolTimeoutMs: 3 });
    await Promise.allSettled(ids.map((id) => storage.run(id, request, id)));
    expect(seen).to.have.deep.members([...ids, ...ids].map((id) => [id, id]));
  });
});
