import { takeStrayErrors } from "./client.js";
import { showWarning } from "./notices.js";

const POLL_MS = 1000;

/** A tool's timer may throw long after its run has been answered, so the page keeps asking. */
export async function watchStrayErrors(): Promise<void> {
  // A server that has gone is reported when the user next needs it.
  const messages = document.hidden ? [] : await takeStrayErrors().catch(() => []);
  for (const message of messages) showWarning(`A tool threw outside of its call: ${message}`);
  setTimeout(watchStrayErrors, POLL_MS);
}
