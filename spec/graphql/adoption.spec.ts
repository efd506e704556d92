// Where a bridge's own rows go into the response uncopied, nobody may be able to tell.
import { expect } from "chai";
import { execute, parse } from "graphql";
import { executeGraphQL } from "../../lib/index.js";
import { executors } from "../support/engine.js";
import { batchOf, echo, plain, schemaOf, wired } from "../support/graphql.js";

const SDL = `
  type Query { q: [Row]  all: [Row!]!  pair: Pair }
  type Pair { left: [Row]  right: [Row] }
  type Row { id: ID  n: Int  must: String!  tags: [String]  box: Box  owner: Box  legs: [Box] }
  type Box { id: ID }`;
const ROWS = `context.rows[] as r {
  .id <- r.id  .n <- r.n  .must <- r.must  .tags <- r.tags  .box.id <- r.id
  .legs <- r.legs[] as leg { .id <- leg }
}`;

/** Every object and list in a value, once for each time that it occurs. */
function partsOf(value) {
  if (typeof value !== "object" || value === null) return [];
  return [value, ...Object.values(value).flatMap(partsOf)];
}

for (const executor of executors) {
  describe(`the rows of a bridge in a response (${executor})`, () => {
    async function check(query, rows, { body = `o <- ${ROWS}`, more = "", tools = {} } = {}) {
      const field = /\w+/.exec(query)[0];
      const text = wired(`Query.${field}`, `with context\n${body}`) + more;
      const schema = schemaOf({ sdl: SDL, text, tools, executor });
      const args = () => ({ schema, document: parse(query), contextValue: { rows } });
      const before = structuredClone(rows);

      const result = await executeGraphQL(args());
      expect(JSON.stringify(result.data)).to.equal(JSON.stringify((await execute(args())).data));
      expect(plain(result)).to.deep.equal(plain(await execute(args())));
      expect(rows, "the caller's data").to.deep.equal(before);
      const all = [...partsOf(result.data), ...partsOf(rows)];
      expect(new Set(all).size, "objects that are not shared").to.equal(all.length);
      return result;
    }

    it("has null for what is absent, and text for an ID", async () => {
      const rows = [{ id: 1, legs: [2, null] }, { n: 3 }];
      const { data } = await check("{ q { id n box { id } legs { id } } }", rows);
      expect(data.q).to.deep.equal([
        { id: "1", n: null, box: { id: "1" }, legs: [{ id: "2" }, { id: null }] },
        { id: null, n: 3, box: { id: null }, legs: null },
      ]);
    });

    it("coerces or refuses a value of another type, however late it comes", async () => {
      const { errors } = await check("{ q { id n } }", [{ id: 1 }, { n: "7" }, { n: 1.5 }]);
      expect(errors.map(({ path }) => path)).to.deep.equal([["q", 2, "n"]]);
    });

    it("carries a forbidden null upwards", async () => {
      const rows = [{ must: "a" }, {}];
      expect((await check("{ q { must } }", rows)).data.q).to.deep.equal([{ must: "a" }, null]);
      expect((await check("{ all { must } }", rows)).data).to.equal(null);
      expect((await check("{ all { must } }", null)).data).to.equal(null);
    });

    it("follows the order, the aliases and the repeats of the query", async () => {
      for (const fields of ["n id", "n: id id: n", "id again: id", "id __typename", "id n id"]) {
        await check(`{ q { ${fields} } }`, [{ id: "a", n: 1 }]);
      }
    });

    it("copies what the bridge did not make", async () => {
      await check("{ q { id tags } }", [{ id: "a", tags: ["x"] }]);
      await check("{ q { id } }", [{ id: 1 }], { body: "o <- context.rows[] as r { . <- r }" });
    });

    it("copies what the bridge uses twice", async () => {
      const twice = `alias rows <- ${ROWS}\n o.left <- rows\n o.right <- rows`;
      await check("{ pair { left { id } right { id } } }", [{ id: "a" }], { body: twice });
      const inEachRow = "alias box <- { id: context.x }\n o <- context.rows[] as r { .box <- box }";
      await check("{ q { box { id } } }", [1, 2], { body: inEachRow });
    });

    it("gives each parent a result of its own", async () => {
      const owner = (handle) =>
        wired("Row.owner", `with parent as p\n with ${handle}\n t.id <- p.id\n o.id <- t.id`);
      for (const handle of ["one as t memoize", "many as t"]) {
        const tools = { one: echo(), many: batchOf((input) => input) };
        await check("{ q { owner { id } } }", [{ id: 1 }, { id: 1 }], {
          more: owner(handle),
          tools,
        });
      }
    });
  });
}
