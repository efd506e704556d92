// How much one caller may ask for, in windows that begin with its first request.
import type { Settings } from "../../settings/model.js";
import { parseRate, type Rate } from "../../settings/texts.js";
import { refusal } from "../answers/refusal.js";
import type { Caller } from "../operation.js";
import type { NameOf } from "../parts.js";
import { callerKeyOf } from "./caller-key.js";

interface Count {
  consumedPoints: number;
  msBeforeNext: number;
}

/** What we use of rate-limiter-flexible's limiters. */
export interface Counter {
  get(key: string): Promise<Count | null>;
  penalty(key: string, points: number): Promise<Count>;
  reward(key: string, points: number): Promise<Count>;
}

export type CreateCounter = (name: string, rate: Rate) => Promise<Counter>;

type LimitName = "rateLimit" | "upstreamRateLimit";

interface Limit {
  name: LimitName;
  points: number;
  counter(): Promise<Counter>;
}

export const countInMemory: CreateCounter = async (keyPrefix, rate) => {
  const { RateLimiterMemory } = await import("rate-limiter-flexible");
  return new RateLimiterMemory({ ...rate, keyPrefix });
};

export class RateLimits {
  private readonly operations: Limit | undefined;
  private readonly requests: Limit | undefined;
  /** The requests that go out together are charged together. */
  private readonly uncharged = new Map<string, number>();

  private constructor(
    private readonly settings: Settings,
    private readonly nameOf: NameOf,
    createCounter: CreateCounter,
  ) {
    this.operations = limitOf("rateLimit", settings, createCounter);
    this.requests = limitOf("upstreamRateLimit", settings, createCounter);
  }

  static of(
    settings: Settings,
    nameOf: NameOf,
    createCounter = countInMemory,
  ): RateLimits | undefined {
    const isOn = (settings.rateLimit ?? settings.upstreamRateLimit) !== undefined;
    return isOn ? new RateLimits(settings, nameOf, createCounter) : undefined;
  }

  /** Rejects with a refusal. Once admitted, operations are charged but never cut short. */
  async admit(caller: Caller, count: number): Promise<void> {
    const { operations, requests } = this;
    const key = callerKeyOf(caller, this.settings.trustProxy);
    if (requests) {
      const used = await (await requests.counter()).get(key);
      const isSpent = used && used.msBeforeNext > 0 && used.consumedPoints >= requests.points;
      if (isSpent) throw this.refusalOf(requests, used);
      caller.charge = (): void => this.charge(key);
    }
    if (!operations || count === 0) return;
    const counter = await operations.counter();
    const used = await counter.penalty(key, count);
    if (used.consumedPoints <= operations.points) return;
    // A batch that is too large leaves room for a smaller one.
    if (used.consumedPoints - count < operations.points) await counter.reward(key, count);
    throw this.refusalOf(operations, used);
  }

  private charge(key: string): void {
    const earlier = this.uncharged.get(key) ?? 0;
    this.uncharged.set(key, earlier + 1);
    // Nobody is left to tell of a counter that cannot be reached.
    if (earlier === 0) this.settleCharges(key).catch(() => {});
  }

  private async settleCharges(key: string): Promise<void> {
    const counter = await this.requests!.counter();
    const points = this.uncharged.get(key)!;
    this.uncharged.delete(key);
    await counter.penalty(key, points);
  }

  private refusalOf({ name }: Limit, { msBeforeNext }: Count): Error {
    const seconds = Math.max(1, Math.ceil(msBeforeNext / 1000));
    const subject = name === "rateLimit" ? "operations" : "upstream requests";
    const message = `Too many ${subject}: the limit is ${this.settings[name]} (${this.nameOf(name)})`;
    return refusal(
      message,
      { status: 429, limit: name, headers: { "retry-after": `${seconds}` } },
      "RATE_LIMITED",
    );
  }
}

function limitOf(name: LimitName, settings: Settings, create: CreateCounter): Limit | undefined {
  const text = settings[name];
  if (text === undefined) return undefined;
  const rate = parseRate(text);
  let counter: Promise<Counter> | undefined;
  // With the window in its name, a count in Redis is never read as that of another window.
  return {
    name,
    points: rate.points,
    counter: () => (counter ??= create(`${name}:${rate.duration}`, rate)),
  };
}
