import type { OutgoingHttpHeaders, ServerResponse } from "node:http";
import type { SerializedResult } from "../operations/answer.js";
import { PLAIN_JSON, type Format } from "./formats.js";
import { writeSoon } from "./outbox.js";

/** A socket takes this much at once, even if the client is slow to read. */
const SMALL_BODY_BYTES = 16_384;

export function sendAnswer(
  response: ServerResponse,
  answer: SerializedResult,
  format: Format,
): void {
  const body = format.frame ? format.frame(answer.json) : answer.json;
  const bytes = Buffer.byteLength(body);
  const headers = { "content-type": format.contentType, "content-length": String(bytes) };
  if (format.headers || answer.headers) Object.assign(headers, format.headers, answer.headers);
  response.writeHead(format.isLenient ? answer.lenientStatus : answer.status, headers);

  // ASCII is the same in both, and Node copies latin1 where it has to encode UTF-8.
  const encoding = bytes === body.length ? "latin1" : "utf8";
  if (bytes <= SMALL_BODY_BYTES) writeSoon(() => endWith(response, body, encoding));
  // A closing server takes an ended response for a sent one, and would cut it off.
  else writeNow(response, body, encoding, () => response.end());
}

/** `end(body)` would write an empty chunk too, and Node's `writev` is slower than one `write`. */
function endWith(response: ServerResponse, body: string, encoding: BufferEncoding): void {
  writeNow(response, body, encoding);
  response.end();
}

/** A plain `write` waits for the next tick, and Node may close the connection before that. */
function writeNow(
  response: ServerResponse,
  body: string,
  encoding: BufferEncoding,
  onWritten?: () => void,
): void {
  response.cork();
  response.write(body, encoding, onWritten);
  response.uncork();
}

/** For a request that is turned away unread, whatever it accepts. */
export function sendRejection(
  response: ServerResponse,
  status: number,
  message: string,
  headers?: Record<string, string>,
): void {
  const json = JSON.stringify({ errors: [{ message }] });
  sendAnswer(response, { json, status, lenientStatus: status, headers, errorCount: 1 }, PLAIN_JSON);
}

export function sendEmpty(
  response: ServerResponse,
  status: number,
  headers?: OutgoingHttpHeaders,
): void {
  response.writeHead(status, { ...headers, "content-length": 0 }).end();
}
