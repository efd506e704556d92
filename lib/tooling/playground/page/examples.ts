import type { Session } from "../protocol.js";
import { byId } from "./dom.js";
import { Store } from "./store.js";

const choice = new Store<string>("example");

/** The address has it too, for a browser that stores nothing. */
export function chosenExample(): string | undefined {
  return new URLSearchParams(location.search).get("example") ?? choice.get("title");
}

export function offerExamples({ examples }: Session): void {
  if (!examples) return;
  const { titles, shown } = examples;
  const picker = byId<HTMLSelectElement>("examples");
  picker.append(...titles.map((title) => new Option(title, title, false, title === shown)));
  picker.hidden = false;
  picker.addEventListener("change", () => {
    choice.set("title", picker.value);
    location.replace(`?${new URLSearchParams({ example: picker.value })}`);
  });
}
