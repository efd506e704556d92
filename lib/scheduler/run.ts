import { BridgePanicError, BridgeRuntimeError, withDetails, type BridgeError } from "../errors.js";
import { locate, type Span } from "../source.js";
import { runBody } from "./body.js";
import { Frame } from "./frame.js";
import { Exit, Pending, STOPPED, type Fault, type Listener, type Outcome } from "./outcome.js";
import type { Plan } from "./plan/model.js";
import type { Request } from "./request.js";
import type { ResolvedTools } from "./tools.js";

/** Turns a run's value or `Failure` into the caller's answer. It may throw. */
export type Conclude<T> = (outcome: Outcome, run: Run) => T;

/** Bits beyond these would not fit a small integer, which is the only kind that is free. */
const SMALL_BITS = 30;

/** One execution of one bridge. */
export class Run {
  input: unknown = undefined;
  context: unknown = undefined;
  parent: unknown = undefined;

  private firstBranches = 0;
  private laterBranches: Set<number> | undefined = undefined;

  constructor(
    readonly request: Request,
    readonly plan: Plan,
    readonly tools: ResolvedTools,
  ) {}

  /** Returns a promise only if a call had to be waited for. */
  execute<T>(conclude: Conclude<T>): T | Promise<T> {
    const { body } = this.plan;
    const frame = new Frame(this, undefined, undefined, body.slotCount);
    const outcome = this.request.hasEnded() ? STOPPED : runBody(frame, body);
    if (!(outcome instanceof Pending)) return finish(this, outcome, conclude);
    return new Promise((resolve, reject) => {
      outcome.listen(new Answer(frame, conclude, resolve, reject));
    });
  }

  take(branch: number): void {
    if (branch < SMALL_BITS) this.firstBranches |= 1 << branch;
    else (this.laterBranches ??= new Set()).add(branch);
  }

  get executionTraceId(): bigint {
    let id = this.firstBranches === 0 ? 0n : BigInt(this.firstBranches);
    if (this.laterBranches) for (const branch of this.laterBranches) id |= 1n << BigInt(branch);
    return id;
  }

  panic(message: string, span: Span): Exit {
    return this.request.halt(this.located(new BridgePanicError(message), span));
  }

  errorFor({ message, cause, span, origin }: Fault): BridgeRuntimeError {
    const options = origin === "tool" || cause !== undefined ? { cause } : undefined;
    return this.withProgress(this.located(new BridgeRuntimeError(message, options), span));
  }

  /** Adds what the request did before the error. */
  withProgress<T extends BridgeError>(error: T): T {
    if (error.bridgeSource === undefined) this.located(error, undefined);
    return withDetails(error, { traces: [], executionTraceId: this.executionTraceId });
  }

  private located<T extends BridgeError>(error: T, span: Span | undefined): T {
    const source = this.plan.sources[(span ?? this.plan.span).source]!;
    return withDetails(error, {
      bridgeLoc: span && locate(source, span),
      bridgeSource: source.text,
      bridgeFilename: source.filename,
    });
  }
}

function finish<T>(run: Run, outcome: Outcome, conclude: Conclude<T>): T {
  if (run.request.hasEnded()) throw run.withProgress(run.request.halted!);
  // Short of a halt, only the failure of a forced handle gets this far as an exit.
  if (outcome instanceof Exit) throw run.errorFor(outcome.failure!.fault);
  return conclude(outcome, run);
}

class Answer<T> implements Listener {
  constructor(
    private readonly frame: Frame,
    private readonly conclude: Conclude<T>,
    private readonly resolve: (answer: T) => void,
    private readonly reject: (error: unknown) => void,
  ) {}

  wake(): void {
    const { run } = this.frame;
    const outcome = run.request.halted ? STOPPED : runBody(this.frame, run.plan.body);
    if (outcome instanceof Pending) return outcome.listen(this);
    try {
      this.resolve(finish(run, outcome, this.conclude));
    } catch (error) {
      this.reject(error);
    }
  }
}
