import { compare, toNumber } from "../base/numbers.js";
import { pathTo, valuesBy } from "./by.js";
import { expectList, isMissing, notScalar, wrongType } from "./inputs.js";
import { pureTool, rearranging } from "./sync-tool.js";

const TOOL = "std.arr.sort";

interface Keyed {
  index: number;
  key: unknown;
  /** NaN for a word: text that is not a numeral. */
  number: number;
}

/**
 * `<` can go round in a circle when numerals meet words: "2" < "10" < "1a" < "2". So each kind is
 * sorted alone and the two are merged, which gives the order of `<` whenever there is one.
 */
export const sort = rearranging(
  "someItems",
  pureTool(({ in: given, by, descending }): unknown[] | null => {
    if (isMissing(given)) return null;
    const list = expectList(TOOL, "in", given);
    if (!isMissing(descending) && typeof descending !== "boolean") {
      throw wrongType(TOOL, "descending", "a boolean", descending);
    }
    const direction = descending ? -1 : 1;
    const { numbers, words, nulls } = byKind(valuesBy(TOOL, list, by), by);

    numbers.sort((a, b) => direction * (a.number - b.number || compare(a.key, b.key)));
    words.sort((a, b) => direction * compareWords(a.key as string, b.key as string));
    return [...merge(numbers, words, direction), ...nulls].map(({ index }) => list[index]);
  }),
);

function byKind(keys: unknown[], by: unknown): Record<"numbers" | "words" | "nulls", Keyed[]> {
  const numbers: Keyed[] = [];
  const words: Keyed[] = [];
  const nulls: Keyed[] = [];
  for (const [index, key] of keys.entries()) {
    const keyed = { index, key, number: toNumber(key) };
    if (isMissing(key)) nulls.push(keyed);
    else if (!Number.isNaN(keyed.number)) numbers.push(keyed);
    else if (typeof key === "string") words.push(keyed);
    else throw notScalar(TOOL, pathTo(index, by), key);
  }

  // Between a word and anything but text, `<` is false both ways.
  const [word] = words;
  const stranger = word && numbers.find(({ key }) => typeof key !== "string");
  if (stranger) {
    const expected = `a string, as ${pathTo(word.index, by)} is`;
    throw wrongType(TOOL, pathTo(stranger.index, by), expected, stranger.key);
  }
  return { numbers, words, nulls };
}

function compareWords(a: string, b: string): number {
  if (a === b) return 0;
  return a < b ? -1 : 1;
}

function merge(numerals: Keyed[], words: Keyed[], direction: number): Keyed[] {
  const merged: Keyed[] = [];
  let next = 0;
  for (const word of words) {
    for (; next < numerals.length; next++) {
      const numeral = numerals[next]!;
      if (direction * compareWords(numeral.key as string, word.key as string) > 0) break;
      merged.push(numeral);
    }
    merged.push(word);
  }
  return merged.concat(numerals.slice(next));
}
