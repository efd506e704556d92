// Checking a large gateway takes seconds, and someone is waiting for each completion. So those go first.
import { setTimeout } from "node:timers/promises";

/** Long enough for messages that have arrived to be taken in, which takes a few turns of the loop. */
const INTAKE_MS = 2;

export class Questions {
  private readonly open = new Set<Promise<unknown>>();

  answer<T>(answer: Promise<T>): Promise<T> {
    this.open.add(answer);
    return answer.finally(() => this.open.delete(answer));
  }

  /** Resolves once none is open. */
  async giveWay(): Promise<void> {
    await setTimeout(INTAKE_MS);
    while (this.open.size > 0) await Promise.allSettled(this.open);
  }
}
