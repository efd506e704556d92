import type { Place, Problem } from "../protocol.js";
import { button, element } from "./dom.js";

/** Selects a place in the source. */
export type Reveal = (place: Place) => void;

export function placeLink(place: Place, reveal: Reveal): HTMLElement {
  const link = button("place", () => reveal(place), place.label.split(/[\\/]/).at(-1));
  link.title = place.label;
  return link;
}

export function problemItem(problem: Problem, reveal: Reveal): HTMLElement {
  const { severity, message, hint, place } = problem;
  return element(
    "li",
    severity,
    element("span", "message", message),
    hint && element("span", "hint", hint),
    place && placeLink(place, reveal),
  );
}
