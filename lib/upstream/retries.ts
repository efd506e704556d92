import { LONGEST_TIMER_MS } from "../base/limits.js";
import { sleep } from "./abortable.js";
import { ConnectionError } from "./errors.js";
import { parseHttpDate } from "./http-date.js";
import { UnavailableError } from "./load/refusal.js";
import type { RetryBudget } from "./load/retry-budget.js";
import type { CallSettings, HttpRequest, HttpResponse, SendRequest } from "./types.js";

const IDEMPOTENT_METHODS = new Set(["GET", "HEAD", "OPTIONS", "TRACE", "PUT", "DELETE"]);
const PASSING_STATUSES = new Set([408, 429, 502, 503, 504]);
const FIRST_BACKOFF_MS = 100;
const LONGEST_BACKOFF_MS = 10_000;

/** Tries again after a passing failure. When time, tries or budget run out, the last result stands. */
export function retrying(send: SendRequest, budget?: RetryBudget, pause = sleep): SendRequest {
  async function sendWithRetries(
    request: HttpRequest,
    settings: CallSettings,
  ): Promise<HttpResponse> {
    const canAfford = (): boolean => budget?.spend(request.url.origin, settings.source!) ?? true;
    let last: Promise<HttpResponse> | undefined;
    for (let retried = 0; ; retried++) {
      let delay = backoff(retried);
      const attempt = send(request, settings);
      try {
        const response = await attempt;
        if (!PASSING_STATUSES.has(response.status)) return response;
        delay = Math.max(delay, retryAfter(response));
      } catch (error) {
        // A refusal would say that nothing was sent, and hide what went wrong.
        if (last && error instanceof UnavailableError) return last;
        if (!(error instanceof ConnectionError)) throw error;
      }
      last = attempt;
      if (!mayRetry(settings, retried, delay) || !canAfford()) return last;
      await pause(delay, settings.cancellation);
    }
  }

  return (request, settings) => {
    budget?.noteCall(request.url.origin);
    return settings.retries > 0 && isRepeatable(request)
      ? sendWithRetries(request, settings)
      : send(request, settings);
  };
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

export function backoff(retried: number): number {
  const longest = Math.min(FIRST_BACKOFF_MS * 2 ** retried, LONGEST_BACKOFF_MS);
  return (longest * (1 + Math.random())) / 2;
}

/** In milliseconds. A date is measured by the server's own clock, if it tells the time. */
export function retryAfter({ headers }: Pick<HttpResponse, "headers">): number {
  const text = headers["retry-after"]?.trim() ?? "";
  if (/^\d+(\.\d+)?$/.test(text)) return Number(text) * 1000;
  const retryAt = parseHttpDate(text);
  if (retryAt === undefined) return 0;
  return retryAt - (parseHttpDate(headers.date) ?? Date.now());
}
