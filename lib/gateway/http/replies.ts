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
    body: framed(first, later, framing),
  };
}

/** A stream that lacks its end makes the client ask again. */
function framed(first: string, later: Channel, framing: Framing): AsyncIterable<string> {
  async function* frames(): AsyncGenerator<string> {
    yield first;
    for await (const json of later)
      yield json === HEARTBEAT ? framing.heartbeat : framing.part(json);
    if (!later.isCut) yield framing.end;
  }
  const parts = frames();
  // The generator by itself would wait for a part that may never come.
  const end = (): Promise<IteratorResult<string>> =>
    later.return().then(() => parts.return(undefined));
  return { [Symbol.asyncIterator]: () => ({ next: () => parts.next(), return: end }) };
}

/** For a request that is turned away unread, whatever it accepts. */
export function rejection(status: number, message: string, headers?: ReplyHeaders): Reply {
  const body = JSON.stringify({ errors: [{ message }] });
  return { status, headers: { "content-type": PLAIN_JSON.contentType, ...headers }, body };
}

export function emptyReply(status: number, headers: ReplyHeaders = {}): Reply {
  return { status, headers, body: "" };
}
