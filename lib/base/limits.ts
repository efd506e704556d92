// What a .bridge file may ask of us. Each keeps time, memory or the call stack bounded.

export const MAX_SOURCE_BYTES = 5 * 1024 * 1024;
export const MAX_OPERANDS = 250_000;
export const MAX_NESTING = 200;
export const MAX_CHAIN = 1000;
export const MAX_NODES = 200_000;
export const MAX_DOCUMENT_NODES = 1_000_000;
export const MAX_DIAGNOSTICS = 1000;

/** A longer delay overflows a timer, which then fires at once. */
export const LONGEST_TIMER_MS = 2 ** 31 - 1;
