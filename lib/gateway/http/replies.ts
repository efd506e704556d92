import type { SerializedResult } from "../answers/answer.js";
import { abandon, type Reply, type ReplyHeaders } from "./exchange.js";
import { PLAIN_JSON, type Format, type Framing } from "./formats.js";

export function replyWith(result: SerializedResult, format: Format): Reply {
  const { json, later } = result;
  const { framing } = format;
  const status = format.isLenient ? result.lenientStatus : result.status;
  const headers = { "content-type": format.contentType };
  if (format.headers || result.headers) Object.assign(headers, format.headers, result.headers);

  if (later && !framing) abandon(later[Symbol.asyncIterator]());
  if (!framing) return { status, headers, body: json };
  const first = framing.start + framing.part(json);
  return { status, headers, body: later ? framed(first, later, framing) : first + framing.end };
}

function framed(
  first: string,
  later: AsyncIterable<string>,
  framing: Framing,
): AsyncIterable<string> {
  const source = later[Symbol.asyncIterator]();
  async function* frames(): AsyncGenerator<string> {
    yield first;
    for (let next = await source.next(); !next.done; next = await source.next()) {
      yield framing.part(next.value);
    }
    yield framing.end;
  }
  const parts = frames();
  // Not a `finally` in the generator, which would wait for a part that may never come.
  async function end(): Promise<IteratorResult<string>> {
    abandon(parts);
    await source.return?.();
    return { done: true, value: undefined };
  }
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
