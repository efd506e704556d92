// A body with one call, which only some elements make:
//
//     .seller <- item.stock == 0 ? null : sellers.name
//
// Nothing can follow from the call's result but the row, so all rows that wait are built together.
// Until then an element keeps only its call, and one frame serves them all.
import { keep } from "./cells.js";
import { CountedLoop } from "./counted-loop.js";
import { newFrame, reuse, type Frame } from "./frame.js";
import { Interrupt, Pending, type Listener, type Outcome } from "./outcome.js";
import type { Body } from "./plan/model.js";
import { collect } from "./rows.js";

/** The rows are written over the elements. */
export function mapWithOneCall(parent: Frame, body: Body, elements: unknown[]): Outcome {
  return new OneCallLoop(parent, body, elements).start();
}

class OneCallLoop extends CountedLoop implements Listener {
  private readonly frame: Frame;
  /** By element, the call that its row waits for. */
  private readonly calls: (Pending | undefined)[];
  private isWhole = true;

  constructor(
    parent: Frame,
    private readonly body: Body,
    private readonly rows: Outcome[],
  ) {
    super(parent);
    this.frame = newFrame(parent.run, parent, undefined, body.slotCount);
    this.calls = new Array<Pending | undefined>(rows.length);
  }

  start(): Outcome {
    const { frame, body, rows, calls } = this;
    for (let index = 0; index < rows.length; index++) {
      reuse(frame, rows[index]);
      const row = body.result.step(frame);
      if (row instanceof Pending) {
        calls[index] = row;
        // Many elements may share one memoized call.
        if (!row.isHeardBy(this)) this.await(row, this);
      } else {
        this.setRow(index, row);
      }
    }
    this.countDown();
    return this.result.current;
  }

  wake(): void {
    this.countDown();
  }

  protected join(): Outcome {
    const { frame, body, rows, calls } = this;
    for (let index = 0; index < rows.length; index++) {
      const call = calls[index];
      if (call === undefined) continue;
      reuse(frame, rows[index]);
      keep(frame, body.onlyCall!, call);
      this.setRow(index, body.result.step(frame));
    }
    return this.isWhole ? rows : collect(rows, body);
  }

  private setRow(index: number, row: Outcome): void {
    if (row instanceof Interrupt) this.isWhole = false;
    this.rows[index] = row;
  }
}
