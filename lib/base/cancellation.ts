export interface CancelListener {
  cancelled(reason: unknown): void;
}

/**
 * What an `AbortController` is for, at a hundredth of its cost. A real signal is made only for
 * those who need one, such as `fetch` and users' tools.
 */
export class Cancellation {
  aborted = false;
  reason: unknown = undefined;
  private listeners: CancelListener[] | undefined = undefined;
  private controller: AbortController | undefined = undefined;

  get signal(): AbortSignal {
    this.controller ??= new AbortController();
    if (this.aborted) this.controller.abort(this.reason);
    return this.controller.signal;
  }

  cancel(reason: unknown): void {
    if (this.aborted) return;
    this.aborted = true;
    this.reason = reason;
    for (const listener of this.listeners?.splice(0) ?? []) listener.cancelled(reason);
    this.controller?.abort(reason);
  }

  throwIfAborted(): void {
    if (this.aborted) throw this.reason;
  }

  /** A listener that comes too late is not told, so look at `aborted` first. */
  listen(listener: CancelListener): void {
    if (this.listeners) this.listeners.push(listener);
    else this.listeners = [listener];
  }

  unlisten(listener: CancelListener): void {
    const { listeners } = this;
    const index = listeners?.indexOf(listener) ?? -1;
    if (!listeners || index < 0) return;
    listeners[index] = listeners.at(-1)!;
    listeners.pop();
  }
}
