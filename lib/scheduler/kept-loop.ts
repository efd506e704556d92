// A loop that can drop none of its elements has nothing to decide, so they need no fates. Each
// starts its forced handles and its row at once, and only one that has to wait keeps its frame.
import { rowOf } from "./body.js";
import { CountedLoop } from "./counted-loop.js";
import { isAbandoned, newFrame, type Frame } from "./frame.js";
import { Interrupt, Pending, type Listener, type Outcome } from "./outcome.js";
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
  private isWhole = true;

  constructor(
    parent: Frame,
    private readonly body: Body,
    private readonly rows: Outcome[],
  ) {
    super(parent);
  }

  start(): Outcome {
    const { parent, body, rows } = this;
    const { run } = parent;
    for (let index = 0; index < rows.length; index++) {
      const frame = newFrame(run, parent, rows[index], body.slotCount);
      if (!run.isStopped) run.startForced(frame, body);
      this.buildRow(frame, index);
    }
    this.countDown();
    return this.result.current;
  }

  wakeRow(frame: Frame, index: number): void {
    if (!isAbandoned(this.parent)) this.buildRow(frame, index);
    this.countDown();
  }

  private buildRow(frame: Frame, index: number): void {
    const row = rowOf(frame, this.body);
    if (row instanceof Pending) return this.await(row, new RowWaiter(this, frame, index));
    if (row instanceof Interrupt) this.isWhole = false;
    this.rows[index] = row;
  }

  protected join(): Outcome {
    return this.isWhole ? this.rows : collect(this.rows, this.body);
  }
}

class RowWaiter implements Listener {
  constructor(
    private readonly loop: KeptLoop,
    private readonly frame: Frame,
    private readonly index: number,
  ) {}

  wake(): void {
    this.loop.wakeRow(this.frame, this.index);
  }
}
