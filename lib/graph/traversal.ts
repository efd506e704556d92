import { locate, type SourceLocation } from "../base/source.js";
import { graphOf } from "./document.js";
import type { Branch, BridgeDocument } from "./model.js";

const MAX_DESCRIPTION = 80;

/** One branch that a run of an operation can take. */
export interface TraversalEntry {
  /** Its bit in `executionTraceId`. */
  bitIndex: number;
  kind: Branch["kind"];
  /** The start of its source text. */
  description: string;
  filename?: string;
  loc: SourceLocation;
}

/** Every branch of an operation, those of its defines and tool blocks included. */
export function buildTraversalManifest(
  document: BridgeDocument,
  operation: string,
): TraversalEntry[] {
  return graphOf(document, operation).branches.map(({ kind, span }, bitIndex) => {
    const source = document.sources[span.source]!;
    const text = source.text.slice(span.start, Math.min(span.end, span.start + MAX_DESCRIPTION));
    const description = text.replace(/\s+/g, " ");
    return { bitIndex, kind, description, filename: source.filename, loc: locate(source, span) };
  });
}

/** The branches that a run took. The id may also be given as the text of its digits. */
export function decodeExecutionTrace(
  manifest: readonly TraversalEntry[],
  executionTraceId: bigint | string,
): TraversalEntry[] {
  const bits = BigInt(executionTraceId).toString(2);
  return manifest.filter(({ bitIndex }) => bits.at(-1 - bitIndex) === "1");
}
