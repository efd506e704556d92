import { LONGEST_TIMER_MS } from "../base/limits.js";
import { sleep } from "./abortable.js";
import { ConnectionError } from "./errors.js";
import { parseHttpDate } from "./http-date.js";
import type { CallSettings, HttpRequest, HttpResponse, SendRequest } from "./types.js";

const IDEMPOTENT_METHODS = new Set(["GET", "HEAD", "OPTIONS", "TRACE", "PUT", "DELETE"]);
const PASSING_STATUSES = new Set([408, 429, 502, 503, 504]);
const FIRST_BACKOFF_MS = 100;
const LONGEST_BACKOFF_MS = 10_000;

/** Tries again after a passing failure. When time or tries run out, the last result stands. */
export function retrying(send: SendRequest): SendRequest {
  async function sendWithRetries(
    request: HttpRequest,
    settings: CallSettings,
  ): Promise<HttpResponse> {
    for (let retried = 0; ; retried++) {
      let delay = backoff(retried);
      try {
        const response = await send(request, settings);
        if (!PASSING_STATUSES.has(response.status)) return response;
        delay = Math.max(delay, retryAfter(response));
        if (!mayRetry(settings, retried, delay)) return response;
      } catch (error) {
        if (!(error instanceof ConnectionError) || !mayRetry(settings, retried, delay)) throw error;
      }
      await sleep(delay, settings.cancellation);
    }
  }

  return (request, settings) =>
    settings.retries > 0 && isRepeatable(request)
      ? sendWithRetries(request, settings)
      : send(request, settings);
}

export function isRepeatable({ method, headers }: HttpRequest): boolean {
  return IDEMPOTENT_METHODS.has(method) || Boolean(headers["idempotency-key"]);
}

function mayRetry(settings: CallSettings, retried: number, delay: number): boolean {
  const { retries, deadline, write } = settings;
  // What failed is the reading of its result, and another attempt would begin with the write.
  if (write?.hasBecomeRead) return false;
  return retried < retries && delay <= LONGEST_TIMER_MS && Date.now() + delay < deadline;
}

function backoff(retried: number): number {
  const longest = Math.min(FIRST_BACKOFF_MS * 2 ** retried, LONGEST_BACKOFF_MS);
  return (longest * (1 + Math.random())) / 2;
}

/** In milliseconds. A date is measured by the server's own clock, if it tells the time. */
function retryAfter({ headers }: HttpResponse): number {
  const text = headers["retry-after"]?.trim() ?? "";
  if (/^\d+(\.\d+)?$/.test(text)) return Number(text) * 1000;
  const retryAt = parseHttpDate(text);
  if (retryAt === undefined) return 0;
  return retryAt - (parseHttpDate(headers.date) ?? Date.now());
}
