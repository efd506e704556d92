import type { Rearrangement } from "../../base/call-handle.js";

/** The part of a tool's metadata that planning depends on. The rest is read at each call. */
export interface Traits {
  sync: boolean;
  isPure: boolean;
  /** Undefined if the tool does not say. With `http`, each call's method does. */
  writes: boolean | "http" | undefined;
  takesPlainText: boolean;
  readOnlyInput: string | undefined;
  rearranges: Rearrangement | undefined;
  cost: number | undefined;
  urlInputs: readonly string[];
  baseUrlInputs: readonly string[];
  protectedInputs: readonly string[];
}

/** The traits of a host function, by its name. */
export type TraitsOf = (fn: string) => Traits;
