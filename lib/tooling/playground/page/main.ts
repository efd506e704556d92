import { App } from "./app.js";
import { fetchSession, takeStrayErrors } from "./client.js";
import { byId } from "./dom.js";
import { chosenExample, offerExamples } from "./examples.js";
import { showWarning } from "./notices.js";
import { showFailure } from "./status.js";
import { Store } from "./store.js";

const STRAY_ERROR_POLL_MS = 1000;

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

/** A tool's timer may throw long after its run has been answered, so the page keeps asking. */
async function watchStrayErrors(): Promise<void> {
  // A server that has gone is reported when the user next needs it.
  const messages = document.hidden ? [] : await takeStrayErrors().catch(() => []);
  for (const message of messages) showWarning(`A tool threw outside of its call: ${message}`);
  setTimeout(watchStrayErrors, STRAY_ERROR_POLL_MS);
}
