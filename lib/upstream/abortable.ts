import { handleOf } from "../base/call-handle.js";
import { Cancellation } from "../base/cancellation.js";
import { BridgeTimeoutError } from "../base/errors.js";
import { LONGEST_TIMER_MS } from "../base/limits.js";
import type { ToolContext } from "../base/tool-types.js";
import { explainTimeout } from "./errors.js";

/**
 * Runs `work` with what cancels a call: the engine's own cancellation, or any caller's signal.
 * The engine keeps the input's time limit itself, unless a user's tool stands between.
 */
export function withCancellation<T>(
  context: ToolContext | undefined,
  timeoutMs: number | undefined,
  work: (cancellation: Cancellation) => Promise<T>,
): Promise<T> {
  const needsTimer = timeoutMs && timeoutMs !== context?.timeoutMs && timeoutMs <= LONGEST_TIMER_MS;
  const handle = handleOf(context);
  if (handle && !needsTimer) return work(handle.cancellation);

  const cancellation = new Cancellation();
  const signal = context?.signal;
  const onAbort = (): void => cancellation.cancel(signal!.reason);
  if (signal?.aborted) onAbort();
  else signal?.addEventListener("abort", onAbort);

  const expire = (): void => cancellation.cancel(timeoutAfter(timeoutMs!));
  const timer = needsTimer ? setTimeout(expire, timeoutMs) : undefined;
  return work(cancellation).finally(() => {
    clearTimeout(timer);
    signal?.removeEventListener("abort", onAbort);
  });
}

export function timeoutAfter(milliseconds: number): Error {
  const error = new BridgeTimeoutError("httpCall", milliseconds);
  explainTimeout(error);
  return error;
}

export function sleep(milliseconds: number, cancellation: Cancellation): Promise<void> {
  return new Promise((resolve, reject) => {
    cancellation.throwIfAborted();
    const listener = {
      cancelled(reason: unknown): void {
        clearTimeout(timer);
        reject(reason);
      },
    };
    const timer = setTimeout(() => {
      cancellation.unlisten(listener);
      resolve();
    }, milliseconds);
    cancellation.listen(listener);
  });
}
