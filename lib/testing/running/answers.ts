// Stands in for `httpCall`'s transport, so that all above it runs for real.
import { setImmediate as nextTurn } from "node:timers/promises";
import { stringifyJson } from "../../base/json.js";
import { timeoutAfter } from "../../upstream/abortable.js";
import { fromBase64 } from "../../upstream/base64.js";
import { BodyBuffer } from "../../upstream/body.js";
import { ConnectionError } from "../../upstream/errors.js";
import { isStreamed, responseOf, streamedResponse } from "../../upstream/response.js";
import type {
  CallSettings,
  Chunks,
  HttpRequest,
  HttpResponse,
  Login,
  SendRequest,
} from "../../upstream/types.js";
import { noteStatus } from "../../upstream/writes.js";
import type { Answer, ListedEvent } from "../files/model.js";

const TOKEN = "test-token";

export function respond(
  answer: Answer,
  request: HttpRequest,
  settings: CallSettings,
): HttpResponse {
  const { status = 200, events, responseBase64, responseHeaders = {}, fail } = answer;
  const response = events ? events.map(textOf).join("") : answer.response;
  const reset =
    fail === "connection" && new ConnectionError(request, new Error("connection reset"));
  const isStream = isStreamed(status, settings);
  if (reset && !(events && isStream)) throw reset;
  if (fail === "timeout") throw timeoutAfter(settings.timeoutMs ?? 0);

  const isText = typeof response === "string";
  const text = isText ? response : response === undefined ? "" : stringifyJson(response);
  const usual = isText ? "text/plain; charset=utf-8" : "application/json";
  const type = responseBase64 === undefined ? usual : "application/octet-stream";
  const given = Object.entries(responseHeaders).map(([name, it]) => [name.toLowerCase(), it]);
  const headers = {
    "content-type": events ? "text/event-stream" : type,
    ...Object.fromEntries(given),
  };
  noteStatus(settings, status);
  const bytes = responseBase64 === undefined ? Buffer.from(text) : fromBase64(responseBase64);
  if (isStream) return streamedResponse(status, headers, streamOf(bytes, reset));
  const body = new BodyBuffer(request, settings.maxBytes);
  body.add(bytes);
  return responseOf(status, headers, body.bytes(), false);
}

function textOf({ event, id, data }: ListedEvent): string {
  const text = typeof data === "string" ? data : stringifyJson(data);
  const lines = text.split(/\r\n?|\n/).map((line) => `data: ${line}`);
  if (event !== undefined) lines.push(`event: ${event}`);
  if (id !== undefined) lines.push(`id: ${id}`);
  return `${lines.join("\n")}\n\n`;
}

async function* streamOf(bytes: Uint8Array, failure: Error | false): Chunks {
  yield bytes;
  if (failure) throw failure;
}

/** It has a token where the login looks for one. */
export function answerTo({ token, request }: Login): Answer {
  const holding = (keys: (string | number)[]): unknown =>
    keys.reduceRight<unknown>(
      (inner, key) =>
        typeof key === "number" ? new Array(Math.abs(key) + 1).fill(inner) : { [key]: inner },
      TOKEN,
    );
  const [part, ...keys] = token.keys;
  if (request.http?.response !== "full") return { response: holding(token.keys) };
  return part === "headers"
    ? { responseHeaders: { [keys[0]!]: TOKEN } }
    : { response: holding(keys) };
}

/**
 * Holds all answers until the gateway can do nothing else, and then gives them in the order of their
 * requests. So what goes out together, and in which order, does not depend on the upstream's speed.
 */
export function inRounds(send: SendRequest): SendRequest {
  const held: { answer: Promise<HttpResponse>; release: () => void }[] = [];

  async function endRound(): Promise<void> {
    for (let count = 0; count < held.length; await nextTurn()) {
      count = held.length;
      await Promise.allSettled(held.map(({ answer }) => answer));
    }
    for (const { release } of held.splice(0)) release();
  }

  return (request, settings) =>
    new Promise((resolve) => {
      const answer = send(request, settings);
      answer.catch(() => undefined);
      if (held.push({ answer, release: () => resolve(answer) }) === 1) void endRound();
    });
}
