import type { StandardMetadata } from "../../base/call-handle.js";
import type { ToolFn } from "../../base/tool-types.js";
import { isUtility } from "../../std/index.js";

/** The part of a tool's metadata that planning depends on. The rest is read at each call. */
export interface Traits {
  sync: boolean;
  /** `capped`: it has a `maxBatchSize`. */
  batches: "never" | "capped" | "uncapped";
  isPure: boolean;
  takesPlainText: boolean;
  borrows: string | undefined;
  cost: number | undefined;
  urlInputs: readonly string[];
  protectedInputs: readonly string[];
}

/** The traits of a host function, by its name. */
export type TraitsOf = (fn: string) => Traits;

const NONE: readonly string[] = [];
const DEFAULT_TRAITS: Traits = {
  sync: false,
  batches: "never",
  isPure: false,
  takesPlainText: false,
  borrows: undefined,
  cost: undefined,
  urlInputs: NONE,
  protectedInputs: NONE,
};

export function traitsOf(tool: ToolFn | undefined): Traits {
  const metadata: StandardMetadata | undefined = tool?.bridge;
  if (!metadata) return DEFAULT_TRAITS;
  return {
    sync: isSync(tool),
    batches: batchesOf(tool),
    isPure: isPure(tool),
    takesPlainText: metadata.takesPlainText === true,
    borrows: metadata.borrows,
    cost: metadata?.cost,
    urlInputs: [...(metadata?.urlInputs ?? NONE)],
    protectedInputs: [...(metadata?.protectedInputs ?? NONE)],
  };
}

/** Runs for every tool of every request, so it allocates nothing. */
export function hasTraits(tool: ToolFn | undefined, traits: Traits): boolean {
  const metadata: StandardMetadata | undefined = tool?.bridge;
  if (!metadata && traits === DEFAULT_TRAITS) return true;
  return (
    isSync(tool) === traits.sync &&
    batchesOf(tool) === traits.batches &&
    isPure(tool) === traits.isPure &&
    (metadata?.takesPlainText === true) === traits.takesPlainText &&
    metadata?.borrows === traits.borrows &&
    metadata?.cost === traits.cost &&
    sameNames(metadata?.urlInputs ?? NONE, traits.urlInputs) &&
    sameNames(metadata?.protectedInputs ?? NONE, traits.protectedInputs)
  );
}

/** A batch has to wait for its wave, however its function returns. */
export function isSync(tool: ToolFn | undefined): boolean {
  const metadata = tool?.bridge;
  return Boolean(metadata?.sync) && !metadata?.batch;
}

export function maxBatchSizeOf(tool: ToolFn): number {
  const batch = tool.bridge?.batch;
  return (typeof batch === "object" ? batch.maxBatchSize : undefined) ?? Infinity;
}

function batchesOf(tool: ToolFn | undefined): Traits["batches"] {
  if (!tool?.bridge?.batch) return "never";
  return maxBatchSizeOf(tool) === Infinity ? "uncapped" : "capped";
}

/** A user's wrapper may have copied a standard tool's metadata, so the function itself must be one. */
function isPure(tool: ToolFn | undefined): boolean {
  return (tool?.bridge as StandardMetadata | undefined)?.isPure === true && isUtility(tool);
}

function sameNames(a: readonly string[], b: readonly string[]): boolean {
  if (a.length !== b.length) return false;
  for (let index = 0; index < a.length; index++) if (a[index] !== b[index]) return false;
  return true;
}
