import type { CallerHooks } from "../base/call-handle.js";
import type { Instruments } from "../telemetry/open-telemetry.js";

/** What a gateway or the playground asks of a request, beyond the options that users have. */
export interface RequestHost extends CallerHooks {
  /** Of calls, leaving out the standard utilities. */
  readonly maxOwnCalls: number;
  /** Of the elements that have a frame, and no row yet. */
  readonly maxOpenElements: number;
  /** Beside any that an SDK has. */
  readonly instruments?: Instruments;
  readonly onWriteEnded?: () => void;
  readonly onUpstreamRequest?: () => void;
  /** Asked as a loop starts, since no timer fires while loops compute. It gives a reason to panic. */
  readonly beforeLoop?: () => string | undefined;
}

export const NO_HOST: RequestHost = { maxOwnCalls: Infinity, maxOpenElements: Infinity };
