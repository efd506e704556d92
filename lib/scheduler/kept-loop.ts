// A loop that can drop none of its elements has nothing to decide, so they need no fates. Each
// starts its forced handles and its row at once, and only one that has to wait keeps its frame.
// Not even that one does if the frame holds nothing but a call, since it can be filled again:
//
//     .seller <- item.stock == 0 ? null : sellers.name
import { rowOf } from "./body.js";
import { keep } from "./cells.js";
import { CountedLoop } from "./counted-loop.js";
import { Frame, isAbandoned, reuse } from "./frame.js";
import { Interrupt, Pending, type Outcome } from "./outcome.js";
import type { Body, Loop } from "./plan/model.js";
import { collect } from "./rows.js";

/** The loop has no guard, and no guard around it can still drop it or only count its rows. */
export function keepsEveryElement({ fate }: Frame, { body, hasOutline }: Loop): boolean {
  return body.guards.length === 0 && !hasOutline && (!fate || fate.state === "kept");
}

/** The rows are written over the elements. */
export function mapWithoutFates(parent: Frame, body: Body, elements: unknown[]): Outcome {
  return new KeptLoop(parent, body, elements).start();
}

class KeptLoop extends CountedLoop {
  /** The frame of all elements, if the body has only a call. */
  private readonly shared: Frame | undefined;
  private isWhole = true;

  /** Until its row is built, an element's entry in `rows` is its own frame, or else the element. */
  constructor(
    parent: Frame,
    private readonly body: Body,
    private readonly rows: Outcome[],
  ) {
    super(parent);
    this.shared = body.onlyCall && new Frame(parent.run, parent, undefined, body.slotCount);
  }

  start(): Outcome {
    const { parent, body, rows, shared } = this;
    const { run } = parent;
    for (let index = 0; index < rows.length; index++) {
      if (shared) reuse(shared, rows[index]);
      const frame = shared ?? new Frame(run, parent, rows[index], body.slotCount);
      if (!run.isStopped) run.startForced(frame, body);
      this.buildRow(frame, index);
    }
    this.countDown();
    return this.result.current;
  }

  wake(awaited: Outcome, index: number): void {
    if (!isAbandoned(this.parent)) this.buildRow(this.frameAfter(awaited, index), index);
    this.countDown();
  }

  private frameAfter(awaited: Outcome, index: number): Frame {
    const { body, rows, shared } = this;
    if (!shared) return rows[index] as Frame;
    reuse(shared, rows[index]);
    keep(shared, body.onlyCall!, awaited);
    return shared;
  }

  private buildRow(frame: Frame, index: number): void {
    const row = rowOf(frame, this.body);
    if (row instanceof Pending) {
      if (!this.shared) this.rows[index] = frame;
      return this.await(row, index);
    }
    if (row instanceof Interrupt) this.isWhole = false;
    this.rows[index] = row;
  }

  protected join(): Outcome {
    return this.isWhole ? this.rows : collect(this.rows, this.body);
  }
}
