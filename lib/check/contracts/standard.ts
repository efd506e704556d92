// What the standard tools make of described values, and which fields of those they read by name.
import { isPlainObject } from "../../base/values.js";
import type { CallNode } from "../../graph/model.js";
import { constantAt } from "../../graph/passes/known-values.js";
import { toCamelCase, toSnakeCase } from "../../std/key-case.js";
import type { Check } from "../check.js";
import type { Shapes } from "../shapes.js";
import { inputNamed, standardEntryOf, standardNameOf } from "../standard-tools.js";
import {
  ANY,
  either,
  isAny,
  itemsOf,
  listOf,
  mapOf,
  nameOf,
  objectsIn,
  once,
  recordOf,
  SCALAR,
  valuesIn,
} from "./data-types.js";
import type { DataType } from "./model.js";
import { respelled, Translation } from "./renaming.js";
import type { Read } from "./results.js";

type Constants = (name: string) => unknown;
type Rule = (given: DataType, name: string | undefined, constant: Constants) => DataType;

/** Tools that give their list, or an element of it, need none. */
const RULES: Record<string, Rule> = {
  "std.arr.toArray": (given, name) => [listOf(() => unlisted(given), name)],
  "std.arr.flatten": (given, name) => [listOf(() => unlisted(itemsOf(given)), name)],
  "std.arr.keyBy": (given, name) => [mapOf(() => itemsOf(given), name)],
  "std.arr.groupBy": (given, name) => [mapOf(() => given, name)],
  "std.obj.values": (given, name) => [listOf(() => valuesIn(given), name)],
  "std.obj.entries": (given, name) => [
    listOf(() => [recordOf({ key: SCALAR, value: valuesIn(given) }, "an entry")], name),
  ],
  "std.obj.pick": (given, _, constant) => withKeys(given, constant("keys"), true),
  "std.obj.omit": (given, _, constant) => withKeys(given, constant("keys"), false),
  "std.obj.camelCase": (given) => respelled(given, toCamelCase),
  "std.obj.snakeCase": (given) => respelled(given, toSnakeCase),
  "std.obj.decode": (given, _, constant) => translated("decode", given, constant),
  "std.obj.encode": (given, _, constant) => translated("encode", given, constant),
};

/** Undefined if no description has a part in it. */
export function standardResultOf(
  check: Check,
  shapes: Shapes,
  call: CallNode,
): DataType | undefined {
  const tool = standardNameOf(check, call);
  const rule = tool === undefined ? undefined : RULES[tool];
  if (!rule) return undefined;
  const given = shapes.types.of(inputNamed(call, "in"));
  const name = nameOf(given);
  // What is encoded is on its way to an endpoint.
  if (name === undefined && tool !== "std.obj.encode") return undefined;
  return rule(given, name, constantsOf(check, shapes, call));
}

/** As `std.arr.sum(rows, by = "price")` reads `price`. */
export function readsByName(check: Check, shapes: Shapes, call: CallNode): Read[] {
  const entry = standardEntryOf(check, call);
  if (!entry?.inputs.in || call.input.kind !== "object") return [];
  const given = once(() => shapes.types.of(inputNamed(call, "in")));
  const constant = constantsOf(check, shapes, call);
  const isPick = standardNameOf(check, call) === "std.obj.pick";

  return [...shapes.membersOf(call.input.parts).fields].flatMap(([input, { span }]): Read[] => {
    if (input === "in") return [];
    if (entry.acceptsOtherInputs) return [{ type: itemsOf(given()), keys: [input], span }];
    const value = constant(input);
    if (input === "by" && typeof value === "string") {
      return [{ type: itemsOf(given()), keys: value.split("."), span }];
    }
    const keys = isPick && Array.isArray(value) ? value.map(String) : [];
    return keys.map((key) => ({ type: given(), keys: [key], span }));
  });
}

export function constantsOf(
  { document }: Check,
  { graph }: Shapes,
  { input }: CallNode,
): Constants {
  return (name) => constantAt({ graph, constants: document.constants }, input, [name]);
}

/** The items of its lists, and what is no list. */
function unlisted(type: DataType): DataType {
  return either([itemsOf(type), type.filter(({ kind }) => kind !== "list")]);
}

function withKeys(given: DataType, keys: unknown, keepsThem: boolean): DataType {
  if (!Array.isArray(keys) || isAny(given)) return ANY;
  return objectsIn(given).map((form) => {
    const kept = [...form.fields()].filter(([key]) => keys.includes(key) === keepsThem);
    const fields = new Map(kept);
    return { ...form, name: form.name && `what is left of ${form.name}`, fields: () => fields };
  });
}

function translated(
  direction: "decode" | "encode",
  given: DataType,
  constant: Constants,
): DataType {
  const [shape, table] = [constant("shape"), constant("shapes")];
  if (typeof shape !== "string" || !isPlainObject(table)) return ANY;
  return new Translation(direction, table).of(given, shape);
}
