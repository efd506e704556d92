// All the subscriptions of a process, whichever version of the files they began with.
import { refusal, RETRY_SOON } from "../answers/refusal.js";
import { callerKeyOf } from "../callers/caller-key.js";
import { HEARTBEAT } from "../channel.js";
import type { Caller, Operation } from "../operation.js";
import type { GatewayParts } from "../parts.js";
import { OpenStreams } from "./open-streams.js";
import { Subscriber } from "./subscriber.js";

const MAX_FOR_ONE = 100;
/** Apollo's clients expect one this often. */
const HEARTBEAT_MS = 5_000;

export class Subscribers {
  readonly streams = new OpenStreams();
  private readonly all = new Set<Subscriber>();
  /** By caller, and by socket. */
  private readonly counts = new Map<unknown, number>();
  private heart: ReturnType<typeof setInterval> | undefined = undefined;
  private isClosed = false;
  private latestVersion = 0;
  private oldestVersion = 0;

  get size(): number {
    return this.all.size;
  }

  /** Numbers one version of the files. */
  newVersion(): number {
    return ++this.latestVersion;
  }

  /** Throws a refusal if there is no room. It has ended already if a reload has overtaken it. */
  add(operation: Operation, parts: GatewayParts, version: number): Subscriber {
    const owners = ownersOf(operation.caller);
    this.checkRoom(owners, parts);
    const subscriber = new Subscriber(operation, parts.monitors?.onLimit);
    this.all.add(subscriber);
    this.count(owners, 1);
    this.heart ??= setInterval(() => this.beat(), HEARTBEAT_MS);
    subscriber.ending.listen({ cancelled: () => this.remove(subscriber, owners) });
    if (version < this.oldestVersion) subscriber.interrupt();
    return subscriber;
  }

  interruptAll(): void {
    this.oldestVersion = this.latestVersion;
    for (const subscriber of this.all) subscriber.interrupt();
  }

  close(): void {
    this.isClosed = true;
    this.interruptAll();
    this.streams.close();
  }

  private checkRoom(owners: unknown[], { settings, nameOf }: GatewayParts): void {
    const later = { status: 503, headers: RETRY_SOON };
    if (this.isClosed) throw refusal("The server is shutting down", later, "OVERLOADED");
    const limit = "maxSubscriptions";
    if (this.all.size >= settings[limit]) {
      const message = `There are ${settings[limit]} subscriptions already (${nameOf(limit)})`;
      throw refusal(message, { ...later, limit }, "TOO_MANY_SUBSCRIPTIONS");
    }
    if (owners.some((owner) => this.counts.get(owner) === MAX_FOR_ONE)) {
      const message = `One caller or socket may have ${MAX_FOR_ONE} subscriptions`;
      throw refusal(message, { status: 429, limit }, "TOO_MANY_SUBSCRIPTIONS");
    }
  }

  private remove(subscriber: Subscriber, owners: unknown[]): void {
    this.all.delete(subscriber);
    this.count(owners, -1);
    if (this.all.size > 0) return;
    clearInterval(this.heart);
    this.heart = undefined;
  }

  private count(owners: unknown[], change: number): void {
    for (const owner of owners) {
      const count = (this.counts.get(owner) ?? 0) + change;
      if (count > 0) this.counts.set(owner, count);
      else this.counts.delete(owner);
    }
  }

  private beat(): void {
    for (const { channel } of this.all) if (channel.backlog === 0) channel.push(HEARTBEAT);
  }
}

/** An address is no owner: behind a proxy, or in an office, many share one. */
function ownersOf(caller: Caller): unknown[] {
  const known = caller.claims?.sub ? [callerKeyOf(caller, undefined)] : [];
  return caller.socket ? [...known, caller.socket] : known;
}
