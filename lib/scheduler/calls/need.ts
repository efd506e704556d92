import type { Frame } from "../frame.js";

/** Whoever wants a call that may have to wait for its turn. */
export interface Need {
  /** True means that the call will not be made. */
  hasLapsed(): boolean;
}

export const LASTING: Need = { hasLapsed: () => false };

/**
 * What the frame's queued calls are made for. A run that stops drops every element, with a fate or
 * without. The bridge's own calls go out all the same, as they would have without a queue.
 */
export function needOf({ run, parent, fate }: Frame): Need {
  return fate ?? (parent ? run : LASTING);
}
