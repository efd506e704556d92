import type { StandardMetadata } from "../../base/call-handle.js";
import type { ToolFn } from "../../base/tool-types.js";
import type { Traits } from "../../graph/passes/traits.js";
import { isUtility } from "../../std/index.js";

const NONE: readonly string[] = [];
const DEFAULT_TRAITS: Traits = {
  sync: false,
  isPure: false,
  writes: undefined,
  takesPlainText: false,
  readOnlyInput: undefined,
  rearranges: undefined,
  cost: undefined,
  urlInputs: NONE,
  baseUrlInputs: NONE,
  protectedInputs: NONE,
};

export function traitsOf(tool: ToolFn | undefined): Traits {
  const metadata: StandardMetadata | undefined = tool?.bridge;
  if (!metadata) return DEFAULT_TRAITS;
  return {
    sync: isSync(tool),
    isPure: isPure(tool),
    writes: writesOf(tool),
    takesPlainText: metadata.takesPlainText === true,
    readOnlyInput: metadata.readOnlyInput,
    rearranges: rearrangementOf(tool),
    cost: metadata.cost,
    urlInputs: [...(metadata.urlInputs ?? NONE)],
    baseUrlInputs: metadata.baseUrlInputs ?? NONE,
    protectedInputs: [...(metadata.protectedInputs ?? NONE)],
  };
}

/** Runs for every tool of every request, so it allocates nothing. */
export function hasTraits(tool: ToolFn | undefined, traits: Traits): boolean {
  const metadata: StandardMetadata | undefined = tool?.bridge;
  if (!metadata && traits === DEFAULT_TRAITS) return true;
  return (
    isSync(tool) === traits.sync &&
    isPure(tool) === traits.isPure &&
    writesOf(tool) === traits.writes &&
    (metadata?.takesPlainText === true) === traits.takesPlainText &&
    metadata?.readOnlyInput === traits.readOnlyInput &&
    rearrangementOf(tool) === traits.rearranges &&
    metadata?.cost === traits.cost &&
    sameNames(metadata?.urlInputs ?? NONE, traits.urlInputs) &&
    sameNames(metadata?.baseUrlInputs ?? NONE, traits.baseUrlInputs) &&
    sameNames(metadata?.protectedInputs ?? NONE, traits.protectedInputs)
  );
}

/** A batch has to wait for its wave, however its function returns. */
export function isSync(tool: ToolFn | undefined): boolean {
  const metadata = tool?.bridge;
  return Boolean(metadata?.sync) && !metadata?.batch;
}

/** Planning may repeat such a call. As with `isPure`, a wrapper does not count. */
function rearrangementOf(tool: ToolFn | undefined): Traits["rearranges"] {
  const how = (tool?.bridge as StandardMetadata | undefined)?.rearranges;
  return how !== undefined && isUtility(tool) ? how : undefined;
}

function writesOf(tool: ToolFn | undefined): Traits["writes"] {
  const metadata: StandardMetadata | undefined = tool?.bridge;
  return metadata?.write ?? (metadata?.isHttp ? "http" : undefined);
}

/** A user's wrapper may have copied a standard tool's metadata, so the function itself must be one. */
function isPure(tool: ToolFn | undefined): boolean {
  return (tool?.bridge as StandardMetadata | undefined)?.isPure === true && isUtility(tool);
}

function sameNames(a: readonly string[], b: readonly string[]): boolean {
  if (a === b) return true;
  if (a.length !== b.length) return false;
  for (let index = 0; index < a.length; index++) if (a[index] !== b[index]) return false;
  return true;
}
