import { describeType, setField, type Fields } from "../../base/values.js";
import { checkDepth, expectText, isMissing, isRecord } from "../inputs.js";
import { pureTool, rearranging } from "../sync-tool.js";
import type { MemberDefinition } from "./definition.js";
import { BIG_INTEGER, itemShape, Shapes, TEXT, type Shape } from "./shape.js";

const TOOL = "std.obj.decode";

/**
 * Stands for a value that is no object, where GraphQL would find only nulls in it. There it fails its
 * own field, and anywhere else whoever writes it as JSON.
 */
class Misfit extends Error {
  toJSON(): never {
    throw this;
  }
}

/** From upstream's spelling to ours. What does not fit its shape fails its own field and no other. */
export const decode = rearranging(
  "renamed",
  pureTool(
    (input): unknown => {
      if (isMissing(input.in)) return null;
      const name = expectText(TOOL, "shape", input.shape);
      const decoded = decodeValue(input.in, name, new Shapes(TOOL, input.shapes), 0);
      if (decoded instanceof Misfit) throw decoded;
      return decoded;
    },
    { readOnlyInput: "shapes" },
  ),
);

function decodeValue(value: unknown, name: string, shapes: Shapes, depth: number): unknown {
  if (isMissing(value) || name === BIG_INTEGER) return value;
  checkDepth(TOOL, depth);
  const decodeEach = (list: unknown[], each: string): unknown[] =>
    list.map((item) => decodeValue(item, each, shapes, depth + 1));

  const item = itemShape(name);
  if (item !== undefined) {
    return Array.isArray(value) ? decodeEach(value, item) : misfit("a list", name, value);
  }
  if (name === TEXT && !shapes.find(name)) return unquoted(value);
  const shape = shapes.get(name);
  if (shape.values) {
    return Array.isArray(value) ? decodeEach(value, name) : decodeEnum(value, shape);
  }
  if (shape.choices) throw new Error(`${TOOL} cannot use "${name}": choices are for encoding`);

  const holder = typeof value === "string" && shape.members?.find(({ text }) => text !== undefined);
  if (holder) return { [holder.text!]: value, __typename: holder.type };

  // PHP writes an empty object as an empty list.
  const object = Array.isArray(value) && value.length === 0 ? {} : value;
  if (!isRecord(object)) return misfit("an object", name, value);
  if (shape.members) return decodeMember(object, shape.members, shapes, depth);
  return decodeObject(object, shape, shapes, depth);
}

function unquoted(body: unknown): unknown {
  if (typeof body !== "string") return body;
  if (body === "" || body.trim() === "null") return null;
  try {
    return body.trimStart().startsWith('"') ? JSON.parse(body) : body;
  } catch {
    return body;
  }
}

function misfit(expected: string, name: string, value: unknown): Misfit {
  return new Misfit(`${TOOL} expects ${expected} for ${name}, but got ${describeType(value)}`);
}

function decodeEnum(value: unknown, shape: Shape): unknown {
  if (typeof value !== "string" && typeof value !== "number") return value;
  // An unlisted "SOLD" must not pass for the listed "sold".
  const looksListed = shape.values!.has(String(value));
  return shape.nameForValue(value) ?? (looksListed ? { unlisted: value } : value);
}

function decodeObject(object: Fields, shape: Shape, shapes: Shapes, depth: number): Fields {
  const decoded: Fields = {};
  const rest: Fields = {};
  for (const name of shape.inheritedNames) setField(decoded, name, null);
  for (const key of Object.keys(object)) {
    const name = shape.nameFor(key);
    const value = object[key];
    if (name === null) {
      setField(rest, key, value);
    } else {
      const inner = shape.fields.get(name);
      setField(decoded, name, inner ? decodeValue(value, inner, shapes, depth + 1) : value);
    }
  }
  if (shape.rest !== undefined) setField(decoded, shape.rest, rest);
  return decoded;
}

function decodeMember(
  object: Fields,
  members: MemberDefinition[],
  shapes: Shapes,
  depth: number,
): Fields {
  const type = members.find((member) => member.text === undefined && fits(object, member))?.type;
  const shape = type === undefined ? undefined : shapes.find(type);
  return { ...(shape ? decodeObject(object, shape, shapes, depth) : object), __typename: type };
}

function fits(object: Fields, { has = [], hasAny, where = {} }: MemberDefinition): boolean {
  const isThere = (key: string): boolean => Object.hasOwn(object, key);
  const valueAt = (key: string): unknown => (isThere(key) ? (object[key] ?? null) : null);
  return (
    has.every(isThere) &&
    (hasAny?.some(isThere) ?? true) &&
    Object.entries(where).every(([key, values]) => values.some((value) => value === valueAt(key)))
  );
}
