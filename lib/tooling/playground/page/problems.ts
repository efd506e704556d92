import type { Place, Problem } from "../protocol.js";
import { button, byId, element } from "./dom.js";

/** Selects a place in the source, and leaves the window where it is. */
export type Reveal = (place: Place) => void;

export function placeLink(place: Place, reveal: Reveal): HTMLElement {
  const goThere = (): void => {
    reveal(place);
    byId("source-pane").scrollIntoView({ block: "nearest" });
  };
  return button("place", goThere, place.label);
}

export function problemItem(problem: Problem, reveal: Reveal): HTMLElement {
  const { severity, message, hint, body, place } = problem;
  return element(
    "li",
    severity,
    element("span", "message", message),
    hint && element("span", "hint", hint),
    place && placeLink(place, reveal),
    body && element("pre", "code body", body),
  );
}
