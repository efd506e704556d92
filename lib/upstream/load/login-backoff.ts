// Keeps a login that has failed from being tried again by every call.
import { messageOf } from "../../base/values.js";
import { boundedMemory } from "./memory.js";
import { UnavailableError } from "./refusal.js";
import type { CallSource } from "./source.js";

const FIRST_PAUSE_MS = 1000;
const LONGEST_PAUSE_MS = 30_000;
/** A wrong `Retry-After` must not take a restart to get over. */
const LONGEST_ASKED_MS = 3_600_000;
const MAX_MESSAGE_LENGTH = 300;

interface Pause {
  lengthMs: number;
  until: number;
  message: string;
}

/** By the hash of a login's inputs, so that one user's wrong password pauses nobody else. */
export class LoginBackoff {
  private readonly pauses = boundedMemory<Pause>(LONGEST_ASKED_MS);

  throwIfPaused(id: string, source: CallSource): void {
    const pause = this.pauses.get(id);
    if (!pause || Date.now() >= pause.until || source.isUndo) return;
    source.countHit("loginBackoff");
    throw new UnavailableError("its login is paused after a failure", pause.message);
  }

  noteFailure(id: string, error: unknown, askedMs: number): void {
    const earlier = this.pauses.get(id);
    // Where logins are not shared, several fail together.
    const isRunning = earlier !== undefined && Date.now() < earlier.until;
    const doubled = earlier ? Math.min(2 * earlier.lengthMs, LONGEST_PAUSE_MS) : FIRST_PAUSE_MS;
    const lengthMs = isRunning ? earlier.lengthMs : doubled;
    const waitMs = Math.max(lengthMs, Math.min(askedMs, LONGEST_ASKED_MS));
    const until = Math.max(Date.now() + waitMs, earlier?.until ?? 0);
    const message = messageOf(error).slice(0, MAX_MESSAGE_LENGTH);
    this.pauses.set(id, { lengthMs, until, message });
  }

  noteSuccess(id: string): void {
    this.pauses.delete(id);
  }
}
