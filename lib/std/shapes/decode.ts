import { setField, type Fields } from "../../base/values.js";
import { checkDepth, expectText, isMissing, isRecord } from "../inputs.js";
import { pureTool } from "../sync-tool.js";
import { BIG_INTEGER, Shapes, type MemberDefinition, type Shape } from "./shape.js";

const TOOL = "std.obj.decode";

/**
 * From upstream's spelling to ours. What does not fit its shape is left for GraphQL to refuse, so
 * that it fails its own field and no other.
 */
export const decode = pureTool(
  (input): unknown => {
    if (isMissing(input.in)) return null;
    const name = expectText(TOOL, "shape", input.shape);
    return decodeValue(input.in, name, new Shapes(TOOL, input.shapes), 0);
  },
  { borrows: "shapes" },
);

function decodeValue(value: unknown, name: string, shapes: Shapes, depth: number): unknown {
  if (isMissing(value) || name === BIG_INTEGER) return value;
  checkDepth(TOOL, depth);
  if (Array.isArray(value)) return value.map((item) => decodeValue(item, name, shapes, depth + 1));

  const shape = shapes.get(name);
  if (shape.values) return decodeEnum(value, shape);
  if (!isRecord(value)) return value;
  if (shape.members) return decodeMember(value, shape.members, shapes, depth);
  if (shape.choices) throw new Error(`${TOOL} cannot use "${name}": choices are for encoding`);
  return decodeObject(value, shape, shapes, depth);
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
  const type = members.find((member) => fits(object, member))?.type;
  const shape = type === undefined ? undefined : shapes.find(type);
  return { ...(shape ? decodeObject(object, shape, shapes, depth) : object), __typename: type };
}

function fits(object: Fields, { has = [], where = {} }: MemberDefinition): boolean {
  return (
    has.every((key) => Object.hasOwn(object, key)) &&
    Object.entries(where).every(([key, values]) => values.some((value) => value === object[key]))
  );
}
