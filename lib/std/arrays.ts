import { isPlainObject, setField, type Fields } from "../base/values.js";
import { pathTo, valuesBy } from "./by.js";
import {
  checkDepth,
  expectList,
  expectRange,
  expectText,
  isMissing,
  notScalar,
  scalarText,
} from "./inputs.js";
import { pureTool, rearranging, syncTool } from "./sync-tool.js";

/** The elements of `in` whose fields equal all the other inputs. */
export const filter = rearranging(
  "someItems",
  syncTool(({ in: list, ...criteria }): unknown[] | undefined =>
    Array.isArray(list) ? list.filter(matching(criteria)) : undefined,
  ),
);

/** The first element of `in` whose fields equal all the other inputs. */
export const find = rearranging(
  "oneItem",
  syncTool(({ in: list, ...criteria }): unknown =>
    Array.isArray(list) ? list.find(matching(criteria)) : undefined,
  ),
);

/** The first element of `in`. With `strict`, it has to be the only one. */
export const first = rearranging(
  "oneItem",
  syncTool(({ in: list, strict }): unknown => {
    // Older files write `strict = "true"`, and a quoted constant is text.
    const isStrict = strict === true || strict === "true";
    const count = Array.isArray(list) ? list.length : undefined;
    if (isStrict && count !== 1) {
      const received = count ?? "a value that is not an array";
      throw new Error(`std.arr.first with strict expects exactly one element, but got ${received}`);
    }
    return Array.isArray(list) ? list[0] : undefined;
  }),
);

export const toArray = rearranging(
  "asList",
  syncTool(({ in: value }): unknown[] => (Array.isArray(value) ? value : [value])),
);

export const unique = rearranging(
  "someItems",
  pureTool(({ in: given, by }): unknown[] | null => {
    if (isMissing(given)) return null;
    const tool = "std.arr.unique";
    const list = expectList(tool, "in", given);
    const values = valuesBy(tool, list, by);
    const fingerprints = new Fingerprints(tool);
    const seen = new Set<string>();
    return list.filter((_, index) => {
      const fingerprint = fingerprints.of(values[index]);
      const isNew = !seen.has(fingerprint);
      seen.add(fingerprint);
      return isNew;
    });
  }),
);

export const groupBy = rearranging(
  "groupsByKey",
  pureTool((input): Fields | null =>
    isMissing(input.in) ? null : Object.fromEntries(groupsOf("std.arr.groupBy", input)),
  ),
);

export const keyBy = rearranging(
  "itemsByKey",
  pureTool((input): Fields | null => {
    if (isMissing(input.in)) return null;
    const firsts: Fields = {};
    for (const [key, group] of groupsOf("std.arr.keyBy", input)) setField(firsts, key, group[0]);
    return firsts;
  }),
);

export const flatten = rearranging(
  "flattened",
  pureTool(({ in: list }): unknown[] | null =>
    isMissing(list) ? null : expectList("std.arr.flatten", "in", list).flat(),
  ),
);

export const reverse = rearranging(
  "someItems",
  pureTool(({ in: list }): unknown[] | null =>
    isMissing(list) ? null : expectList("std.arr.reverse", "in", list).toReversed(),
  ),
);

export const slice = rearranging(
  "someItems",
  pureTool((input): unknown[] | null => {
    if (isMissing(input.in)) return null;
    const tool = "std.arr.slice";
    return expectList(tool, "in", input.in).slice(...expectRange(tool, input));
  }),
);

export const contains = pureTool(({ in: given, value }): boolean | null => {
  if (isMissing(given)) return null;
  const tool = "std.arr.contains";
  const list = expectList(tool, "in", given);
  if (isMissing(value)) return list.some(isMissing);
  if (typeof value !== "object") return list.includes(value);
  const fingerprints = new Fingerprints(tool);
  const wanted = fingerprints.of(value);
  return list.some((element) => fingerprints.of(element) === wanted);
});

export const join = pureTool(
  ({ in: list, separator }): string | null => {
    if (isMissing(list)) return null;
    const tool = "std.arr.join";
    const texts = textsOf(tool, expectList(tool, "in", list));
    const between = expectText(tool, "separator", separator ?? ",");
    return texts.filter((text) => text !== undefined).join(between);
  },
  { passesText: true },
);

function groupsOf(tool: string, { in: given, by }: Fields): Map<string, unknown[]> {
  const list = expectList(tool, "in", given);
  const groups = new Map<string, unknown[]>();
  textsOf(tool, list, by).forEach((key, index) => {
    if (key === undefined) return;
    const group = groups.get(key);
    if (group) group.push(list[index]);
    else groups.set(key, [list[index]]);
  });
  return groups;
}

/** Undefined stands for each null. */
function textsOf(tool: string, list: unknown[], by?: unknown): (string | undefined)[] {
  return valuesBy(tool, list, by).map((value, index) => {
    const text = scalarText(value);
    if (text === undefined && !isMissing(value)) throw notScalar(tool, pathTo(index, by), value);
    return text;
  });
}

/** Compares as the language's `==` does: strictly, except that null equals undefined. */
function matching(criteria: Fields): (element: Fields | null | undefined) => boolean {
  const wanted = Object.entries(criteria);
  return (element) => wanted.every(([key, value]) => (element?.[key] ?? null) === (value ?? null));
}

/**
 * Gives equal values the same text. Scalars are equal as with `==`; lists, plain objects and
 * dates by their content; and anything else only to itself.
 */
class Fingerprints {
  private readonly identities = new Map<unknown, number>();

  constructor(private readonly tool: string) {}

  of(value: unknown, depth = 0): string {
    if (isMissing(value)) return "null";
    if (typeof value === "string") return JSON.stringify(value);
    if (typeof value === "number" || typeof value === "boolean") return String(value);
    if (typeof value === "bigint") return `${value}n`;
    if (value instanceof Date) return `@${value.getTime()}`;

    checkDepth(this.tool, depth);
    if (Array.isArray(value)) return `[${value.map((item) => this.of(item, depth + 1)).join()}]`;
    if (isPlainObject(value)) {
      const keys = Object.keys(value).sort();
      const fields = keys.map((key) => `${JSON.stringify(key)}:${this.of(value[key], depth + 1)}`);
      return `{${fields.join()}}`;
    }
    if (!this.identities.has(value)) this.identities.set(value, this.identities.size);
    return `#${this.identities.get(value)}`;
  }
}
