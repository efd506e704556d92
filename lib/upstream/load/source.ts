import type { CallHandle } from "../../base/call-handle.js";

export type LimitName = "upstreamConcurrency" | "breaker" | "retryBudget" | "loginBackoff";

/** Where a call comes from. One serves all its attempts, pages and redirects. */
export class CallSource {
  /** Some of the call's time has gone by in our own line, so a timeout is not the upstream's fault. */
  hasWaited = false;

  constructor(
    /** Undefined if a user's tool has made the call, with a context of its own. */
    private readonly handle: CallHandle | undefined,
    /** For the request of a login, the call that needs the token. */
    private readonly loginOf?: CallSource,
  ) {}

  get place(): string {
    const place = this.handle?.placeKey ?? "";
    return this.loginOf ? `${place} login` : place;
  }

  get caller(): string {
    return this.handle?.request.host.callerKey?.() ?? "";
  }

  /** The same object for all the calls of one operation. */
  get operation(): object {
    return this.handle?.request ?? this;
  }

  get isUndo(): boolean {
    return this.handle?.isUndo ?? false;
  }

  forLogin(): CallSource {
    return new CallSource(this.handle, this);
  }

  noteWait(): void {
    this.hasWaited = true;
    this.loginOf?.noteWait();
  }

  countHit(limit: LimitName): void {
    this.handle?.request.host.onLimit?.(limit);
  }
}
