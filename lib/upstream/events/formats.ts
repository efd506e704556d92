// From the bytes of one response to its events: Server-Sent Events, or NDJSON.
import type { EventSourceMessage } from "eventsource-parser";
import { parseJson } from "../../base/json.js";
import { BodyTooLargeError, ConnectionError, describeRequest } from "../errors.js";
import { mediaType } from "../headers.js";
import type { Chunks, HttpRequest, ResponseHead } from "../types.js";

export interface UpstreamEvent {
  event: string;
  id: string | null;
  data: unknown;
}

export interface Reading {
  request: HttpRequest;
  maxBytes: number;
  onId(id: string): void;
  /** Gets the milliseconds of each `retry:`. */
  onRetry(milliseconds: number): void;
}

export interface EventFormat {
  /** Throws a `ConnectionError` if the response breaks off. */
  read(chunks: Chunks, reading: Reading): AsyncGenerator<UpstreamEvent>;
  /** Whether a client can ask to go on where it was. */
  isResumable: boolean;
}

export const ACCEPTED_TYPES = "text/event-stream, application/x-ndjson;q=0.9, */*;q=0.1";

/** NDJSON goes by many names. */
const LINES_TYPE = /json|^text\/plain$|^application\/octet-stream$|^$/;
const DEFAULT_NAME = "message";
/** The parser also counts the name of the field that it is in the middle of. */
const FIELD_NAME_ALLOWANCE = 8;
const MOST_BYTES_PER_UNIT = 3;

export function formatOf(request: HttpRequest, { headers }: ResponseHead): EventFormat {
  const type = mediaType(headers);
  if (type === "text/event-stream") return { read: serverSentEvents, isResumable: true };
  if (type === "application/json") return { read: onlyJsonLines, isResumable: false };
  if (LINES_TYPE.test(type)) return { read: jsonLines, isResumable: false };
  const problem = `answered with ${type}, which is neither an event stream nor NDJSON`;
  throw new Error(`${describeRequest(request)} ${problem}`);
}

async function* serverSentEvents(chunks: Chunks, reading: Reading): AsyncGenerator<UpstreamEvent> {
  const { request, maxBytes, onId, onRetry } = reading;
  const { createParser } = await import("eventsource-parser");
  const parsed: EventSourceMessage[] = [];
  let isTooLarge = false;
  const parser = createParser({
    maxBufferSize: maxBytes + FIELD_NAME_ALLOWANCE,
    onEvent: (message) => parsed.push(message),
    onError: ({ type }) => (isTooLarge ||= type === "max-buffer-size-exceeded"),
    onRetry,
  });

  let isAtLineStart = true;
  for await (const text of withLineFeeds(textsOf(chunks))) {
    for (const line of text.split(/(?<=\n)/)) {
      // The parser would drop an id that comes without data, so each event gets one more line of it.
      if (!isTooLarge) parser.feed(isAtLineStart && line === "\n" ? "data:\n\n" : line);
      isAtLineStart = line.endsWith("\n");
    }
    for (const { event = DEFAULT_NAME, id = null, data } of parsed.splice(0)) {
      if (id !== null) onId(id);
      if (data !== "") yield { event, id, data: parsedIfJson(bounded(data.slice(0, -1), reading)) };
    }
    if (isTooLarge) throw new BodyTooLargeError(request, maxBytes);
  }

  // If a blank line would complete an event, the response was cut short.
  parser.feed("\n\n");
  if (parsed.length > 0) throw new ConnectionError(request, "it ended in the middle of an event");
}

async function* jsonLines(
  chunks: Chunks,
  reading: Reading,
  parse = parsedIfJson,
): AsyncGenerator<UpstreamEvent> {
  function* eventsIn(lines: string[]): Generator<UpstreamEvent> {
    for (const line of lines.map((it) => it.trim())) {
      if (line === "") continue;
      yield { event: DEFAULT_NAME, id: null, data: parse(bounded(line, reading)) };
    }
  }

  const { request, maxBytes } = reading;
  let unfinished = "";
  for await (const text of textsOf(chunks)) {
    const lines = text.split("\n");
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop()!;
    yield* eventsIn(lines);
    // A carriage return may be waiting for its line feed.
    if (unfinished.length > maxBytes + 1) throw new BodyTooLargeError(request, maxBytes);
  }
  if (/^\s*[{["]/.test(unfinished) && parsedIfJson(unfinished) === unfinished) {
    throw new ConnectionError(request, "it ended in the middle of a line");
  }
  yield* eventsIn([unfinished]);
}

/** Some streams have the type of plain JSON. So has an indented document, whose lines are no events. */
async function* onlyJsonLines(chunks: Chunks, reading: Reading): AsyncGenerator<UpstreamEvent> {
  yield* jsonLines(chunks, reading, (line) => {
    try {
      return parseJson(line);
    } catch {
      const problem = "answered with application/json, but not with one value on each line";
      throw new Error(`${describeRequest(reading.request)} ${problem}`);
    }
  });
}

/** Both formats are always UTF-8. A chunk may end in the middle of a character. */
async function* textsOf(chunks: Chunks): AsyncGenerator<string> {
  const decoder = new TextDecoder();
  for await (const chunk of chunks) {
    const text = decoder.decode(chunk, { stream: true });
    if (text !== "") yield text;
  }
}

/** The parser would hold a line back until it knows whether a line feed follows its carriage return. */
async function* withLineFeeds(texts: AsyncIterable<string>): AsyncGenerator<string> {
  let followsReturn = false;
  for await (const text of texts) {
    const rest = followsReturn && text.startsWith("\n") ? text.slice(1) : text;
    followsReturn = text.endsWith("\r");
    if (rest !== "") yield rest.replace(/\r\n?/g, "\n");
  }
}

function bounded(text: string, { request, maxBytes }: Reading): string {
  const mayBeTooLarge = text.length * MOST_BYTES_PER_UNIT > maxBytes;
  if (mayBeTooLarge && new TextEncoder().encode(text).length > maxBytes) {
    throw new BodyTooLargeError(request, maxBytes);
  }
  return text;
}

function parsedIfJson(text: string): unknown {
  try {
    return parseJson(text);
  } catch {
    return text;
  }
}
