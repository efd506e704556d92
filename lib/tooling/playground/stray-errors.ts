import { messageOf } from "../../base/values.js";

const MAX_WAITING = 5;

/** What tools have thrown where no run could catch it, as from a timer. It waits here for the page. */
export class StrayErrors {
  private readonly waiting = new Set<string>();

  add(error: unknown): void {
    if (this.waiting.size < MAX_WAITING) this.waiting.add(messageOf(error));
  }

  take(): string[] {
    const messages = [...this.waiting];
    this.waiting.clear();
    return messages;
  }
}
