// A long list that makes calls is started a slice at a time, a microtask apart, so no call waits for
// another's answer. But if the tools answer from memory, a slice is finished before the next starts,
// and the garbage collector never has to move its calls and frames.
import { isAbandoned, type Frame } from "./frame.js";
import { currentOf, Failure, Pending, STOPPED, type Listener, type Outcome } from "./outcome.js";
import type { Body, Loop } from "./plan/model.js";
import { collect, elementsAround } from "./rows.js";

const SLICE_LENGTH = 1000;

export function canRunInSlices({ run }: Frame, loop: Loop, length: number): boolean {
  if (length <= SLICE_LENGTH) return false;
  const { mayBreak, mayEscape, detached } = loop.body;
  const bearOnEachOther = mayBreak || mayEscape || loop.hasOutline;
  // Nobody waits for a detached call, so it could start after the answer. And outside Node,
  // DataLoader may take a microtask for the end of a batch.
  return !bearOnEachOther && detached.length === 0 && !run.tools.some((it) => it?.bridge?.batch);
}

/** Gives the rows of some of the elements, as if those were the whole list. */
type SliceMapper = (slice: unknown[]) => Outcome;

export function runInSlices(
  parent: Frame,
  body: Body,
  elements: unknown[],
  map: SliceMapper,
): Outcome {
  const sliced = new SlicedLoop(parent, body, elements, map);
  sliced.advance();
  return sliced.result.current;
}

class SlicedLoop implements Listener {
  readonly result = new Pending();
  /** The outcome of each slice that has been started. */
  private readonly slices: Outcome[] = [];
  /** The index of the first element that has not. */
  private next = 0;
  /** How many slices are waiting, and one more until the last has been started. */
  private open = 1;

  constructor(
    private readonly parent: Frame,
    private readonly body: Body,
    private readonly elements: unknown[],
    private readonly map: SliceMapper,
  ) {}

  advance(): void {
    const { parent, elements } = this;
    const { request } = parent.run;
    while (this.next < elements.length && !isAbandoned(parent)) {
      const rows = this.map(elements.slice(this.next, (this.next += SLICE_LENGTH)));
      this.slices.push(rows);
      if (rows instanceof Pending) {
        this.open++;
        rows.listen(this);
      }
      if (request.newestCall) return queueMicrotask(() => request.enter(() => this.advance()));
    }
    this.wake();
  }

  wake(): void {
    if (--this.open === 0) this.result.settle(isAbandoned(this.parent) ? STOPPED : this.join());
  }

  /** The rows are written over the elements, which saves a list as long. */
  private join(): Outcome {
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
