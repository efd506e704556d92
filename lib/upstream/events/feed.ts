// The events of one call, over as many connections as it takes.
import { Cancellation } from "../../base/cancellation.js";
import { LONGEST_TIMER_MS } from "../../base/limits.js";
import { messageOf } from "../../base/values.js";
import { timeoutAfter, type sleep } from "../abortable.js";
import { ConnectionError, describeRequest, HttpError, isTimeout } from "../errors.js";
import { UnavailableError } from "../load/refusal.js";
import { backoff, retryAfter } from "../retries.js";
import type { CallSettings, Chunks, HttpRequest, ParsedResponse, SendAndParse } from "../types.js";
import {
  ACCEPTED_TYPES,
  formatOf,
  type EventFormat,
  type Reading,
  type UpstreamEvent,
} from "./formats.js";

const DEFAULT_RETRY_MS = 1_000;
const ABANDONED = new Error("The connection is no longer read");

export interface FeedParts {
  /** Throws for a status outside 2xx. */
  send: SendAndParse;
  pause: typeof sleep;
}

interface Opened {
  chunks: Chunks;
  format: EventFormat;
}

export class Feed {
  /** Cancelled when it has ended, for whatever reason. */
  readonly ending = new Cancellation();
  /** A transport keeps a stream open until this is cancelled. */
  private connection = new Cancellation();
  /** Undefined once the upstream has said that there is no more. */
  private opened: Opened | undefined = undefined;
  private lastId: string | undefined = undefined;
  private retryMs: number | undefined = undefined;
  /** The waits since the last event. */
  private waitCount = 0;

  constructor(
    private readonly request: HttpRequest,
    private readonly settings: CallSettings,
    private readonly parts: FeedParts,
  ) {
    this.ending.listen({ cancelled: (reason) => this.connection.cancel(reason) });
  }

  /** Resolves once the response has begun, which is all that the call's time limit covers. */
  async start(): Promise<void> {
    const { cancellation } = this.settings;
    const listener = { cancelled: (reason: unknown) => this.ending.cancel(reason) };
    cancellation.listen(listener);
    try {
      await this.connect(this.settings);
    } catch (error) {
      this.ending.cancel(error);
      throw error;
    } finally {
      cancellation.unlisten(listener);
    }
  }

  /** Closes the connection of a stream that nothing has read. A late reader opens another. */
  rest(): void {
    this.connection.cancel(ABANDONED);
  }

  async *events(): AsyncGenerator<UpstreamEvent, void> {
    const { request, settings, ending } = this;
    ending.throwIfAborted();
    if (this.opened && this.connection.aborted) {
      if (!settings.write) await this.connectAgain();
      else throw new Error(`${describeRequest(request)} was closed, since nothing read it in time`);
    }
    while (this.opened) {
      const mayReopen = this.opened.format.isResumable && !settings.write;
      try {
        yield* this.read(this.opened);
        // One that gave no sign of expecting us back would only say the same again.
        if (!mayReopen || (this.lastId ?? this.retryMs) === undefined) return;
      } catch (error) {
        if (!mayReopen || !(error instanceof ConnectionError)) throw error;
      }
      this.connection.cancel(ABANDONED);
      await this.reopen();
    }
  }

  private async *read({ chunks, format }: Opened): AsyncGenerator<UpstreamEvent, void> {
    const reading: Reading = {
      request: this.request,
      maxBytes: this.settings.maxBytes,
      onId: (id) => (this.lastId = id),
      onRetry: (milliseconds) => (this.retryMs = milliseconds),
    };
    for await (const event of format.read(chunks, reading)) {
      this.ending.throwIfAborted();
      this.waitCount = 0;
      yield event;
    }
  }

  private async reopen(): Promise<void> {
    let askedMs = 0;
    for (;;) {
      const delay = Math.max(this.retryMs ?? DEFAULT_RETRY_MS, backoff(this.waitCount++), askedMs);
      await this.parts.pause(Math.min(delay, LONGEST_TIMER_MS), this.ending);
      try {
        return await this.connectAgain();
      } catch (error) {
        if (!isPassing(error)) throw error;
        // To its subscriber, an upstream that stays down looks like a quiet one.
        this.settings.logger?.warn({ err: messageOf(error) }, "[bridge] stream not reopened yet");
        askedMs = error instanceof HttpError ? retryAfter(error) : 0;
      }
    }
  }

  /** The call is over, so each later start has a time limit of its own, and no span. */
  private async connectAgain(): Promise<void> {
    this.ending.throwIfAborted();
    const connection = (this.connection = new Cancellation());
    const limit = Math.min(this.settings.timeoutMs || Infinity, LONGEST_TIMER_MS);
    const timer = setTimeout(() => connection.cancel(timeoutAfter(limit)), limit);
    try {
      await this.connect({ ...this.settings, deadline: Date.now() + limit, notes: undefined });
    } finally {
      clearTimeout(timer);
    }
  }

  private async connect(settings: CallSettings): Promise<void> {
    const headers: HttpRequest["headers"] = { accept: ACCEPTED_TYPES, ...this.request.headers };
    if (this.lastId) headers["last-event-id"] = asHeader(this.lastId);
    else if (this.lastId === "") delete headers["last-event-id"];
    const request = { ...this.request, headers };
    const answer: ParsedResponse = await this.parts.send(request, {
      ...settings,
      cancellation: this.connection,
    });
    this.opened = answer.stream && { chunks: answer.stream, format: formatOf(request, answer) };
  }
}

function isPassing(error: unknown): boolean {
  if (error instanceof HttpError) return error.status >= 500 || [408, 429].includes(error.status);
  return error instanceof ConnectionError || error instanceof UnavailableError || isTimeout(error);
}

/** The bytes of its UTF-8, as a browser sends them. No header can hold a control character. */
function asHeader(id: string): string {
  const bytes = Array.from(new TextEncoder().encode(id), (byte) => String.fromCharCode(byte));
  return bytes.join("").replace(/[^\t\x20-\x7e\x80-\xff]/g, encodeURIComponent);
}
