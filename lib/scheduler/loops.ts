// A loop either waits for nothing, and runs here in one frame, or gives each element a frame.
import { describeType } from "../base/values.js";
import { demand } from "./cells.js";
import { Frame, reuse } from "./frame.js";
import { ConcurrentLoop } from "./guards/concurrent-loop.js";
import { fail, failureFrom, hasNoResult, Interrupt, type Outcome } from "./outcome.js";
import type { Body, Cell, Loop } from "./plan/model.js";
import { collect, endsLoop, isSkipped, rowOf } from "./rows.js";
import type { Run } from "./run.js";
import { LoopView } from "./writes/waiting.js";

/**
 * Maps a list through a loop's body. If the loop has an outline, its own cell holds the
 * `ConcurrentLoop`, and other cells each take one `view` of that.
 */
export function runLoop(parent: Frame, loop: Loop, list: unknown): Outcome {
  if (list === null || list === undefined) return null;
  if (!Array.isArray(list)) {
    const advice = "To treat one value as a list, pipe it through std.arr.toArray.";
    return fail(`Cannot loop over ${describeType(list)}: expected an array. ${advice}`, loop.span);
  }

  const objection = parent.run.request.host.beforeLoop?.();
  if (objection) return parent.run.panic(objection, loop.span);

  let elements: unknown[];
  try {
    if (!countElements(parent.run, list.length)) return tooManyElements(parent.run, loop);
    if (list.length === 0) parent.run.take(loop.emptyBranch);
    if (loop.isImmediate) return mapAtOnce(parent, loop, list);
    if (!hasRoomFor(parent.run, list.length)) return tooManyOpenElements(parent.run, loop);
    // A copy, since tools have time to change the list before its last element is read.
    elements = [...list];
  } catch (thrown) {
    return failureFrom(thrown, "engine", loop.span);
  }
  const running = new ConcurrentLoop(parent, loop, elements).start();
  return loop.hasOutline ? running : running.rows.current;
}

function countElements({ request }: Run, count: number): boolean {
  return (request.elementCount += count) <= request.limits.maxElements;
}

function hasRoomFor({ request }: Run, count: number): boolean {
  return request.openElementCount + count <= request.host.maxOpenElements;
}

function tooManyElements(run: Run, loop: Loop): Interrupt {
  const { maxElements } = run.request.limits;
  return run.panic(
    `Too many loop elements: maxElements is ${maxElements}`,
    loop.span,
    "TOO_MANY_ELEMENTS",
  );
}

function tooManyOpenElements(run: Run, loop: Loop): Interrupt {
  const message = `Too many loop elements wait for calls: the limit is ${run.request.host.maxOpenElements}`;
  return run.panic(message, loop.span, "TOO_MANY_ELEMENTS");
}

export function viewOf(loop: unknown, view: NonNullable<Cell["view"]>): Outcome {
  if (!(loop instanceof ConcurrentLoop)) return loop;
  if (typeof view === "object") return new LoopView(loop, view).start();
  if (view === "rows") loop.wantRows();
  return loop[view].current;
}

/** How far a loop that waits for nothing has got. */
class Rows {
  readonly values: Outcome[];
  /** How many of `values` are filled. */
  count = 0;
  /** The index of the next element. */
  next = 0;

  constructor(readonly list: unknown[]) {
    this.values = new Array<Outcome>(list.length);
  }
}

/** Adds rows until the list ends, or one is neither a value nor skipped. That one is returned. */
export type RowFiller = (frame: Frame, rows: Rows) => Interrupt | undefined;

/** No frame outlives its element, so one serves them all. */
function mapAtOnce(parent: Frame, { body, fillRows }: Loop, list: unknown[]): Outcome {
  const frame = new Frame(parent.run, parent, undefined, 0, body.slotCount);
  const rows = new Rows(list);
  let isWhole = true;
  while (rows.next < list.length) {
    const row = fillRows ? fillRows(frame, rows) : fillEach(frame, rows, body);
    if (row === undefined) break;
    isWhole = false;
    rows.values[rows.count++] = row;
    if (endsLoop(row, body)) break;
  }
  if (rows.count < list.length) rows.values.length = rows.count;
  return isWhole ? rows.values : collect(rows.values, body);
}

function fillEach(frame: Frame, rows: Rows, body: Body): Interrupt | undefined {
  while (rows.next < rows.list.length) {
    reuse(frame, rows.list[rows.next], rows.next++);
    const row = body.hasOnlyResult
      ? body.result.step(frame)
      : (firstExit(frame, body) ?? rowOf(frame, body));
    if (!(row instanceof Interrupt)) rows.values[rows.count++] = row;
    else if (!isSkipped(row, body.depth)) return row;
  }
  return undefined;
}

/** A guard that fails lets the element by. */
function firstExit(frame: Frame, { guards }: Body): Interrupt | undefined {
  for (let index = 0; index < guards.length; index++) {
    const verdict = demand(frame, guards[index]!.cell);
    if (hasNoResult(verdict)) return verdict;
  }
  return undefined;
}
