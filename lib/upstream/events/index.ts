// `http.response = "events"`: the call gives a stream, which outlives it.
//
//     feed.ts      opens it, and opens it again when it breaks
//     formats.ts   Server-Sent Events and NDJSON
import { LONGEST_TIMER_MS } from "../../base/limits.js";
import { keptFromClients } from "../errors.js";
import type { CallSettings, HttpRequest } from "../types.js";
import { Feed, type FeedParts } from "./feed.js";
import type { UpstreamEvent } from "./formats.js";

/** How long a stream waits for its reader, if the call has no time limit. */
const DEFAULT_PATIENCE_MS = 15_000;
const CLOSED = new Error("The stream has been closed");
const DONE = { done: true, value: undefined } as const;

export async function openEvents(
  request: HttpRequest,
  settings: CallSettings,
  signal: AbortSignal | undefined,
  parts: FeedParts,
): Promise<EventStream> {
  const feed = new Feed(request, settings, parts);
  await feed.start();
  return new EventStream(feed, signal, settings.timeoutMs || DEFAULT_PATIENCE_MS);
}

/** Its fields are `#private`, since it is a value that a bridge or a trace may show. */
class EventStream implements AsyncIterableIterator<UpstreamEvent> {
  readonly #feed: Feed;
  readonly #events: AsyncGenerator<UpstreamEvent, void>;
  readonly #unread: ReturnType<typeof setTimeout>;

  constructor(feed: Feed, signal: AbortSignal | undefined, patienceMs: number) {
    this.#feed = feed;
    this.#events = feed.events();
    this.#unread = setTimeout(() => feed.rest(), Math.min(patienceMs, LONGEST_TIMER_MS));

    const onAbort = (): void => feed.ending.cancel(signal!.reason);
    const cancelled = (): void => {
      clearTimeout(this.#unread);
      signal?.removeEventListener("abort", onAbort);
    };
    feed.ending.listen({ cancelled });
    signal?.addEventListener("abort", onAbort);
    if (signal?.aborted) onAbort();
    if (feed.ending.aborted) cancelled();
  }

  async next(): Promise<IteratorResult<UpstreamEvent>> {
    const { ending } = this.#feed;
    clearTimeout(this.#unread);
    try {
      const next = await this.#events.next();
      if (next.done) ending.cancel(CLOSED);
      return next;
    } catch (error) {
      if (ending.reason === CLOSED) return DONE;
      // The reason of a signal is its owner's, and stays as it is.
      ending.throwIfAborted();
      ending.cancel(CLOSED);
      throw keptFromClients(error);
    }
  }

  /** A generator's own `return` would wait for the event that `next` is waiting for. */
  async return(): Promise<IteratorResult<UpstreamEvent>> {
    this.#feed.ending.cancel(CLOSED);
    return DONE;
  }

  [Symbol.asyncIterator](): this {
    return this;
  }
}
