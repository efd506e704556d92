// The tools and data that generated programs meet. A result depends only on the call and a salt.

export const TOOLS = {
  remote: {},
  local: { sync: true },
  bulk: { batch: true },
  pairs: { batch: { maxBatchSize: 2 }, concurrency: 1 },
  narrow: { concurrency: 2 },
  cheap: { cost: 0.5 },
};

/** In a mutation, the others say that they only read. */
export const WRITE_TOOLS = ["remote", "pairs", "narrow"];

/** Decides the order of several wires to one target. */
export const costOfTool = (name: string): number =>
  TOOLS[name]?.cost ?? (TOOLS[name]?.sync ? 1 : 2);

export const SCALARS = [1, null, 0, 2, "a", "", "3", true, false];

/** Names a call. Key order does not matter, and undefined differs from null. */
export function callKey(tool: string, input: unknown): string {
  const sorted = (_key, value) => {
    if (value === undefined) return "(undefined)";
    if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
    return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
  };
  return `${tool} ${JSON.stringify(input, sorted)}`;
}

/** Rolls dice that depend only on `text`. A real hash would cost more than the call that asks. */
export function diceFor(text: string): (sides: number) => number {
  let state = 0;
  const mixIn = (value: number) => {
    state = Math.imul(state ^ value, 0x2c1b3c6d);
    return (state ^= state >>> 15);
  };
  for (let index = 0; index < text.length; index++) mixIn(text.charCodeAt(index));
  let rolls = 0;
  return (sides) => (((Math.imul(mixIn(++rolls), 0x297a2d39) >>> 8) * sides) / 2 ** 24) >>> 0;
}

/** Mostly `{ v, w, sub, items }`, with some parts missing, null or of the wrong type. */
function record(roll: (sides: number) => number, depth: number): object {
  const result = { v: SCALARS[roll(SCALARS.length)] };
  const add = (key, make) => {
    const luck = roll(20);
    if (luck > 0) result[key] = luck > 2 ? make() : [null, 7][luck - 1];
  };
  add("w", () => SCALARS[roll(SCALARS.length)]);
  if (depth === 0) return result;
  add("sub", () => record(roll, depth - 1));
  add("items", () => Array.from({ length: roll(4) }, () => record(roll, depth - 1)));
  return result;
}

const isCalm = (salt: number) => salt % 4 === 0;
/** A salt with which no tool fails. */
export const calmed = (salt: number) => salt - (salt % 4);

export const inputFor = (salt: number) => record(diceFor(`input ${salt}`), 3);

/** What a call gives: a value, or the `Error` that it fails with. */
export function respond(key: string, salt: number): unknown {
  const roll = diceFor(`${key} ${salt}`);
  const luck = roll(16);
  if (luck < 2 && !isCalm(salt)) {
    return Object.assign(new Error(`Failed: ${key}`), luck === 0 && { code: "GONE", status: 404 });
  }
  return luck === 2 ? null : record(roll, 2);
}
