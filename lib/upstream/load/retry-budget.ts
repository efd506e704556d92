// Keeps retries from multiplying the load on an origin that is already failing.
import { boundedMemory } from "./memory.js";
import type { CallSource } from "./source.js";

const CALLS_PER_RETRY = 5;
/** A long healthy spell must not save up for a storm. */
const MOST_SAVED_CALLS = 1000;
/** So that an origin with few calls can be retried at all. */
const FLOOR = 10;
const FLOOR_PERIOD_MS = 10_000;

interface Account {
  /** The calls that have yet to pay for a retry. */
  calls: number;
  floorLeft: number;
  floorRenewsAt: number;
}

export class RetryBudget {
  private readonly accounts = boundedMemory<Account>();

  noteCall(origin: string): void {
    const account = this.accountOf(origin);
    if (account.calls < MOST_SAVED_CALLS) account.calls++;
  }

  /** Pays for one retry, if it can. */
  spend(origin: string, source: CallSource): boolean {
    if (source.isUndo) return true;
    const account = this.accountOf(origin);
    if (account.calls >= CALLS_PER_RETRY) {
      account.calls -= CALLS_PER_RETRY;
      return true;
    }
    if (Date.now() >= account.floorRenewsAt) {
      account.floorLeft = FLOOR;
      account.floorRenewsAt = Date.now() + FLOOR_PERIOD_MS;
    }
    if (account.floorLeft === 0) {
      source.countHit("retryBudget");
      return false;
    }
    account.floorLeft--;
    return true;
  }

  private accountOf(origin: string): Account {
    let account = this.accounts.get(origin);
    if (!account) {
      account = { calls: 0, floorLeft: 0, floorRenewsAt: 0 };
      this.accounts.set(origin, account);
    }
    return account;
  }
}
