// When calls to a failing endpoint are paused, and which of them may find out whether it is back.
const FAILURES_IN_A_ROW = 20;
const SEVERAL_CALLERS = 3;
const FIRST_PAUSE_MS = 1000;
const LONGEST_PAUSE_MS = 10_000;
/** For a probe with no time limit, which could otherwise keep the circuit open for good. */
const PROBE_LOST_AFTER_MS = 60_000;

/** A call that was let through, as a circuit sees it. */
export interface Attempt {
  readonly caller: string;
  /** When it times out, by `Date.now()`. */
  readonly deadline: number;
}

/** That of one caller. It is open from its twentieth failure until it is dropped. */
export class Circuit {
  protected failures = 0;
  /** 0 while it is closed. */
  protected pauseMs = 0;
  protected pausedUntil = 0;
  protected probe: Attempt | undefined = undefined;
  private probeLostAt = 0;

  refuses(now: number): boolean {
    return now < this.pausedUntil || (this.probe !== undefined && now < this.probeLostAt);
  }

  letThrough(attempt: Attempt, now: number): void {
    if (this.pauseMs === 0) return;
    const ownLimit = Number.isFinite(attempt.deadline) ? attempt.deadline : 0;
    this.probe = attempt;
    this.probeLostAt = Math.max(ownLimit, now + PROBE_LOST_AFTER_MS);
  }

  /** Calls that were on their way when it opened do not make the pause longer. */
  noteFailure(attempt: Attempt, now: number): void {
    this.failures++;
    const opens = this.pauseMs === 0 && this.hasHadEnough();
    if (!opens && attempt !== this.probe) return;
    this.probe = undefined;
    this.pauseMs = opens ? FIRST_PAUSE_MS : Math.min(2 * this.pauseMs, LONGEST_PAUSE_MS);
    this.pausedUntil = now + this.pauseMs;
  }

  /** The attempt has ended, and told nothing. */
  abandon(attempt: Attempt): void {
    if (attempt === this.probe) this.probe = undefined;
  }

  protected hasHadEnough(): boolean {
    return this.failures >= FAILURES_IN_A_ROW;
  }
}

/** That of all callers. No one of them can open it, or keep it open by spoiling every probe. */
export class CommonCircuit extends Circuit {
  private readonly callers = new Set<string>();
  private lastProber: string | undefined = undefined;
  private proberPausedUntil = 0;

  /** Others get the first chance at the next probe. */
  holdsBack(caller: string, now: number): boolean {
    return caller === this.lastProber && now < this.proberPausedUntil;
  }

  override noteFailure(attempt: Attempt, now: number): void {
    const { pausedUntil, probe } = this;
    if (this.callers.size < SEVERAL_CALLERS) this.callers.add(attempt.caller);
    super.noteFailure(attempt, now);
    if (attempt !== probe) return;
    this.proberPausedUntil = this.pausedUntil;
    // A second failed probe of one caller pauses that caller alone.
    if (attempt.caller === this.lastProber) this.pausedUntil = pausedUntil;
    this.lastProber = attempt.caller;
  }

  override abandon(attempt: Attempt): void {
    if (attempt !== this.probe) return;
    super.abandon(attempt);
    this.lastProber = attempt.caller;
    this.proberPausedUntil = Date.now() + FIRST_PAUSE_MS;
  }

  protected override hasHadEnough(): boolean {
    return super.hasHadEnough() && this.callers.size === SEVERAL_CALLERS;
  }
}
