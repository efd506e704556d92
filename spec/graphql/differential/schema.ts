// Generates the text of a schema.
import type { Dice } from "./dice.js";
import { leafLiteral } from "./inputs.js";
import { LEAVES, LEAVES_SDL } from "./leaves.js";

const OBJECTS = ["A", "B", "C"];
const COMPOSITES = [...OBJECTS, "Face", "Either"];
const WRAPPERS = [
  "T",
  "T",
  "T",
  "T",
  "T!",
  "T!",
  "[T]",
  "[T]",
  "[T!]",
  "[T!]!",
  "[[T]]",
  "[[T!]!]",
];
/** Every object inherits the last two, and data may leave them to its prototype. */
const LEAF_FIELDS = ["a", "b", "c", "d", "length", "constructor", "toString"];
const COMPOSITE_FIELDS = ["p", "q", "r", "s"];

export function generateSchema(dice: Dice): string {
  // Types share their fields, so that selections on different types can be merged.
  const leaves = LEAF_FIELDS.map((name) => field(name, leavesFor(name), dice));
  const composites = COMPOSITE_FIELDS.map((name) => field(name, COMPOSITES, dice));
  const shared = [leaves[0], ...dice.some([leaves[1], composites[0]], 0.6)];
  const ownFields = () => [...dice.some(leaves, 0.4), ...dice.some(composites, 0.5)];

  const objects = OBJECTS.map((name, index) => {
    const isFace = index === 0 || dice.chance(0.7);
    const fields = [...new Set([...(isFace ? shared : [leaves[2]]), ...ownFields()])];
    // A member may promise more than its interface does.
    const promised = fields.map((text) => (dice.chance(0.07) ? text.replace(/!?$/, "!") : text));
    return `type ${name} ${isFace ? "implements Face " : ""}${block(promised)}`;
  });
  return [
    LEAVES_SDL,
    ...inputTypes(dice),
    `interface Face ${block(shared)}`,
    `union Either = ${["B", ...dice.some(["A", "C"], 0.7)].join(" | ")}`,
    ...objects,
    `type Query ${block([...dice.some(leaves, 0.3), ...composites])}`,
    `type Mutation ${block([...leaves.slice(0, 2), ...dice.some(composites, 0.6)])}`,
  ].join("\n");
}

/** The `constructor` that an array inherits gives back `info`, which no JSON can hold. */
function leavesFor(name: string): string[] {
  return name === "constructor" ? LEAVES.filter((leaf) => leaf !== "JSON") : LEAVES;
}

function block(fields: string[]): string {
  return `{\n  ${fields.join("\n  ")}\n}`;
}

function wrapped(name: string, dice: Dice): string {
  return dice.pick(WRAPPERS).replace("T", name);
}

function field(name: string, types: string[], dice: Dice): string {
  const args = dice.chance(0.4) ? dice.times(1, 2, (index) => argument(`x${index}`, dice)) : [];
  const list = args.length > 0 ? `(${args.join(", ")})` : "";
  return `${name}${list}: ${wrapped(dice.pick(types), dice)}`;
}

function argument(name: string, dice: Dice): string {
  if (dice.chance(0.5)) return leafInput(name, dice);
  const [type, fallback] = dice.pick([
    ["Filter", "{id: 1, not: {id: 2}}"],
    ["Choice", "{id: 3}"],
    ["JSON", "{a: 1}"],
  ]);
  if (dice.chance(0.3)) return `${name}: ${type} = ${fallback}`;
  return `${name}: ${wrapped(type, dice)}`;
}

function leafInput(name: string, dice: Dice, mustBeOptional = false): string {
  const leaf = dice.pick(LEAVES);
  const type = wrapped(leaf, dice);
  if (dice.chance(0.5)) return `${name}: ${type} = ${leafLiteral(leaf, dice)}`;
  return `${name}: ${mustBeOptional ? type.replace(/!$/, "") : type}`;
}

function inputTypes(dice: Dice): string[] {
  const filter = [
    dice.pick(["id: ID", "id: ID!", "id: ID! = 9"]),
    "not: Filter",
    ...dice.some(["all: [Filter!]", "choice: Choice"], 0.5),
    ...dice.times(0, 2, (index) => leafInput(`y${index}`, dice, true)),
  ];
  const choice = [
    "id: ID",
    "count: Int",
    `other: ${dice.pick(LEAVES)}`,
    ...dice.some(["filter: Filter"], 0.5),
  ];
  return [`input Filter ${block(filter)}`, `input Choice @oneOf ${block(choice)}`];
}
