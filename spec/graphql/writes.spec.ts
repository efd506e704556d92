import { makeExecutableSchema } from "@graphql-tools/schema";
import { expect } from "chai";
import { execute, parse, versionInfo } from "graphql";
import { executeGraphQL } from "../../lib/index.js";
import { turns } from "../support/control.js";
import { errorsOf, plain, schemaOf, wired } from "../support/graphql.js";
import { handles, storyTools } from "../support/writes.js";

const sdl = `schema { query: Query  mutation: Change }
  type Query { a: Int }
  type Change { save: Saved  must: Saved! }
  type Saved { id: Int  rows: [Saved]  version: String }`;

const SAVING = `${handles("write", "a")}  a.fail = true\no.id = 1\no.version <- a.name`;

for (const [name, executeFn] of Object.entries({ "graphql-js": execute, executeGraphQL })) {
  describe(`a mutation on ${name}`, () => {
    async function ask(body, query, contextValue = {}) {
      const { events, tools } = storyTools();
      const text = wired("Change.save", body) + wired("Change.must", body);
      const schema = schemaOf({ sdl, text, tools });
      const result = plain(await executeFn({ schema, document: parse(query), contextValue }));
      return { ...result, events: events.join(" ") };
    }
    const canList = name === "executeGraphQL" || versionInfo.major < 17;

    it("makes its writes for `__typename` alone, on a type of any name", async () => {
      const body = `${handles("write", "a")}\no.version <- a.name`;
      const result = await ask(body, "mutation { save { __typename } }");
      expect(result).to.deep.equal({ data: { save: { __typename: "Saved" } }, events: "+a -a" });
    });

    it("lists a failed write that no selected field reads", async () => {
      const result = await ask(SAVING, "mutation { one: save { id } two: save { id } }");
      const data = canList ? { id: 1 } : null;
      expect(result.data).to.deep.equal({ one: data, two: data });
      expect(errorsOf(result)).to.deep.equal(["one: a failed", "two: a failed"]);
    });

    it("lists it once if a selected field does", async () => {
      const result = await ask(SAVING, "mutation { save { id version } }");
      expect(errorsOf(result)).to.deep.equal(["save.version: a failed"]);
    });

    it("never hides it, also from a field that cannot be null", async () => {
      const result = await ask(SAVING, "mutation { must { id } }");
      expect(errorsOf(result)).to.deep.equal(["must: a failed"]);
      expect(result.data).to.deep.equal(name === "executeGraphQL" ? { must: { id: 1 } } : null);
    });

    it("lists it at the nearest row, under the query's own names", async () => {
      const body = `o.rows <- ([0, 1])[] as x { ${handles("write", "a")}  a.fail <- x  .id <- x  .version <- a.name }`;
      const result = await ask(body, "mutation { save { all: rows { id } } }");
      expect(errorsOf(result)).to.deep.equal(["save.all.1: a failed"]);
    });

    it("runs all its root fields to their end after the client has left", async () => {
      const client = new AbortController();
      void turns(1).then(() => client.abort());
      const body = `${handles("write", "a b")}  force a  force b`;
      const { events } = await ask(body, "mutation { save { id } must { id } }", {
        request: client,
      });
      expect(events).to.equal("+a -a +b -b +a -a +b -b");
    });

    it("tells the client of a write that was not undone", async () => {
      const body = `${handles("write", "a b")}  b.fail = true  force a  force b  with write  undo a <- write(fail = true)`;
      const { errors } = await ask(body, "mutation { save { id } }");
      expect(errors.map(({ message, extensions }) => [message, extensions])).to.deep.equal([
        ["b failed", { undone: false }],
      ]);
    });
  });
}

describe("a mutation's resolver that other code awaits", () => {
  it("rejects with a failed write that no selected field reads", async () => {
    const { tools } = storyTools();
    const { resolve } = schemaOf({ sdl, text: wired("Change.save", SAVING), tools })
      .getMutationType()
      .getFields().save;
    const resolvers = { Change: { save: async (...args) => await resolve(...args) } };
    const schema = makeExecutableSchema({ typeDefs: sdl, resolvers });
    const result = await execute({ schema, document: parse("mutation { save { id } }") });
    expect([plain(result.data), errorsOf(result)]).to.deep.equal([
      { save: null },
      ["save: a failed"],
    ]);
  });
});
