// `@poll` runs a bridge at once and then at an interval, and sends each result that is new.
// Subscribers who would get the same result share one poll.
import { Cancellation } from "../../base/cancellation.js";
import type { Events } from "./events.js";
import type { Subscriber } from "./subscriber.js";

export interface PollRules {
  milliseconds: number;
  /** Called for a subscriber whose access has changed, and who has left the poll. */
  onRegranted(subscriber: Subscriber): void;
  onEmpty(): void;
}

export class Poll {
  /** Each with the last that it was sent. They take turns to be the one whose poll it is. */
  private readonly subscribers = new Map<Subscriber, string | undefined>();
  /** Those who have had no result yet, each with the count of writes that theirs must follow. */
  private readonly newcomers = new Map<Subscriber, number>();
  private readonly stopping = new Cancellation();
  private latest: { json: string; writeCount: number } | undefined = undefined;
  /** Undefined while it runs. */
  private timer: ReturnType<typeof setTimeout> | undefined = undefined;

  constructor(
    private readonly events: Events,
    private readonly rules: PollRules,
  ) {}

  join(subscriber: Subscriber): void {
    const isFirst = this.subscribers.size === 0;
    this.subscribers.set(subscriber, undefined);
    this.newcomers.set(subscriber, this.events.parts.work.writeCount);
    subscriber.ending.listen({ cancelled: () => this.leave(subscriber) });
    // After a write, the latest result may be one that this very client has outdated.
    if (this.isCurrent) this.tell(subscriber, this.latest!.json);
    else if (isFirst || this.timer !== undefined) this.runAfter(0);
  }

  private get isCurrent(): boolean {
    return this.latest?.writeCount === this.events.parts.work.writeCount;
  }

  private leave(subscriber: Subscriber): void {
    this.newcomers.delete(subscriber);
    if (!this.subscribers.delete(subscriber) || this.subscribers.size > 0) return;
    clearTimeout(this.timer);
    this.stopping.cancel(subscriber.ending.reason);
    this.rules.onEmpty();
  }

  private runAfter(milliseconds: number): void {
    clearTimeout(this.timer);
    if (!this.stopping.aborted) this.timer = setTimeout(() => void this.run(), milliseconds);
  }

  /** No two runs overlap, however slow the upstream is. */
  private async run(): Promise<void> {
    const { events, rules } = this;
    const began = Date.now();
    this.timer = undefined;
    const payer = await this.nextPayer();
    const { writeCount } = events.parts.work;
    if (payer) {
      const json = await events.poll(payer.operation, this.stopping);
      this.latest = { json, writeCount };
      const outdated = [...this.subscribers].filter(
        ([subscriber, last]) =>
          last !== json && (this.newcomers.get(subscriber) ?? 0) <= writeCount,
      );
      await Promise.all(outdated.map(([subscriber]) => this.tellIfAllowed(subscriber, json)));
    }
    const wait = this.newcomers.size > 0 ? 0 : began + rules.milliseconds - Date.now();
    const { pollsAgain } = events.parts;
    if (!pollsAgain) this.runAfter(Math.max(0, wait));
    else if (pollsAgain()) this.runAfter(0);
    else for (const subscriber of [...this.subscribers.keys()]) subscriber.complete();
  }

  /** One who is over their rate is told so, and costs the others nothing. */
  private async nextPayer(): Promise<Subscriber | undefined> {
    const refusals = new Map<Subscriber, string>();
    for (const subscriber of [...this.subscribers.keys()]) {
      const refused = await this.events.refusalOfRate(subscriber.operation);
      if (!this.subscribers.has(subscriber)) continue;
      if (refused === undefined) {
        const last = this.subscribers.get(subscriber);
        this.subscribers.delete(subscriber);
        this.subscribers.set(subscriber, last);
        return subscriber;
      }
      refusals.set(subscriber, refused);
    }
    for (const [subscriber, refused] of refusals) this.tell(subscriber, refused);
    return undefined;
  }

  private async tellIfAllowed(subscriber: Subscriber, json: string): Promise<void> {
    const isFirstResult = this.subscribers.get(subscriber) === undefined;
    if (isFirstResult || !(await this.events.reviewAccess(subscriber.operation))) {
      return this.tell(subscriber, json);
    }
    this.leave(subscriber);
    this.rules.onRegranted(subscriber);
  }

  private tell(subscriber: Subscriber, json: string): void {
    if (!this.subscribers.has(subscriber) || this.subscribers.get(subscriber) === json) return;
    this.newcomers.delete(subscriber);
    this.subscribers.set(subscriber, json);
    subscriber.send(json);
  }
}
