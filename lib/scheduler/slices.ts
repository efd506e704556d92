// A long list that makes calls is started a slice at a time, with a pause of a microtask between two.
// No call waits for I/O because of that. But if the tools answer from memory, a slice is finished
// before the next starts, and the garbage collector never has to move its calls and frames.
import { CountedLoop } from "./counted-loop.js";
import { isAbandoned, type Frame } from "./frame.js";
import { currentOf, Failure, Pending, type Outcome } from "./outcome.js";
import type { Body, Loop } from "./plan/model.js";
import { collect, elementsAround } from "./rows.js";

const SLICE_LENGTH = 1000;

export function canRunInSlices({ run }: Frame, loop: Loop, length: number): boolean {
  // A loop without late calls may be inside a column, which cannot wait for it. So it never pauses.
  if (length <= SLICE_LENGTH || !loop.hasLateCalls) return false;
  const bearOnEachOther = loop.body.mayBreak || loop.body.mayEscape || loop.hasOutline;
  // A batch keeps every element waiting anyway, and outside Node a microtask may end it.
  return !bearOnEachOther && !run.plan.hasBatches;
}

/** Gives the rows of some of the elements, as if those were the whole list. */
type SliceMapper = (slice: unknown[]) => Outcome;

export function runInSlices(
  parent: Frame,
  body: Body,
  elements: unknown[],
  map: SliceMapper,
): Outcome {
  return new SlicedLoop(parent, body, elements, map).start();
}

class SlicedLoop extends CountedLoop {
  /** The outcome of each slice that has been started. */
  private readonly slices: Outcome[] = [];
  /** The index of the first element that has not. */
  private next = 0;

  constructor(
    parent: Frame,
    private readonly body: Body,
    private readonly elements: unknown[],
    private readonly map: SliceMapper,
  ) {
    super(parent);
  }

  start(): Outcome {
    this.advance();
    return this.result.current;
  }

  wake(): void {
    this.countDown();
  }

  private advance(): void {
    const { parent, elements } = this;
    const { request, plan } = parent.run;
    while (this.next < elements.length && !isAbandoned(parent)) {
      const rows = this.map(elements.slice(this.next, (this.next += SLICE_LENGTH)));
      this.slices.push(rows);
      if (rows instanceof Pending) this.await(rows);
      // A pause lets other work start first, which a `force` or a `panic` might have prevented.
      // It is of no use if there is no call in flight.
      const pauses = !plan.hasEffects && request.newestCall !== undefined;
      if (pauses) return queueMicrotask(() => request.enter(() => this.advance()));
    }
    this.countDown();
  }

  /** The rows are written over the elements, which saves a list as long. */
  protected join(): Outcome {
    const all = this.elements;
    let count = 0;
    let isWhole = true;
    for (const slice of this.slices) {
      const outcome = currentOf(slice);
      const rows = outcome instanceof Failure ? elementsAround(outcome) : outcome;
      if (!Array.isArray(rows)) return outcome;
      isWhole &&= rows === outcome;
      for (const row of rows) all[count++] = row;
    }
    all.length = count;
    return isWhole ? all : collect(all, this.body);
  }
}
