import { describeType } from "../base/values.js";
import { runBody } from "./body.js";
import { demand } from "./cells.js";
import { canRunInColumns, runInColumns, type Lanes } from "./columns.js";
import { isAbandoned, newFrame, reuse, type Frame } from "./frame.js";
import { Exit, fail, Failure, Interrupt, Pending, STOPPED, withHoles } from "./outcome.js";
import type { Hole, Listener, Outcome } from "./outcome.js";
import { Rows } from "./rows.js";
import type { Body, Loop } from "./plan/model.js";

/** Maps a list through a loop's body, with a frame for each element. */
export function runLoop(parent: Frame, loop: Loop, list: unknown): Outcome {
  const { run } = parent;
  const { body, span } = loop;
  if (list === null || list === undefined) return null;
  if (!Array.isArray(list)) {
    const advice = "To treat one value as a list, pipe it through std.arr.toArray.";
    return fail(`Cannot loop over ${describeType(list)}: expected an array. ${advice}`, span);
  }
  if (body.depth > run.request.limits.maxDepth) {
    return run.panic(
      `Loops are nested too deeply: maxDepth is ${run.request.limits.maxDepth}`,
      span,
    );
  }
  if (list.length === 0) run.take(loop.emptyBranch);

  if (loop.isImmediate) return mapAtOnce(parent, loop, list);
  if (canRunInColumns(parent, body)) {
    const frame = newFrame(run, parent, undefined, body.slotCount);
    return runInColumns(frame, body, new Elements(list, body));
  }
  const escape = loop.mayEscapeEarly ? findEscape(parent, body, list) : undefined;
  return escape ?? new OpenLoop(body, list.length).start(parent, list);
}

function isLoopExit(outcome: Outcome): boolean {
  return outcome instanceof Exit && !outcome.failure;
}

function isSkipped(row: Outcome, body: Body): boolean {
  return row instanceof Exit && row.kind === "continue" && row.depth === body.depth;
}

/** Whether no element after this one can be part of the result. */
function endsLoop(row: Outcome, body: Body): row is Exit {
  if (!(row instanceof Exit)) return false;
  // A failed `force` is discarded if a later element drops the outer one that both are in.
  return row.failure ? !body.mayEscape : !isSkipped(row, body);
}

/** For a body that calls nothing. No frame outlives its element, so one serves them all. */
function mapAtOnce(parent: Frame, { body, fillRows }: Loop, list: unknown[]): Outcome {
  const frame = newFrame(parent.run, parent, undefined, body.slotCount);
  const rows = new Rows(list);
  let isWhole = true;
  while (rows.next < list.length) {
    const row = fillRows(frame, rows);
    if (row === undefined || isSkipped(row, body)) continue;
    isWhole = false;
    rows.values[rows.count++] = row;
    if (endsLoop(row, body)) break;
  }
  if (rows.count < list.length) rows.values.length = rows.count;
  return isWhole ? rows.values : collect(rows.values, body);
}

class Elements implements Lanes {
  private readonly list: unknown[];
  readonly count: number;

  constructor(
    list: unknown[],
    private readonly body: Body,
  ) {
    // A copy, since it is read again after tools have had time to change it.
    this.list = list.slice();
    this.count = list.length;
  }

  enter(frame: Frame, lane: number): void {
    reuse(frame, this.list[lane]);
  }

  finish(rows: Outcome[], isWhole: boolean): Outcome {
    return isWhole ? rows : collect(rows, this.body);
  }
}

/** Looks for a `continue 2` or the like before any call is made for an element that it drops. */
function findEscape(parent: Frame, body: Body, list: unknown[]): Exit | undefined {
  for (const element of list) {
    const frame = newFrame(parent.run, parent, element, body.slotCount);
    const guard = body.guards.find((cell) => isLoopExit(demand(frame, cell)));
    const exit = guard && demand(frame, guard);
    if (endsLoop(exit, body)) return exit.depth < body.depth ? exit : undefined;
  }
  return undefined;
}

/** Applies exits in list order, and turns the failures of the rows that are left into holes. */
function collect(rows: Outcome[], body: Body): Outcome {
  const kept: unknown[] = [];
  const holes: Hole[] = [];
  let failedForce: Exit | undefined;
  for (const row of rows) {
    if (!(row instanceof Interrupt)) {
      kept.push(row);
    } else if (row instanceof Failure) {
      holes.push({ path: [kept.length], failure: row });
      kept.push(row.partial ?? null);
    } else if (row instanceof Exit && row.failure) {
      failedForce ??= row;
      if (!body.mayEscape) break;
    } else if (endsLoop(row, body)) {
      if (row.depth < body.depth) return row;
      break;
    }
  }
  return failedForce ?? withHoles(kept, holes);
}

/** A loop whose elements run concurrently. It counts the open ones, and never scans for them. */
class OpenLoop {
  private readonly result = new Pending();
  /** An element that is still open stands in its own place. */
  private readonly rows: Outcome[];
  private open = 0;
  private isWhole = true;

  constructor(
    readonly body: Body,
    length: number,
  ) {
    this.rows = new Array<Outcome>(length);
  }

  start(parent: Frame, list: unknown[]): Outcome {
    const { body, rows } = this;
    for (let index = 0; index < rows.length; index++) {
      const frame = newFrame(parent.run, parent, list[index], body.slotCount);
      const row = runBody(frame, body);
      if (row instanceof Pending) {
        row.listen((rows[index] = new OpenElement(this, frame, index)));
        this.open++;
      } else {
        this.record(index, row);
      }
    }
    return this.open > 0 ? this.result : this.finish();
  }

  close(index: number, row: Outcome): void {
    this.record(index, row);
    if (--this.open === 0) this.result.settle(this.finish());
  }

  private record(index: number, row: Outcome): void {
    this.rows[index] = row;
    if (!(row instanceof Interrupt)) return;
    this.isWhole = false;
    if (endsLoop(row, this.body)) this.dropAfter(index);
  }

  private finish(): Outcome {
    return this.isWhole ? this.rows : collect(this.rows, this.body);
  }

  private dropAfter(index: number): void {
    for (const row of this.rows.splice(index + 1)) {
      if (!(row instanceof OpenElement)) continue;
      row.frame.dropped = true;
      this.open--;
    }
  }
}

class OpenElement implements Listener {
  constructor(
    private readonly loop: OpenLoop,
    readonly frame: Frame,
    private readonly index: number,
  ) {}

  wake(): void {
    const { frame, loop } = this;
    if (frame.dropped) return;
    const row = isAbandoned(frame) ? STOPPED : runBody(frame, loop.body);
    if (row instanceof Pending) return row.listen(this);
    frame.dropped = row instanceof Exit;
    loop.close(this.index, row);
  }
}
