// Which part of a tool's input can come out again in its result.
import { ownInputsOf } from "../../graph/edges.js";
import type { CallNode } from "../../graph/model.js";
import { traitsOf } from "../../scheduler/plan/traits.js";
import type { ToolFn } from "../../base/tool-types.js";
import { std } from "../../std/index.js";
import { toCamelCase, toSnakeCase } from "../../std/key-case.js";
import { after, ANY_KEY, ANYWHERE, ELEMENT, inside, type Place } from "./places.js";

/** From a place in the result to the places in the input that can supply it. */
type Passage = (place: Place) => Place[];

const wholeInput: Passage = (place) => [inside(["in"], place)];
const oneElement: Passage = (place) => [inside(["in", ELEMENT], place)];
const someElements: Passage = (place) => oneElement(after(1, place));
const anyField: Passage = (place) => [inside(["in", ANY_KEY], place)];
/** Any part of the result is a piece of the text given. */
const pieceOfText: Passage = () => [["in"]];

const valuesOfEntries: Passage = (place) => {
  const isKey = place !== ANYWHERE && place[1] === "key";
  return isKey ? [] : anyField(after(2, place));
};

const respelt: Passage = (place) => {
  if (place === ANYWHERE) return [place];
  const spellings = [toCamelCase, toSnakeCase].map((respell) =>
    place.map((step) => (typeof step === "string" && !/^-?\d+$/.test(step) ? respell(step) : step)),
  );
  return [place, ...spellings].flatMap(wholeInput);
};

const PASSAGES = new Map<ToolFn | undefined, Passage>([
  [std.arr.first, oneElement],
  [std.arr.find, oneElement],
  [std.arr.filter, someElements],
  [std.arr.toArray, (place) => [...wholeInput(place), ...wholeInput(after(1, place))]],
  [std.arr.sort, someElements],
  [std.arr.unique, someElements],
  [std.arr.reverse, someElements],
  [std.arr.slice, someElements],
  [std.arr.keyBy, someElements],
  [std.arr.groupBy, (place) => oneElement(after(2, place))],
  [
    std.arr.flatten,
    (place) => [...someElements(place), ...oneElement(inside([ELEMENT], after(1, place)))],
  ],
  [std.arr.join, (place) => [...oneElement(place), inside(["separator"], place)]],
  [std.obj.pick, wholeInput],
  [std.obj.omit, wholeInput],
  [std.obj.values, (place) => anyField(after(1, place))],
  [std.obj.entries, valuesOfEntries],
  [std.obj.fromEntries, (place) => oneElement(inside(["value"], after(1, place)))],
  [std.obj.camelCase, respelt],
  [std.obj.snakeCase, respelt],
  [std.json.parse, pieceOfText],
  [std.json.stringify, () => [ANYWHERE]],
  [std.str.split, pieceOfText],
  [std.str.replace, (place) => [...wholeInput(place), inside(["replacement"], place)]],
  [std.str.slice, wholeInput],
  [std.str.trim, wholeInput],
  [std.str.toLowerCase, wholeInput],
  [std.str.toUpperCase, wholeInput],
  [std.str.length, () => []],
]);

export function passedOnBy(call: CallNode, tool: ToolFn | undefined, place: Place): Place[] {
  const passage = PASSAGES.get(tool);
  if (passage) return passage(place);
  // The other standard tools, such as `toBase64`, give something else than the text.
  if (traitsOf(tool).takesPlainText) return [];
  // As the engine does, we take any other pipe or call to pass text on if its whole result is read.
  const isWhole = place === ANYWHERE || place.length === 0;
  return isWhole ? ownInputsOf(call).map((path) => inside(path, place)) : [];
}
