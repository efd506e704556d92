import { setField, type Fields } from "../../base/values.js";
import {
  badInput,
  checkDepth,
  expectRecord,
  expectText,
  isMissing,
  isNumeric,
  quote,
} from "../inputs.js";
import { exactInteger } from "../long-integers.js";
import { pureTool, rearranging } from "../sync-tool.js";
import type { Tags } from "./definition.js";
import { BIG_INTEGER, itemShape, Shapes, type Shape } from "./shape.js";

const TOOL = "std.obj.encode";

/** From our spelling to upstream's. What is absent stays absent, and a null stays null but in `blanks`. */
export const encode = rearranging(
  "renamed",
  pureTool(
    (input): unknown => {
      if (isMissing(input.in)) return input.in;
      const name = expectText(TOOL, "shape", input.shape);
      return new Encoder(new Shapes(TOOL, input.shapes)).encode(input.in, name, "in", 0);
    },
    { readOnlyInput: "shapes" },
  ),
);

class Encoder {
  constructor(private readonly shapes: Shapes) {}

  encode(value: unknown, name: string | null | undefined, path: string, depth: number): unknown {
    if (isMissing(value) || isMissing(name)) return value;
    checkDepth(TOOL, depth);
    const each = itemShape(name);
    if (each !== undefined) return this.encode(value, each, path, depth);
    if (Array.isArray(value)) {
      return value.map((item, index) => this.encode(item, name, `${path}[${index}]`, depth + 1));
    }
    if (name === BIG_INTEGER) return encodeInteger(value, path);

    const shape = this.shapes.get(name);
    if (shape.values) return shape.values.get(value as string) ?? value;
    if (shape.members) throw new Error(`${TOOL} cannot use "${name}": members are for decoding`);
    const object = expectRecord(TOOL, path, value);
    if (shape.choices) return this.encodeChoice(object, shape, path, depth);
    return this.encodeObject(object, shape, path, depth);
  }

  private encodeChoice(object: Fields, shape: Shape, path: string, depth: number): unknown {
    const choices = shape.choices!;
    const given = Object.keys(object).filter((name) => !isMissing(object[name]));
    const [name = ""] = given;
    if (given.length !== 1 || !choices.has(name)) {
      const expected = `an object with one of ${[...choices.keys()].join(", ")}`;
      throw badInput(TOOL, path, expected, given.join(" and ") || "none");
    }
    const at = `${path}.${name}`;
    const encoded = this.encode(object[name], choices.get(name), at, depth + 1);
    const tags = shape.tags.get(name);
    return tags ? withTags(expectRecord(TOOL, at, encoded), tags, at) : encoded;
  }

  private encodeObject(object: Fields, shape: Shape, path: string, depth: number): Fields {
    const encoded: Fields = {};
    const add = (key: string, value: unknown): void => {
      if (value === undefined) return;
      if (Object.hasOwn(encoded, key)) {
        throw new Error(`${TOOL} got two values for the key ${quote(key)} in ${path}`);
      }
      setField(encoded, key, value);
    };

    for (const [name, value] of Object.entries(object)) {
      const at = `${path}.${name}`;
      if (value === null && shape.blanks.has(name)) {
        add(shape.keyFor(name), "");
      } else if (name !== shape.rest) {
        add(shape.keyFor(name), this.encode(value, shape.fields.get(name), at, depth + 1));
      } else if (!isMissing(value)) {
        for (const [key, item] of Object.entries(expectRecord(TOOL, at, value))) add(key, item);
      }
    }
    return encoded;
  }
}

/** The tags come first, where some servers need them. */
function withTags(object: Fields, tags: Tags, path: string): Fields {
  const settled: Fields = {};
  for (const [key, allowed] of Object.entries(tags)) {
    const given = Object.hasOwn(object, key) ? object[key] : undefined;
    const isAllowed = !Array.isArray(allowed) || allowed.some((it) => String(it) === String(given));
    if (!isMissing(given) && !isAllowed) {
      const expected = allowed.map((it) => JSON.stringify(it)).join(" or ");
      throw badInput(TOOL, `${path}.${key}`, expected, "another value");
    }
    setField(settled, key, given ?? [allowed].flat()[0]);
  }
  return { ...settled, ...object, ...settled };
}

function encodeInteger(value: unknown, path: string): number | bigint {
  const integer = isNumeric(value) ? exactInteger(value) : undefined;
  if (integer === undefined) {
    throw badInput(TOOL, path, "an integer, as text if it is beyond 2^53", "something else");
  }
  return Number.isSafeInteger(Number(integer)) ? Number(integer) : integer;
}
