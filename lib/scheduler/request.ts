import type { BridgeError } from "../errors.js";
import { BridgeAbortError } from "../errors.js";
import { safeLogger } from "../telemetry/logger.js";
import type { Logger, ToolFn } from "../tool-types.js";
import type { Batcher } from "./calls/batch.js";
import { InFlight } from "./calls/in-flight.js";
import type { Queue } from "./calls/concurrency.js";
import { limitFrom, type EngineOptions } from "./options.js";
import { STOPPED, type Exit, type Outcome } from "./outcome.js";

/** What the bridges of one request share. `executeBridge` runs one; a GraphQL query may run many. */
export class Request {
  readonly logger: Required<Logger>;
  readonly toolTimeoutMs: number;
  readonly maxDepth: number;
  readonly maxToolCalls: number;

  /** The panic or abort that ended the request. */
  halted: BridgeError | undefined = undefined;
  callCount = 0;

  // Each of these is made on first use.
  caches: Map<string, Map<string, Outcome>> | undefined = undefined;
  batchers: Map<ToolFn, Batcher> | undefined = undefined;
  queues: Map<ToolFn, Queue> | undefined = undefined;
  private calls: InFlight | undefined = undefined;

  constructor(
    options: EngineOptions,
    readonly signal: AbortSignal | undefined,
  ) {
    this.logger = safeLogger(options.logger);
    this.toolTimeoutMs = limitFrom("toolTimeoutMs", options.toolTimeoutMs, 15_000);
    this.maxDepth = limitFrom("maxDepth", options.maxDepth, 30);
    this.maxToolCalls = limitFrom("maxToolCalls", options.maxToolCalls, 1_000_000);
  }

  get inFlight(): InFlight {
    return (this.calls ??= new InFlight(this));
  }

  /** We listen to the caller's signal only while calls are in flight, so this looks at it too. */
  hasEnded(): boolean {
    if (this.signal?.aborted && !this.halted) {
      this.halt(new BridgeAbortError(undefined, { cause: this.signal.reason }));
    }
    return this.halted !== undefined;
  }

  /** Stops every call in flight, which in turn wakes and ends every run. */
  halt(error: BridgeError): Exit {
    if (!this.halted) {
      this.halted = error;
      // Not at once: a panic comes in the middle of a step, where nothing may settle.
      queueMicrotask(() => this.calls?.stopAll(error));
    }
    return STOPPED;
  }
}
