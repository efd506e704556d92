// Short texts for people to read, alike in drawings, the terminal and the playground.

/** What XML refuses, or what would break or reorder a line. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}\uFFFE\uFFFF]/gu;

export function escapeUnprintable(text: string): string {
  return text.replace(UNPRINTABLE, (it) => `\\u${it.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** A longer text is cut after `maxLength`, and gets a mark. */
export function shortened(text: string, maxLength: number): string {
  return text.length <= maxLength ? text : `${text.slice(0, maxLength)}…`;
}

export function describeDuration(ms: number): string {
  return ms < 1000 ? `${ms.toFixed(ms < 1 ? 2 : 1)} ms` : `${(ms / 1000).toFixed(2)} s`;
}

export function countOf(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** What bulk and paged calls add to a trace, summed: `batch of 7 keys, 3 pages`. Or else "". */
export function describeWork(calls: readonly { batchSize?: number; pages?: number }[]): string {
  const batches = calls.filter(({ batchSize }) => batchSize !== undefined);
  const keys = batches.reduce((sum, { batchSize = 0 }) => sum + batchSize, 0);
  const pageCount = calls.reduce((sum, { pages = 0 }) => sum + pages, 0);
  const batch = batches.length === 1 ? "batch of" : `${batches.length} batches with`;
  const facts = [
    batches.length > 0 && `${batch} ${countOf(keys, "key")}`,
    pageCount > 0 && countOf(pageCount, "page"),
  ];
  return facts.filter(Boolean).join(", ");
}
