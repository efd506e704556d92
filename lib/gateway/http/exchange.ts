import { Cancellation } from "../../base/cancellation.js";
import { LIST_HEADERS } from "../../base/http.js";
import type { Fields } from "../../base/values.js";
import type { SerializedResult } from "../answers/answer.js";
import type { Caller, Operation } from "../operation.js";
import { deferSpecFor, eventFormatFor } from "./negotiation.js";

/** With names in lower case. */
export type RequestHeaders = Record<string, string | undefined>;
export type ReplyHeaders = Record<string, string | string[]>;

export interface Reply {
  status: number;
  headers: ReplyHeaders;
  body: string | Uint8Array | AsyncIterable<string>;
}

/** What came of reading a body. */
export type Body = Uint8Array | "too large" | { problem: string };

/** An operation that came through a WebSocket, and has neither a body nor a media type. */
export interface SocketMessage {
  readonly params: Fields;
  readonly bytes: number;
  replyWith(result: SerializedResult): Reply;
}

/** It must send exactly one reply, also to a client that has left. */
export type Handler = (exchange: Exchange) => void;

/** nginx's status for a client that left before its answer. */
export const CLIENT_LEFT = 499;

/** One HTTP request and its reply. A transport says how the body is read and the reply written. */
export abstract class Exchange implements Caller {
  readonly signal = new Cancellation();
  readonly operations: Operation[] = [];
  readonly path: string;
  /** With its question mark, or empty. */
  readonly search: string;
  /** Go with whatever is sent. */
  addedHeaders: ReplyHeaders | undefined = undefined;
  claims: Caller["claims"] = undefined;
  charge: Caller["charge"] = undefined;
  hasMetBreaker = false;
  verdicts: Caller["verdicts"] = undefined;
  private readonly listeners: ((status: number) => void)[] = [];

  abstract readonly request: Request | undefined;
  abstract readonly peer: string | undefined;
  abstract readonly scheme: string;

  constructor(
    readonly method: string,
    url: string,
    readonly headers: RequestHeaders,
  ) {
    const mark = url.indexOf("?");
    this.path = mark < 0 ? url : url.slice(0, mark);
    this.search = mark < 0 ? "" : url.slice(mark);
  }

  get message(): SocketMessage | undefined {
    return undefined;
  }

  get mayMutate(): boolean {
    return this.method === "POST";
  }

  get takesEvents(): boolean {
    return eventFormatFor(this.headers.accept) !== undefined;
  }

  get deferSpec(): Caller["deferSpec"] {
    return deferSpecFor(this.headers.accept);
  }

  abstract hangUp(): void;

  /** Calls back once. */
  abstract readBody(maxBytes: number, done: (body: Body) => void): void;

  /** From now until the reply has ended, the client's leaving cancels `signal`. */
  abstract watchClient(): void;

  protected abstract write(reply: Reply): void;

  onSent(listener: (status: number) => void): void {
    this.listeners.push(listener);
  }

  send(reply: Reply): void {
    const { addedHeaders } = this;
    if (addedHeaders) reply.headers = mergeHeaders(addedHeaders, reply.headers);
    const { body, status } = reply;
    const hasLeft = this.signal.aborted;
    if (isStream(body)) reply.body = this.endingWithClient(body, status);
    if (!hasLeft) this.write(reply);
    if (hasLeft || !isStream(body)) this.noteSent(hasLeft ? CLIENT_LEFT : status);
  }

  private noteSent(status: number): void {
    for (const listener of this.listeners.splice(0)) listener(status);
    // One that has waited is in old space, from where it would keep all that they have read alive.
    this.operations.length = 0;
  }

  /** A stream has been sent when it ends. To leave is the usual way to end one. */
  private endingWithClient(body: AsyncIterable<string>, status: number): AsyncIterable<string> {
    const parts = body[Symbol.asyncIterator]();
    const leave = (): void => {
      // Nobody is left to tell if that fails.
      parts.return?.().catch(() => undefined);
      this.noteSent(status);
    };
    const next = async (): Promise<IteratorResult<string>> => {
      const part = await parts.next();
      if (part.done) this.noteSent(status);
      return part;
    };
    if (this.signal.aborted) leave();
    else this.signal.listen({ cancelled: leave });
    return { [Symbol.asyncIterator]: () => ({ next }) };
  }

  protected noteLeft(): void {
    this.signal.cancel(new DOMException("The client left", "AbortError"));
  }
}

export function isStream(body: Reply["body"]): body is AsyncIterable<string> {
  return typeof body !== "string" && !(body instanceof Uint8Array);
}

export function mergeHeaders(...layers: (ReplyHeaders | undefined)[]): ReplyHeaders {
  const merged = new Map<string, string | string[]>();
  for (const [name, value] of layers.flatMap((layer) => Object.entries(layer ?? {}))) {
    const earlier = LIST_HEADERS.has(name) ? merged.get(name) : undefined;
    merged.set(name, earlier === undefined ? value : [earlier, value].flat());
  }
  return Object.fromEntries(merged);
}
