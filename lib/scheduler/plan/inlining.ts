import type { Effects } from "./effects.js";
import type { Cell } from "./model.js";

/** Each goes into its reader's code, which has to stay small enough to be optimized. */
const MAX_INLINED_CALLS = 24;

/** Picks, among the cells that have one reader, those that it may evaluate without their slot. */
export class Inlining {
  private readonly pureCalls = new Set<Cell>();

  offerPureCall(cell: Cell): void {
    this.pureCalls.add(cell);
  }

  /** `effects` are those of its list and its body. It may be run twice, so it may only compute. */
  offerLoop(cell: Cell, { calls, waits, panics, exitDepth }: Effects): void {
    const { isImmediate, body } = cell.loop!;
    const onlyComputes = !calls && !waits && !panics && exitDepth === Infinity;
    const needsNoFrame = isImmediate && body.hasOnlyResult && body.slotCount === 0;
    cell.isInline = onlyComputes && needsNoFrame && !cell.deferred;
  }

  /** It has turned out to have more readers. */
  withdraw(cell: Cell): void {
    cell.isInline = false;
    this.pureCalls.delete(cell);
  }

  /** For the cells of a body in which nothing waits, so that each step runs once. */
  inlineCallsAmong(cells: readonly Cell[]): void {
    // Demanding them beforehand would make each call a second time.
    for (const cell of cells) cell.awaits = [];
    const inlined = cells.filter((cell) => this.pureCalls.has(cell)).slice(0, MAX_INLINED_CALLS);
    for (const cell of inlined) cell.isInline = true;
  }
}
