// What the generator has to reach, so that the test cannot go hollow.
import { AWKWARD_STRINGS, LEAVES } from "./leaves.js";
import { nulledPlaces } from "./nulls.js";
import type { Observation } from "./observe.js";
import { TOOL_NAMES } from "./tools.js";

const OF_OPERATIONS = [
  ...["alias", "alias __proto__", "alias constructor", "key with a second meaning"],
  ...["named fragment", "fragment spread twice", "type condition", "several operations"],
  ...["@skip", "@include", "@skip by a variable", "@include by a variable", "introspection"],
  ...["input object", "recursive input", "@oneOf", "default argument", "default of a variable"],
  ...["variable in a literal", "variable in a JSON literal", "several sets of variables"],
];

const OF_DATA = [
  ...LEAVES.map((name) => `${name} value`),
  ...Object.keys(AWKWARD_STRINGS),
  ...["interface", "union", "nested list", "null", "wrong type", "Error as a value"],
  ...["promise in a list", "rejection in a list", "iterable"],
  ...["function-valued property", "throwing getter"],
];

const OF_RESOLVERS = [
  ...["sync resolver", "async resolver", "thenable", "echo", "throw", "rejection"],
  ...["sync resolveType", "async resolveType", "sync isTypeOf", "async isTypeOf"],
];

const OF_BRIDGES = [
  ...[...TOOL_NAMES, "fallback", "memoized"].map((name) => `${name} tool`),
  ...["root bridge", "bridge that reads its parent", "bridged mutation", "call in a loop"],
  ...["batch of several", "tool that fails"],
];

/** These are read off the answer of graphql-js. */
const OUTCOMES: Record<string, (seen: Observation, messages: string) => boolean> = {
  "no errors": ({ result }) => !result.errors,
  "variables refused": ({ result }) => !("data" in result),
  "all data nulled": ({ result }) => result.data === null,
  "field nulled from beneath": ({ result, args }) =>
    nulledPlaces(result, args).some((place) => place.length > 0),
  "leaf refused": (_, messages) => messages.includes("cannot represent"),
  "custom scalar refused": (_, messages) => /^(Odd|Not a number)$/m.test(messages),
  "list refused": (_, messages) => messages.includes("Expected Iterable"),
  "no type found": (_, messages) => messages.includes("Abstract type"),
  "bridge throws": (_, messages) => /^(No|Failed) \w+\.\w+$/m.test(messages),
  "several writes": ({ journal }) => journal.writes.length > 2,
  "mutation stopped": ({ result, journal }) => result.data === null && journal.writes.length > 0,
};

export const FEATURES = [
  OF_OPERATIONS,
  OF_DATA,
  OF_RESOLVERS,
  OF_BRIDGES,
  Object.keys(OUTCOMES),
].flat();

export function featuresOf(seen: Observation): string[] {
  const messages = (seen.result.errors ?? []).map(({ message }) => message).join("\n");
  const outcomes = Object.keys(OUTCOMES).filter((name) => OUTCOMES[name](seen, messages));
  return [...seen.journal.features, ...outcomes];
}
