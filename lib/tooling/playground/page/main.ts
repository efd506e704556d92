import { App } from "./app.js";
import { fetchSession } from "./client.js";
import { byId } from "./dom.js";
import { chosenExample, offerExamples } from "./examples.js";
import { showFailure } from "./status.js";
import { Store } from "./store.js";
import { watchStrayErrors } from "./stray-errors.js";

try {
  const session = await fetchSession(chosenExample());
  const savedWork = new Store(session.id);
  byId("reset").addEventListener("click", () => {
    if (!confirm("Discard your edits and inputs, and start again from the files?")) return;
    savedWork.clear();
    location.reload();
  });
  offerExamples(session);
  void watchStrayErrors();

  // An example that has been edited may call anything.
  const runsAtOnce = session.runsAtOnce && savedWork.keys().length === 0;
  const app = new App(session);
  await (runsAtOnce ? app.run() : app.inspect());
} catch (error) {
  showFailure(error);
}
