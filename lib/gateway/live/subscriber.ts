// One client's subscription, from its start to its end.
import { Cancellation, type CancelListener } from "../../base/cancellation.js";
import { LONGEST_TIMER_MS } from "../../base/limits.js";
import { answerWithErrors } from "../answers/answer.js";
import { refusal } from "../answers/refusal.js";
import { Channel } from "../channel.js";
import type { Operation } from "../operation.js";

export const MAX_BACKLOG = 2 ** 20;

export class Subscriber implements CancelListener {
  readonly channel = new Channel();
  /** Cancelled when it has ended, for whatever reason. */
  readonly ending = new Cancellation();
  private expiry: ReturnType<typeof setTimeout> | undefined = undefined;

  constructor(
    readonly operation: Operation,
    private readonly onLimit: ((limit: string) => void) | undefined,
  ) {
    operation.caller.signal.listen(this);
    if (operation.caller.claims) this.watchToken(operation.caller.claims.exp * 1000);
  }

  get hasEnded(): boolean {
    return this.ending.aborted;
  }

  send(json: string): void {
    if (this.channel.backlog <= MAX_BACKLOG) return this.channel.push(json);
    this.onLimit?.("subscriptionBacklog");
    this.operation.caller.hangUp();
    this.cancelled();
  }

  /** The client is told that no more will come. */
  complete(lastJson?: string): void {
    if (lastJson !== undefined) this.channel.push(lastJson);
    this.channel.end();
    this.release();
  }

  /** The client is to subscribe again, as after a reload or at another replica. */
  interrupt(): void {
    this.channel.cut();
    this.release();
  }

  /** The client has left. */
  cancelled(): void {
    this.channel.cut();
    void this.channel.return();
    this.release();
  }

  private release(): void {
    clearTimeout(this.expiry);
    this.operation.caller.signal.unlisten(this);
    this.ending.cancel(ENDED);
  }

  private watchToken(expiresAt: number): void {
    const left = expiresAt - Date.now();
    const look = (): void => {
      if (Date.now() < expiresAt) return this.watchToken(expiresAt);
      const expired = refusal("The token has expired", { status: 401 }, "UNAUTHENTICATED");
      this.complete(answerWithErrors([expired]).json);
    };
    this.expiry = setTimeout(look, Math.min(left, LONGEST_TIMER_MS));
  }
}

const ENDED = new Error("The subscription has ended");
