// Which part of a tool's input can come out again in its result.
import type { CallNode } from "../../graph/model.js";
import type { ToolFn } from "../../base/tool-types.js";
import { std } from "../../std/index.js";
import { after, ANYWHERE, ELEMENT, inside, type Place } from "./places.js";

/** From a place in the result to the places in the input that can supply it. */
type Passage = (place: Place) => Place[];

const wholeInput: Passage = (place) => [inside(["in"], place)];
const oneElement: Passage = (place) => [inside(["in", ELEMENT], place)];
const someElements: Passage = (place) => oneElement(after(1, place));

const PASSAGES = new Map<ToolFn | undefined, Passage>([
  [std.arr.first, oneElement],
  [std.arr.find, oneElement],
  [std.arr.filter, someElements],
  [std.arr.toArray, (place) => [...wholeInput(place), ...wholeInput(after(1, place))]],
  [std.str.trim, wholeInput],
  [std.str.toLowerCase, wholeInput],
  [std.str.toUpperCase, wholeInput],
  [std.str.length, () => []],
]);

export function passedOnBy(call: CallNode, tool: ToolFn | undefined, place: Place): Place[] {
  const passage = PASSAGES.get(tool);
  if (passage) return passage(place);
  // As the engine does, we take any other pipe to pass text on if its whole result is read.
  const isWhole = place === ANYWHERE || place.length === 0;
  return call.pipedInto && isWhole ? [inside(call.pipedInto, place)] : [];
}
