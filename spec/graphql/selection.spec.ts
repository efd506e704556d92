import { expect } from "chai";
import { echo, onEveryEngine, wired } from "../support/graphql.js";

onEveryEngine("selection", (serve, engine) => {
  let tools;
  beforeEach(() => (tools = { a: echo(), b: echo(), c: echo() }));
  /** The tools called since the last look, one letter for each call. */
  const called = () =>
    Object.keys(tools)
      .map((name) => name.repeat(tools[name].inputs.splice(0).length))
      .join("");

  const HANDLES = "with a\n with b\n with c\n a.n <- i.n\n b.n = 2\n c.n = 3\n";
  const TRIO = "type Trio { a: Int b: Int c: Int inner: Trio }";
  const trio = (body = "o.a <- a.n\n o.b <- b.n\n o.c <- c.n\n o.inner { .b <- b.n .c <- c.n }") =>
    serve({
      sdl: `type Query { q(n: Int = 1): Trio } ${TRIO}`,
      text: wired("Query.q", HANDLES + body),
      tools,
    });

  const cases = {
    "one field": ["{ q { b } }", { q: { b: 2 } }, "b"],
    "a nested field": ["{ q { inner { c } } }", { q: { inner: { c: 3 } } }, "c"],
    "aliases with their own arguments": [
      "{ x: q(n: 4) { a } y: q(n: 5) { b: a c } }",
      { x: { a: 4 }, y: { b: 5, c: 3 } },
      "aac",
    ],
    "two aliases of one object": [
      "{ q { x: inner { b } y: inner { c } } }",
      { q: { x: { b: 2 }, y: { c: 3 } } },
      "bc",
    ],
    "a field selected twice": [
      "{ q { a inner { b } } q { ...F } } fragment F on Trio { a inner { c } }",
      { q: { a: 1, inner: { b: 2, c: 3 } } },
      "abc",
    ],
    "literal conditions": [
      "{ q { a @skip(if: true) b @include(if: true) c @skip(if: false) @include(if: false) } }",
      { q: { b: 2 } },
      "b",
    ],
    "only __typename": ["{ q { __typename } }", { q: { __typename: "Trio" } }, ""],
    "only a nested __typename": [
      "{ q { inner { __typename } } }",
      { q: { inner: { __typename: "Trio" } } },
      "",
    ],
  };
  for (const [title, [query, data, calls]] of Object.entries(cases)) {
    it("gives a concrete type's isTypeOf its fields, and keeps objects that have only __typename", async () => {
      const ask = serve({
        sdl: "type Query { q: Dog } type Dog { barks: Boolean home: P work: P } type P { city: String }",
        resolvers: { Dog: { __isTypeOf: (value) => value.barks } },
        text: wired("Query.q", "o.barks = true\n o.home.city = A\n o.work.city = B"),
      });
      const { data } = await ask("{ q { home { __typename } work { __typename } } }");
      expect(data.q).to.deep.equal({ home: { __typename: "P" }, work: { __typename: "P" } });
    });

    it(`calls what is needed for ${title}`, async () => {
      expect([await trio()(query), called()]).to.deep.equal([{ data }, calls]);
    });
  }

  const conditional = {
    "a field": "{ q { a b @include(if: $on) } }",
    "an inline fragment": "{ q { a ... @include(if: $on) { b } } }",
    "a spread": "{ q { a ...B @include(if: $on) } } fragment B on Trio { b }",
    "a spread in a fragment":
      "{ q { ...A } } fragment A on Trio { a ...B @include(if: $on) } fragment B on Trio { b }",
    "a second mention of the bridged field": "{ q { a } q @include(if: $on) { b } }",
    "a fragment around a second mention":
      "{ q { a } ...Q @include(if: $on) } fragment Q on Query { q { b } }",
    "the first mention": "{ ... @include(if: $on) { q { b } } q { a } }",
  };
  for (const [title, body] of Object.entries(conditional)) {
    for (const directive of ["include", "skip"]) {
      it(`follows each request's variable in @${directive} on ${title}`, async () => {
        const ask = trio();
        const query = `query ($on: Boolean!) ${body.replace("@include", `@${directive}`)}`;
        for (const on of [true, false, true, false]) {
          const isShown = on === (directive === "include");
          const [q, calls] = isShown ? [{ a: 1, b: 2 }, "ab"] : [{ a: 1 }, "a"];
          expect([await ask(query, { on }), called()]).to.deep.equal([{ data: { q } }, calls]);
        }
      });
    }
  }

  it("answers as hand-written resolvers do when a fragment's first spread is skipped", async () => {
    const query = `query ($on: Boolean!) { q { a ...B @skip(if: true) ...B @include(if: $on) } }
      fragment B on Trio { b }`;
    const resolvers = { Query: { q: () => ({ a: 1, b: 2 }) } };
    const byHand = serve({
      sdl: `type Query { q: Trio } ${TRIO}`,
      resolvers,
      text: wired("Query.unused", "o = 1"),
    });
    // graphql-jit loses the second spread, with or without a bridge.
    const q = engine === "graphql-jit" ? { a: 1 } : { a: 1, b: 2 };
    expect(await byHand(query, { on: true })).to.deep.equal({ data: { q } });
    const ask = trio();
    expect([await ask(query, { on: true }), called()]).to.deep.equal([{ data: { q } }, "ab"]);
    expect([await ask(query, { on: false }), called()]).to.deep.equal([
      { data: { q: { a: 1 } } },
      "a",
    ]);
  });

  it("uses a variable's default", async () => {
    const result = await trio()("query ($off: Boolean = true) { q { a b @skip(if: $off) } }");
    expect([result, called()]).to.deep.equal([{ data: { q: { a: 1 } } }, "a"]);
  });

  const alwaysRun = {
    "a whole-object wire": "o <- b",
    force: "force b\n o.a <- a.n",
  };
  for (const [title, body] of Object.entries(alwaysRun)) {
    it(`runs ${title} for __typename alone`, async () => {
      const result = await trio(body)("{ q { __typename } }");
      expect([result, called()]).to.deep.equal([{ data: { q: { __typename: "Trio" } } }, "b"]);
    });
  }

  it("runs a list's source and guards for __typename alone", async () => {
    const loop = "o <- b.list[] as x { .a <- x.n ?? continue  .c <- c.n }";
    const ask = serve({
      sdl: `type Query { q: [Trio] } ${TRIO}`,
      text: wired("Query.q", `with b\n with c\n b.list = [{"n": 1}, {}]\n ${loop}`),
      tools,
    });
    const result = await ask("{ q { __typename } }");
    expect([result, called()]).to.deep.equal([{ data: { q: [{ __typename: "Trio" }] } }, "b"]);
  });

  const PETS = `interface Named { name: String } union Pet = Cat | Dog
    type Cat implements Named { name: String lives: Int }
    type Dog implements Named { name: String tricks: Int }`;
  for (const type of ["Pet", "Named"]) {
    it(`picks the member of ${type} by a wired __typename`, async () => {
      const wires = 'o.__typename <- i.kind\n o.name = "Rex"\n o.lives <- b.n\n o.tricks <- c.n';
      const ask = serve({
        sdl: `type Query { pet(kind: String): ${type} } ${PETS}`,
        text: wired("Query.pet", HANDLES + wires),
        tools,
      });
      const query = `query ($kind: String) {
        pet(kind: $kind) { ... on Named { name } ... on Dog { tricks } } }`;
      const dog = await ask(query, { kind: "Dog" });
      expect([dog, called()]).to.deep.equal([{ data: { pet: { name: "Rex", tricks: 3 } } }, "c"]);
      expect(await ask(query, { kind: "Cat" })).to.deep.equal({ data: { pet: { name: "Rex" } } });
    });
  }

  it("ignores a type condition that cannot hold", async () => {
    const ask = serve({
      sdl: `type Query { cat: Cat } ${PETS}`,
      text: wired("Query.cat", `${HANDLES} o.lives <- b.n\n o.name <- c.n`),
      tools,
    });
    const result = await ask("{ cat { lives ... on Named { ... on Dog { name } } } }");
    expect([result, called()]).to.deep.equal([{ data: { cat: { lives: 2 } } }, "b"]);
  });

  it("gives resolveType its fields, though the bridge wires another __typename", async () => {
    const wires = 'o.named.__typename = "Cat"\n o.pet.tricks <- c.n\n o.pet.name = "Rex"';
    const ask = serve({
      sdl: `type Query { home: Home } type Home { named: Named pet: Pet } ${PETS}`,
      resolvers: { Pet: { __resolveType: (pet) => (pet.tricks ? "Dog" : "Cat") } },
      text: wired("Query.home", HANDLES + wires),
      tools,
    });
    const { data } = await ask("{ home { pet { __typename } } }");
    expect(data).to.deep.equal({ home: { pet: { __typename: "Dog" } } });
  });

  it("gives resolveType only what its type requires", async () => {
    const ask = serve({
      sdl: `type Query { pet: Pet } ${PETS}`,
      schemaExtensions: { types: { Pet: { extensions: { bridge: { requires: ["tricks"] } } } } },
      resolvers: { Pet: { __resolveType: (pet) => (pet.tricks ? "Dog" : "Cat") } },
      text: wired("Query.pet", `${HANDLES} o.lives <- b.n\n o.tricks <- c.n`),
      tools,
    });
    const { data } = await ask("{ pet { __typename } }");
    expect([data, called()]).to.deep.equal([{ pet: { __typename: "Dog" } }, "c"]);
  });
});
