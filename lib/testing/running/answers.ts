// Stands in for `httpCall`'s transport, so that all above it runs for real.
import { setImmediate as nextTurn } from "node:timers/promises";
import { stringifyJson } from "../../base/json.js";
import { timeoutAfter } from "../../upstream/abortable.js";
import { fromBase64 } from "../../upstream/base64.js";
import { BodyBuffer } from "../../upstream/body.js";
import { ConnectionError } from "../../upstream/errors.js";
import { responseOf } from "../../upstream/response.js";
import type { CallSettings, HttpRequest, HttpResponse } from "../../upstream/types.js";
import type { Login, SendRequest } from "../../upstream/types.js";
import { noteStatus } from "../../upstream/writes.js";
import type { Answer } from "../files/model.js";

const TOKEN = "test-token";

export function respond(
  answer: Answer,
  request: HttpRequest,
  settings: CallSettings,
): HttpResponse {
  const { status = 200, response, responseBase64, responseHeaders = {}, fail } = answer;
  if (fail === "connection") throw new ConnectionError(request, new Error("connection reset"));
  if (fail === "timeout") throw timeoutAfter(settings.timeoutMs ?? 0);

  const isText = typeof response === "string";
  const text = isText ? response : response === undefined ? "" : stringifyJson(response);
  const body = new BodyBuffer(request, settings.maxBytes);
  const usual = isText ? "text/plain; charset=utf-8" : "application/json";
  const type = responseBase64 === undefined ? usual : "application/octet-stream";
  const given = Object.entries(responseHeaders).map(([name, it]) => [name.toLowerCase(), it]);
  const headers = { "content-type": type, ...Object.fromEntries(given) };
  noteStatus(settings, status);
  body.add(responseBase64 === undefined ? Buffer.from(text) : fromBase64(responseBase64));
  return responseOf(status, headers, body.bytes(), false);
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
