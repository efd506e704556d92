import type { SerializedResult } from "../answers/answer.js";
import { HEARTBEAT, type Channel } from "../channel.js";
import type { Reply, ReplyHeaders } from "./exchange.js";
import { PLAIN_JSON, type Format, type Framing } from "./formats.js";

export function replyWith(result: SerializedResult, format: Format): Reply {
  const { json, later } = result;
  const { framing } = format;
  const status = format.isLenient ? result.lenientStatus : result.status;
  const headers = { "content-type": format.contentType };
  if (format.headers || result.headers) Object.assign(headers, format.headers, result.headers);

  if (!framing) return { status, headers, body: json };
  const first = framing.start + (json && framing.part(json));
  if (!later) return { status, headers, body: first + framing.end };
  // nginx would otherwise hold the parts back.
  return {
    status,
    headers: { "x-accel-buffering": "no", ...headers },
    body: new Frames(first, later, framing),
  };
}

/** No generator, which takes more memory, and could not return while it waits for a part. */
class Frames implements AsyncIterableIterator<string> {
  private hasEnded = false;

  constructor(
    private first: string | undefined,
    private readonly later: Channel,
    private readonly framing: Framing,
  ) {}

  next(): Promise<IteratorResult<string>> {
    const { first } = this;
    this.first = undefined;
    if (first !== undefined) return Promise.resolve({ done: false, value: first });
    return this.later.next().then(this.frame);
  }

  return(): Promise<IteratorResult<string>> {
    this.first = undefined;
    this.hasEnded = true;
    return this.later.return();
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  private readonly frame = (next: IteratorResult<string>): IteratorResult<string> => {
    const { framing } = this;
    if (!next.done) {
      return { value: next.value === HEARTBEAT ? framing.heartbeat : framing.part(next.value) };
    }
    // A stream that lacks its end makes the client ask again.
    if (this.hasEnded || this.later.isCut) return next;
    this.hasEnded = true;
    return { value: framing.end };
  };
}

/** For a request that is turned away unread, whatever it accepts. */
export function rejection(status: number, message: string, headers?: ReplyHeaders): Reply {
  const body = JSON.stringify({ errors: [{ message }] });
  return { status, headers: { "content-type": PLAIN_JSON.contentType, ...headers }, body };
}

export function emptyReply(status: number, headers: ReplyHeaders = {}): Reply {
  return { status, headers, body: "" };
}
