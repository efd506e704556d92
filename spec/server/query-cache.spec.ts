import { expect } from "chai";
import { buildSchema } from "graphql";
import { QueryCache } from "../../lib/gateway/queries/query-cache.js";

const schema = buildSchema("type Query { a: Int, next: Query }");
const rules = { schema, maxDepth: 15, maxFields: 100_000, introspection: true };

describe("the cache of queries", () => {
  let cache;
  beforeEach(() => (cache = new QueryCache(rules)));

  /** Whether a query is still cached after `count` others. */
  function outlasts(count, queryOf) {
    const first = cache.get("{ a }");
    for (let index = 0; index < count; index++) cache.get(queryOf(index));
    return cache.get("{ a }") === first;
  }

  it("keeps documents and refusals", () => {
    for (const text of ["{ a }", "{ b }", "{"]) expect(cache.get(text)).to.equal(cache.get(text));
  });

  it("keeps a thousand small queries", () => {
    expect(outlasts(999, (index) => `{ a${index}: a }`)).to.equal(true);
    expect(outlasts(1000, (index) => `{ b${index}: a }`)).to.equal(false);
  });

  it("counts long texts, readable or not", () => {
    expect(outlasts(40, (index) => `? ${index}`.padEnd(1_000_000))).to.equal(false);
  });

  it("counts tokens", () => {
    expect(outlasts(20, (index) => `{ a${index}: a } ${"#\n".repeat(20_000)}`)).to.equal(false);
  });

  it("counts the fields that fragments multiply, yet keeps such a query", () => {
    const levels = Array.from(
      { length: 13 },
      (_, n) => `fragment F${n} on Query { x: next { ...F${n + 1} } y: next { ...F${n + 1} } }`,
    );
    const doubling = (index) =>
      `query Q${index} { ...F0 } ${levels.join(" ")} fragment F13 on Query { a }`;
    expect(outlasts(20, doubling)).to.equal(false);
    expect(cache.get(doubling(0))).to.equal(cache.get(doubling(0)));
  });
});
