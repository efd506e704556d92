// An undo is evaluated in a run and a request of its own, so that nothing that has stopped the
// operation holds it back. It reads copies of the frames, with all that had settled in them.
import { messageOf } from "../../base/values.js";
import { Frame, readSlot, writeSlot } from "../frame.js";
import { ConcurrentLoop } from "../guards/concurrent-loop.js";
import { currentOf, Pending, STOPPED } from "../outcome.js";
import { Run, runToEnd } from "../run.js";
import type { Made } from "./ledger.js";

/** Undoes one write at a time, and says whether none of them is left in effect. */
export async function undoEach(run: Run, writes: Made[]): Promise<boolean> {
  const copies = new Map<Frame, Frame>();
  let isUndone = true;
  for (const write of writes) {
    const reason = await undo(run, write, copies).catch(messageOf);
    if (reason === undefined) continue;
    isUndone = false;
    const { tool, span, undo: own } = write.site;
    const fields = { tool, place: run.describePlace(own?.cell.span ?? span), err: reason };
    run.request.logger?.error(fields, "[bridge] write not undone");
  }
  return isUndone;
}

/** Gives the reason if the write may still be in effect. */
async function undo(
  stopped: Run,
  write: Made,
  copies: Map<Frame, Frame>,
): Promise<string | undefined> {
  const { undo } = write.site;
  if (!write.isCertain) return "It is not known whether the write was made";
  if (!undo) return "The write has no undo";

  const run = new Run(stopped.request.forUndo(), stopped.plan, stopped.tools);
  run.input = stopped.input;
  run.context = stopped.context;
  run.parent = stopped.parent;
  const writes = run.writes!;
  writes.undoing = { frame: copyInto(run, write.frame, copies), cell: undo.cell };
  await runToEnd(run, () => undefined);

  if (!run.hasSucceeded) return (run.failure?.fault ?? run.request.halted!).message;
  // Neither a stand-in from `on error` nor a whole response with a 500 is a success.
  return undo.isOneCall && writes.hasFailedWrite
    ? "The call of the undo did not succeed"
    : undefined;
}

/** `copies` has the latest copy of each frame, so that no undo repeats a call of an earlier one. */
function copyInto(run: Run, original: Frame, copies: Map<Frame, Frame>): Frame {
  const source = copies.get(original) ?? original;
  const parent = original.parent && copyInto(run, original.parent, copies);
  const slotCount = source.laterSlots.length + 1;
  const copy = new Frame(run, parent, source.element, source.index, slotCount);
  for (let slot = 0; slot < slotCount; slot++) {
    const stored = readSlot(source, slot);
    const outcome = currentOf(stored);
    const isUnfinished =
      outcome instanceof Pending || outcome === STOPPED || outcome instanceof ConcurrentLoop;
    if (!isUnfinished) writeSlot(copy, slot, stored);
  }
  copies.set(original, copy);
  return copy;
}
