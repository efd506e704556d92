import { Cancellation } from "../../base/cancellation.js";
import type { Caller, Operation } from "../operation.js";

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

/** It must send exactly one reply, also to a client that has left. */
export type Handler = (exchange: Exchange) => void;

/** nginx's status for a client that left before its answer. */
const CLIENT_LEFT = 499;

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

  get mayMutate(): boolean {
    return this.method === "POST";
  }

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
    if (isStream(reply.body)) reply.body = this.endingWithClient(reply.body);
    const hasLeft = this.signal.aborted;
    if (!hasLeft) this.write(reply);
    for (const listener of this.listeners) listener(hasLeft ? CLIENT_LEFT : reply.status);
    // One that has waited is in old space, from where it would keep all that they have read alive.
    this.operations.length = 0;
  }

  private endingWithClient(body: AsyncIterable<string>): AsyncIterable<string> {
    const parts = body[Symbol.asyncIterator]();
    if (this.signal.aborted) abandon(parts);
    else this.signal.listen({ cancelled: () => abandon(parts) });
    return { [Symbol.asyncIterator]: () => parts };
  }

  protected noteLeft(): void {
    this.signal.cancel(new DOMException("The client left", "AbortError"));
  }
}

export function isStream(body: Reply["body"]): body is AsyncIterable<string> {
  return typeof body !== "string" && !(body instanceof Uint8Array);
}

/** Ends a source that has no reader, and so nobody to tell if that fails. */
export function abandon(parts: AsyncIterator<string>): void {
  parts.return?.().catch(() => undefined);
}

/** Those that add up, where of any other the last one counts. */
const LISTS = new Set(["set-cookie", "vary"]);

export function mergeHeaders(...layers: (ReplyHeaders | undefined)[]): ReplyHeaders {
  const merged = new Map<string, string | string[]>();
  for (const [name, value] of layers.flatMap((layer) => Object.entries(layer ?? {}))) {
    const earlier = LISTS.has(name) ? merged.get(name) : undefined;
    merged.set(name, earlier === undefined ? value : [earlier, value].flat());
  }
  return Object.fromEntries(merged);
}
