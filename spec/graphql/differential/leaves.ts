// The scalars and the enum that every generated schema has, and values for them.
import { GraphQLError } from "graphql";

export const LEAVES_SDL = "scalar JSON\nscalar Even\nenum Color { RED GREEN BLUE }";
export const LEAVES = ["String", "Int", "Float", "Boolean", "ID", "Color", "Even", "JSON"];

const COLORS = { RED: "RED", GREEN: "g", BLUE: 0 };

export const AWKWARD_STRINGS = {
  quotes: "a \"b\" \\ `${c}` 'd' */",
  "control characters": "\u0000\b\t\n\r\u001f\u007f\u2028",
  "lone high surrogate": "a\ud83d",
  "lone low surrogate": "\ude00b",
  "astral characters": "é😀𝒳",
};
const STRINGS = ["text", "", "null", "long ".repeat(20), ...Object.values(AWKWARD_STRINGS)];

/** What a resolver may give. Some of them have to be converted. */
export const OUTPUTS = {
  String: [...STRINGS, 7, true],
  Int: [1, 0, -0, -5, 2 ** 31 - 1, -(2 ** 31), "12", true],
  Float: [1.5, 0, -0, 3, 1e21, 5e-324, "2.5", false],
  Boolean: [true, false, 0, 2],
  ID: ["id", 7, -0, 1e21, ...Object.values(AWKWARD_STRINGS)],
  Color: Object.values(COLORS),
  Even: [2, 0, 4, 6],
  JSON: [
    1,
    false,
    NaN,
    [1, null, undefined, ["a"]],
    { b: 1, a: { 2: null, 1: undefined } },
    JSON.parse('{"__proto__":{"a":1},"constructor":2}'),
    new Date(0),
    { toJSON: () => undefined },
    { [AWKWARD_STRINGS.quotes]: STRINGS },
    ...Object.values(AWKWARD_STRINGS),
  ],
};

/** Each of these is wrong for most types. */
export const MISFITS = [
  ...["text", "", "GREEN", 1.5, 3, 2 ** 31, NaN, Infinity, true, false, 0],
  ...[{}, { secret: "s" }, [], [1, "a"], new Date(0), { valueOf: () => 4 }, new String("boxed")],
];

/** What a client may send as a variable. */
export const INPUTS = {
  String: STRINGS,
  Int: [1, 0, -7],
  Float: [1.5, 2],
  Boolean: [true, false],
  ID: ["id", 7],
  Color: Object.keys(COLORS),
  Even: [2, 4],
  JSON: [1, "a", { a: [1, null] }, [{ b: true }]],
};

/** Gives the leaves their behaviour, under the names of both graphql 16 and 17. */
export function implementLeaves(schema): void {
  for (const color of schema.getType("Color").getValues()) color.value = COLORS[color.name];

  const even = schema.getType("Even");
  even.serialize = even.coerceOutputValue = serializeEven;
  even.parseValue = even.coerceInputValue = parseEven;
  even.parseLiteral = even.coerceInputLiteral = (node) => parseEven(Number(node.value));
}

function serializeEven(value) {
  // A scalar that gives nothing is an error of its own kind.
  if (typeof value === "boolean") return value ? null : undefined;
  if (typeof value !== "number") throw new TypeError("Not a number");
  if (value % 2 !== 0) throw new GraphQLError("Odd", { extensions: { code: "ODD" } });
  return value === 6 ? { half: 3 } : `${value / 2} pairs`;
}

function parseEven(value) {
  if (typeof value !== "number" || value % 2 !== 0) throw new TypeError("Not even");
  return { pairs: value / 2 };
}
