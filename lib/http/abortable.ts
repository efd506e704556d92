import { CANCELLATION, Cancellation } from "../base/cancellation.js";
import type { ToolContext } from "../base/tool-types.js";

/** Runs `work` with what cancels a call: the engine's own cancellation, or any caller's signal. */
export function withCancellation<T>(
  context: ToolContext | undefined,
  work: (cancellation: Cancellation) => Promise<T>,
): Promise<T> {
  const own = (context as { [CANCELLATION]?: Cancellation } | undefined)?.[CANCELLATION];
  if (own) return work(own);

  const cancellation = new Cancellation();
  const signal = context?.signal;
  if (!signal) return work(cancellation);
  const onAbort = (): void => cancellation.cancel(signal.reason);
  if (signal.aborted) onAbort();
  else signal.addEventListener("abort", onAbort);
  return work(cancellation).finally(() => signal.removeEventListener("abort", onAbort));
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
