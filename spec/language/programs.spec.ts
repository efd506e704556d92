import { describeCases } from "../support/cases.js";

const books = [
  { isbn: "1", genre: "poetry", lent: false, price: 8, meta: { writer: { name: "Sappho" } } },
  { isbn: "2", genre: "poetry", lent: true, meta: { writer: { name: "Bashō" } } },
  { genre: "drama", lent: false, price: 5, meta: { writer: { name: "Molière" } } },
];

describeCases("programs: formulas", {
  "a fee, a policy and a label": {
    body: `
      o.cents <- (i.fee + i.postage) * 100
      o.mayBorrow <- (i.age >= 12 and i.member) or i.role == "STAFF"
      o.needsDeposit <- not (i.member)
      o.tier <- i.fee * i.age > 50 ? "gold" : "plain"
      o.label <- "{i.role}, aged {i.age}"
      o.pattern = "{i.role}"`,
    input: { fee: 3, postage: 1.5, age: 20, member: true, role: "READER" },
    data: {
      cents: 450,
      mayBorrow: true,
      needsDeposit: false,
      tier: "gold",
      label: "READER, aged 20",
      pattern: "{i.role}",
    },
  },
});

describeCases("programs: lists", {
  "an alias for a deep field, in the older spelling": {
    body: `o.writers <- i.books[] as book {
      alias book.meta.writer as writer
      .name <- writer.name
    }`,
    input: { books },
    data: { writers: [{ name: "Sappho" }, { name: "Bashō" }, { name: "Molière" }] },
  },
  "continue and break on one line, with braces that touch": {
    body: "o.a <- i.books[] as b { .isbn <- b.isbn ?? continue .lent <- b.lent } o { .b <- i.books[] as b { .price <- b.price ?? break}}",
    input: { books },
    data: {
      a: [
        { isbn: "1", lent: false },
        { isbn: "2", lent: true },
      ],
      b: [{ price: 8 }],
    },
  },
  "filtering under the older name, mapped from the handle": {
    body: `with std.filterObject as shelf
      shelf.in <- i.books
      shelf.genre = "poetry"
      shelf.lent = false
      o.free <- shelf[] as book { .isbn <- book.isbn }`,
    input: { books },
    data: { free: [{ isbn: "1" }] },
  },
  ...Object.fromEntries(
    ["shelf.in <- ctx.books alias shelf as found", "alias shelf:ctx.books as found"].map(
      (wires) => [
        `filtering on one line: ${wires}`,
        {
          text: `bridge Query.q { with std.arr.filter as shelf with context as ctx with output as o shelf.genre = "poetry" shelf.lent = true ${wires} o <- found[] as b { .isbn <- b.isbn .lent <- b.lent }}`,
          context: { books },
          data: [{ isbn: "2", lent: true }],
        },
      ],
    ),
  ),
  "fan-out through a safe pipe, with a null detail dropped": {
    body: `with picky
      o <- i.list[] as id {
        alias picky?.v:"{id}" catch null as detail
        .id <- id
        .v <- detail.v ?? continue
        .n <- detail.v.length
      }`,
    input: { list: ["ok", "bad"] },
    data: [{ id: "ok", v: "ok", n: 2 }],
    calls: { picky: 2 },
  },
});

describeCases("programs: blocks", {
  "constants over several lines, and a define": {
    text: `
      const loanDays = 21
      const library = {
        "name": "Central",
        "floors": ["ground", "attic"]
      }
      define card {
        with echo as registry
        with input as i
        with output as o
        registry.id <- i.readerId
        o.number <- "R-{registry.id}"
        o.secret <- registry.id
      }
      bridge Query.q {
        with card as mine
        with const as c
        with input as i
        with output as o
        mine.readerId <- i.id
        o.number <- mine.number
        o.where <- c.library.floors[1]
        o.days <- c.loanDays
      }`,
    input: { id: 4 },
    data: { number: "R-4", where: "attic", days: 21 },
    calls: { echo: 1 },
  },
});
