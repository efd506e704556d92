// Passes the events of an upstream's stream on, one at a time and in their order.
import { locatedError } from "graphql";
import { answerWithErrors } from "../answers/answer.js";
import type { Events } from "./events.js";
import { MAX_BACKLOG, type Subscriber } from "./subscriber.js";

/** A burst is in memory already, and would keep the sockets from their turn. */
const EVENTS_PER_TURN = 64;
/** How long a burst waits for a client that is behind, before that has to keep up or be closed. */
const PATIENCE_MS = 1_000;

export async function relay(
  stream: AsyncIterator<unknown>,
  subscriber: Subscriber,
  events: Events,
  endIfDenied: () => void,
): Promise<void> {
  const { operation, ending } = subscriber;
  if (subscriber.hasEnded) return close(stream);
  ending.listen({ cancelled: () => void close(stream) });

  const pace = new Pace(subscriber);
  try {
    let next = await stream.next();
    while (!next.done && !subscriber.hasEnded) {
      if (await events.reviewAccess(operation)) endIfDenied();
      if (subscriber.hasEnded) return;
      const json = (await events.refusalOfRate(operation)) ?? (await jsonOf(next.value));
      if (json !== undefined) subscriber.send(json);
      await pace.keep();
      next = await stream.next();
    }
    subscriber.complete();
  } catch (error) {
    if (!subscriber.hasEnded) subscriber.complete(failure(error));
  }

  function jsonOf(event: unknown): Promise<string | undefined> | string {
    return event instanceof Error ? failure(event) : events.map(operation, ending, event);
  }
  function failure(error: unknown): string {
    return answerWithErrors([locatedError(error, undefined)], events.parts.engine.logger).json;
  }
}

async function close(stream: AsyncIterator<unknown>): Promise<void> {
  try {
    // Not while the subscription is ending, since that would run a user's code in the middle of it.
    await Promise.resolve();
    await stream.return?.();
  } catch {
    // Nobody is left to tell.
  }
}

class Pace {
  private count = 0;
  private behindSince: number | undefined = undefined;

  constructor(private readonly subscriber: Subscriber) {}

  async keep(): Promise<void> {
    if (++this.count % EVENTS_PER_TURN === 0) await pause();
    if (!this.isBehind) this.behindSince = undefined;
    while (this.isBehind && Date.now() < (this.behindSince ??= Date.now()) + PATIENCE_MS) {
      await pause();
    }
  }

  private get isBehind(): boolean {
    return this.subscriber.channel.backlog > MAX_BACKLOG / 2;
  }
}

function pause(): Promise<void> {
  return new Promise((resume) => setTimeout(resume));
}
