import { setField, type Fields } from "../base/values.js";
import {
  checkDepth,
  expectList,
  expectRecord,
  isMissing,
  isRecord,
  notScalar,
  quote,
  scalarText,
  wrongType,
} from "./inputs.js";
import { toCamelCase, toSnakeCase } from "./key-case.js";
import { pureTool, rearranging } from "./sync-tool.js";

export const keys = pureTool(({ in: object }): string[] | null =>
  isMissing(object) ? null : Object.keys(expectRecord("std.obj.keys", "in", object)),
);

export const values = rearranging(
  "values",
  pureTool(({ in: object }): unknown[] | null =>
    isMissing(object) ? null : Object.values(expectRecord("std.obj.values", "in", object)),
  ),
);

export const entries = rearranging(
  "entries",
  pureTool(({ in: object }): { key: string; value: unknown }[] | null => {
    if (isMissing(object)) return null;
    const pairs = Object.entries(expectRecord("std.obj.entries", "in", object));
    return pairs.map(([key, value]) => ({ key, value }));
  }),
);

export const fromEntries = rearranging(
  "fromEntries",
  pureTool(({ in: list }): Fields | null => {
    if (isMissing(list)) return null;
    const tool = "std.obj.fromEntries";
    const object: Fields = {};
    for (const [index, entry] of expectList(tool, "in", list).entries()) {
      if (!isRecord(entry)) throw wrongType(tool, `in[${index}]`, "a { key, value }", entry);
      setField(object, expectKey(tool, `in[${index}].key`, entry.key), entry.value);
    }
    return object;
  }),
);

export const pick = rearranging(
  "someFields",
  pureTool((input): Fields | null => {
    if (isMissing(input.in)) return null;
    const tool = "std.obj.pick";
    const object = expectRecord(tool, "in", input.in);
    const present = expectKeys(tool, input.keys).filter((key) => Object.hasOwn(object, key));
    return Object.fromEntries(present.map((key) => [key, object[key]]));
  }),
);

export const omit = rearranging(
  "someFields",
  pureTool((input): Fields | null => {
    if (isMissing(input.in)) return null;
    const tool = "std.obj.omit";
    const pairs = Object.entries(expectRecord(tool, "in", input.in));
    const unwanted = new Set(expectKeys(tool, input.keys));
    return Object.fromEntries(pairs.filter(([key]) => !unwanted.has(key)));
  }),
);

export const camelCase = rearranging(
  toCamelCase,
  pureTool((input): unknown => renameKeys("std.obj.camelCase", input.in, toCamelCase)),
);

export const snakeCase = rearranging(
  toSnakeCase,
  pureTool((input): unknown => renameKeys("std.obj.snakeCase", input.in, toSnakeCase)),
);

function expectKey(tool: string, path: string, key: unknown): string {
  const text = scalarText(key);
  if (text === undefined) throw notScalar(tool, path, key);
  return text;
}

function expectKeys(tool: string, list: unknown): string[] {
  return expectList(tool, "keys", list).map((key, index) => expectKey(tool, `keys[${index}]`, key));
}

function renameKeys(tool: string, root: unknown, respell: (key: string) => string): unknown {
  if (isMissing(root)) return null;
  if (!Array.isArray(root) && !isRecord(root)) {
    throw wrongType(tool, "in", "an object or an array", root);
  }

  // The rows of a list repeat the same few keys.
  const names = new Map<string, string>();
  function nameFor(key: string): string {
    if (!names.has(key)) names.set(key, respell(key));
    return names.get(key)!;
  }

  function visit(value: unknown, depth: number): unknown {
    checkDepth(tool, depth);
    if (Array.isArray(value)) return value.map((item) => visit(item, depth + 1));
    // An object with `toJSON`, such as a decimal or an id, stands for one value.
    if (!isRecord(value) || typeof value.toJSON === "function") return value;
    const renamed: Fields = {};
    for (const key of Object.keys(value)) {
      const name = nameFor(key);
      if (Object.hasOwn(renamed, name)) {
        const rival = Object.keys(value).find((other) => nameFor(other) === name)!;
        throw new Error(
          `${tool} would rename both ${quote(rival)} and ${quote(key)} to ${quote(name)}`,
        );
      }
      setField(renamed, name, visit(value[key], depth + 1));
    }
    return renamed;
  }

  return visit(root, 0);
}
