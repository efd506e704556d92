// Which part of a tool's input can come out again in its result.
import type { ToolFn } from "../../base/tool-types.js";
import { ownInputsOf } from "../../graph/lowered.js";
import type { CallNode } from "../../graph/model.js";
import {
  after,
  ANY_KEY,
  ANYWHERE,
  ELEMENT,
  inside,
  isPosition,
  type ValuePath,
} from "../../graph/value-paths.js";
import { std } from "../../std/index.js";
import { toCamelCase, toSnakeCase } from "../../std/key-case.js";
import { traitsOf } from "../plan/traits.js";

/** From a path in the result to the paths in the input that can supply it. */
type Passage = (path: ValuePath) => ValuePath[];

const wholeInput: Passage = (path) => [inside(["in"], path)];
const oneElement: Passage = (path) => [inside(["in", ELEMENT], path)];
const someElements: Passage = (path) => oneElement(after(1, path));
const anyField: Passage = (path) => [inside(["in", ANY_KEY], path)];
/** Any part of the result is a piece of the text given. */
const pieceOfText: Passage = () => [["in"]];

const valuesOfEntries: Passage = (path) => {
  const isKey = path !== ANYWHERE && path[1] === "key";
  return isKey ? [] : anyField(after(2, path));
};

const respelt: Passage = (path) => {
  if (path === ANYWHERE) return [path];
  const spellings = [toCamelCase, toSnakeCase].map((respell) =>
    path.map((step) => (typeof step === "string" && !isPosition(step) ? respell(step) : step)),
  );
  return [path, ...spellings].flatMap(wholeInput);
};

const PASSAGES = new Map<ToolFn | undefined, Passage>([
  [std.arr.first, oneElement],
  [std.arr.find, oneElement],
  [std.arr.filter, someElements],
  [std.arr.toArray, (path) => [...wholeInput(path), ...wholeInput(after(1, path))]],
  [std.arr.sort, someElements],
  [std.arr.unique, someElements],
  [std.arr.reverse, someElements],
  [std.arr.slice, someElements],
  [std.arr.keyBy, someElements],
  [std.arr.groupBy, (path) => oneElement(after(2, path))],
  [
    std.arr.flatten,
    (path) => [...someElements(path), ...oneElement(inside([ELEMENT], after(1, path)))],
  ],
  [std.arr.join, (path) => [...oneElement(path), inside(["separator"], path)]],
  [std.obj.pick, wholeInput],
  [std.obj.omit, wholeInput],
  [std.obj.values, (path) => anyField(after(1, path))],
  [std.obj.entries, valuesOfEntries],
  [std.obj.fromEntries, (path) => oneElement(inside(["value"], after(1, path)))],
  [std.obj.camelCase, respelt],
  [std.obj.snakeCase, respelt],
  [std.json.parse, pieceOfText],
  [std.json.stringify, () => [ANYWHERE]],
  [std.str.split, pieceOfText],
  [std.str.replace, (path) => [...wholeInput(path), inside(["replacement"], path)]],
  [std.str.slice, wholeInput],
  [std.str.trim, wholeInput],
  [std.str.toLowerCase, wholeInput],
  [std.str.toUpperCase, wholeInput],
  [std.str.length, () => []],
]);

export function passedOnBy(call: CallNode, tool: ToolFn | undefined, path: ValuePath): ValuePath[] {
  const passage = PASSAGES.get(tool);
  if (passage) return passage(path);
  // The other standard tools, such as `toBase64`, give something else than the text.
  if (traitsOf(tool).takesPlainText) return [];
  // As the engine does, we take any other pipe or call to pass text on if its whole result is read.
  const isWhole = path === ANYWHERE || path.length === 0;
  return isWhole ? ownInputsOf(call).map((input) => inside(input, path)) : [];
}
