// V8 learns how to store a field for each line of source. A line that has only ever seen one key
// is several times faster than one that has seen two. Generated code has a line for every key.
// The interpreter has the lines below, which go to the first keys that ask, for the life of the process.
import type { Fields } from "../../base/values.js";

export const OWN_LINE_COUNT = 32;
/** For all keys that have no line of their own. */
export const SHARED_LINE = OWN_LINE_COUNT;

const lines = new Map<string, number>();

export function claimLine(key: string): number {
  if (!lines.has(key) && lines.size < OWN_LINE_COUNT) lines.set(key, lines.size);
  return lines.get(key) ?? SHARED_LINE;
}

export function storeOnLine(line: number, fields: Fields, key: string, value: unknown): void {
  // prettier-ignore
  switch (line) {
    case 0: fields[key] = value; break;
    case 1: fields[key] = value; break;
    case 2: fields[key] = value; break;
    case 3: fields[key] = value; break;
    case 4: fields[key] = value; break;
    case 5: fields[key] = value; break;
    case 6: fields[key] = value; break;
    case 7: fields[key] = value; break;
    case 8: fields[key] = value; break;
    case 9: fields[key] = value; break;
    case 10: fields[key] = value; break;
    case 11: fields[key] = value; break;
    case 12: fields[key] = value; break;
    case 13: fields[key] = value; break;
    case 14: fields[key] = value; break;
    case 15: fields[key] = value; break;
    case 16: fields[key] = value; break;
    case 17: fields[key] = value; break;
    case 18: fields[key] = value; break;
    case 19: fields[key] = value; break;
    case 20: fields[key] = value; break;
    case 21: fields[key] = value; break;
    case 22: fields[key] = value; break;
    case 23: fields[key] = value; break;
    case 24: fields[key] = value; break;
    case 25: fields[key] = value; break;
    case 26: fields[key] = value; break;
    case 27: fields[key] = value; break;
    case 28: fields[key] = value; break;
    case 29: fields[key] = value; break;
    case 30: fields[key] = value; break;
    case 31: fields[key] = value; break;
    default: fields[key] = value;
  }
}
