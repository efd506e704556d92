// Inputs that a standard tool does not take, and so ignores.
import { didYouMean } from "../base/suggest.js";
import type { CallNode } from "../graph/model.js";
import type { Check } from "./check.js";
import { standardEntryOf } from "./standard-tools.js";

export function checkStandardInputs(check: Check): void {
  for (const { nodes } of check.graphs) {
    for (const node of nodes) if (node.kind === "call") checkCall(check, node);
  }
}

function checkCall(check: Check, call: CallNode): void {
  const entry = standardEntryOf(check, call);
  if (!entry || entry.acceptsOtherInputs || call.input.kind !== "object") return;
  const names = Object.keys(entry.inputs);
  for (const { path, span } of call.input.parts) {
    const [name] = path;
    if (name === undefined || names.includes(name)) continue;
    const hint = didYouMean(name, names) ?? `Its inputs are: ${names.join(", ") || "none"}.`;
    check.report("unknown-input", span, `${call.fn} has no input "${name}"`, hint);
  }
}
