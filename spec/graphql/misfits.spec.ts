import { expect } from "chai";
import { errorsOf, listingLogger, onEveryEngine, range, wired } from "../support/graphql.js";

const sdl = `
  type Query { one: Row, rows: [Row], grid: [[Row!]], pets: [Pet], named: Named }
  interface Named { name: String }
  type Row implements Named { name: String, next: Row, nextId: String, owner: Row, byHand: Row }
  type Dog { home: Row }
  type Cat { home: String }
  union Pet = Dog | Cat`;

const text = [
  ...["one", "rows", "grid", "pets", "named"].map((it) =>
    wired(`Query.${it}`, "with api\n o <- api"),
  ),
  wired("Row.nextId", "with parent as p\n o <- p.next"),
  wired("Row.owner", "with parent as p\n o.name <- p.owner"),
].join("");

const misfit = (path, field, given) => `${path}: Expected an object for ${field}, but got ${given}`;

onEveryEngine("a scalar where the schema has an object", (serve) => {
  const ask = (value, query, options = {}) =>
    serve({ sdl, text, tools: { api: async () => value }, ...options })(query);

  it("fails the field, without quoting the value", async () => {
    for (const value of ["<p>Sign in</p>", "", 0, false]) {
      for (const field of ["one", "named"]) {
        const result = await ask(value, `{ ${field} { name } }`);
        expect(result.data).to.deep.equal({ [field]: null });
        expect(errorsOf(result)).to.deep.equal([
          misfit(field, `Query.${field}`, `a ${typeof value}`),
        ]);
      }
    }
  });

  it("fails its own place at any depth, and leaves the tool's value as it is", async () => {
    const rows = [Object.freeze({ name: "a", next: Object.freeze({ next: 1 }) }), "b", null];
    const result = await ask(Object.freeze(rows), "{ rows { name next { next { name } } } }");
    expect(result.data.rows).to.deep.equal([{ name: "a", next: { next: null } }, null, null]);
    expect(errorsOf(result)).to.deep.equal([
      misfit("rows.0.next.next", "Row.next", "a number"),
      misfit("rows.1", "Query.rows", "a string"),
    ]);
  });

  it("passes its null up through nested lists", async () => {
    const { data } = await ask([[{ name: "a" }], [true]], "{ grid { name } }");
    expect(data.grid).to.deep.equal([[{ name: "a" }], null]);
  });

  it("goes by each member of a union", async () => {
    const pets = [{ __typename: "Dog", home: "x" }, { __typename: "Cat", home: "y" }, "z"];
    const query = "{ pets { ... on Dog { home { name } } ... on Cat { place: home } } }";
    const result = await ask(pets, query);
    expect(result.data.pets).to.deep.equal([{ home: null }, { place: "y" }, null]);
    expect(errorsOf(result)).to.deep.equal([
      misfit("pets.0.home", "Dog.home", "a string"),
      misfit("pets.2", "Query.pets", "a string"),
    ]);
  });

  it("is found in an instance of a class", async () => {
    class Row {
      #name = "a";
      get name() {
        return this.#name;
      }
      get next() {
        return this.#name;
      }
    }
    const result = await ask(new Row(), "{ one { name next { name } } }");
    expect(result.data.one).to.deep.equal({ name: "a", next: null });
    expect(errorsOf(result)).to.deep.equal([misfit("one.next", "Row.next", "a string")]);
  });

  it("stays a value to bridges and resolvers that read it", async () => {
    const resolvers = { Row: { byHand: ({ byHand }) => ({ name: byHand }) } };
    const query = "{ one { next { name } nextId owner { name } byHand { name } } }";
    const { data } = await ask({ next: "n", owner: "o", byHand: "h" }, query, { resolvers });
    expect(data.one).to.deep.equal({
      next: null,
      nextId: "n",
      owner: { name: "o" },
      byHand: { name: "h" },
    });
  });

  it("is logged once for a whole list", async () => {
    const logger = listingLogger();
    const { errors } = await ask(range(100), "{ rows { name } }", { logger });
    expect([errors.length, logger.lines.length]).to.deep.equal([100, 1]);
  });
});
