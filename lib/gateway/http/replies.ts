import type { SerializedResult } from "../answers/answer.js";
import type { Reply, ReplyHeaders } from "./exchange.js";
import { PLAIN_JSON, type Format, type Framing } from "./formats.js";

export function replyWith(result: SerializedResult, format: Format): Reply {
  const { json, later } = result;
  const { framing } = format;
  const status = format.isLenient ? result.lenientStatus : result.status;
  const headers = { "content-type": format.contentType };
  if (format.headers || result.headers) Object.assign(headers, format.headers, result.headers);

  if (!framing) return { status, headers, body: json };
  const first = framing.start + framing.part(json);
  return { status, headers, body: later ? framed(first, later, framing) : first + framing.end };
}

async function* framed(
  first: string,
  later: AsyncIterable<string>,
  framing: Framing,
): AsyncIterable<string> {
  // Taken first, so that a reader who stops after one part still ends the source.
  const parts = later[Symbol.asyncIterator]();
  try {
    yield first;
    for (let next = await parts.next(); !next.done; next = await parts.next()) {
      yield framing.part(next.value);
    }
    yield framing.end;
  } finally {
    await parts.return?.();
  }
}

/** For a request that is turned away unread, whatever it accepts. */
export function rejection(status: number, message: string, headers?: ReplyHeaders): Reply {
  const body = JSON.stringify({ errors: [{ message }] });
  return { status, headers: { "content-type": PLAIN_JSON.contentType, ...headers }, body };
}

export function emptyReply(status: number, headers: ReplyHeaders = {}): Reply {
  return { status, headers, body: "" };
}
