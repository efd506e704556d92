import { byId } from "./dom.js";

export function listenToControls(run: () => void, stop: () => void): void {
  byId("run").addEventListener("click", ({ detail: clickCount }) => {
    // A quick run is over before the second click of a double click, which would write again.
    if (clickCount <= 1) run();
  });
  byId("stop").addEventListener("click", stop);
  addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey) || event.repeat) return;
    event.preventDefault();
    run();
  });
}

export function showRunning(isRunning: boolean): void {
  // Run is not really disabled, or it would lose the focus.
  byId("run").ariaDisabled = String(isRunning);
  byId<HTMLButtonElement>("stop").disabled = !isRunning;
}
