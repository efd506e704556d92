import { describeCases } from "../support/cases.js";

const users = [
  { id: 1, role: "admin", active: true },
  { id: 2, role: "admin", active: false },
  { id: 3, role: "guest", active: true },
];

/** Each row is the names of one tool, its input, and its result or failure. */
const rows = [
  [["std.str.toUpperCase", "str.toUpperCase", "std.upperCase", "upperCase"], { in: "aB" }, "AB"],
  [["std.str.toLowerCase", "std.lowerCase"], { in: "aB" }, "ab"],
  [["std.str.trim"], { in: " a\n" }, "a"],
  [["std.str.length"], { in: "abc" }, 3],
  [["std.str.toUpperCase", "std.str.trim", "std.str.length"], { in: [1] }, undefined],
  [["std.arr.filter", "std.filterObject"], { in: users, role: "admin", active: true }, [users[0]]],
  [["std.arr.find", "std.findObject"], { in: [null, ...users], role: "admin" }, users[0]],
  [["std.arr.find"], { in: users, id: "1" }, undefined],
  [["std.arr.first", "std.pickFirst"], { in: [1, 2] }, 1],
  [["std.arr.first"], { in: [1], strict: true }, 1],
  [["std.arr.first"], { in: [1, 2], strict: true }, /one/],
  [["std.arr.first"], { in: [], strict: true }, /one/],
  [["std.arr.filter", "std.arr.find", "std.arr.first"], { in: "abc" }, undefined],
  [["std.arr.toArray", "std.toArray", "toArray"], { in: 1 }, [1]],
  [["std.arr.toArray"], { in: [1] }, [1]],
  [["std.audit"], { event: "x" }, { event: "x" }],
];

const cases = rows.flatMap(([names, input, expected]) =>
  names.map((name) => [
    `${name} of ${JSON.stringify(input).replace(JSON.stringify(users).slice(1, -1), "…")}`,
    {
      body: `with ${name} as t\n t <- i\n o.v <- t`,
      input,
      ...(expected instanceof RegExp ? { error: expected } : { data: { v: expected } }),
    },
  ]),
);

describeCases("the standard library from a bridge", Object.fromEntries(cases));
