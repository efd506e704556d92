import { describeType } from "../base/values.js";
import { firstExit } from "./body.js";
import { canRunInColumns, runInColumns } from "./columns.js";
import { Frame } from "./frame.js";
import { keepsEveryElement, mapWithoutFates } from "./kept-loop.js";
import { LaneFrame, type Lanes } from "./lanes.js";
import { OpenLoop } from "./open-loop.js";
import { fail, failureFrom, type Interrupt, type Outcome } from "./outcome.js";
import type { Body, Cell, Loop } from "./plan/model.js";
import { collect, endsLoop, leavesLoop, Rows } from "./rows.js";
import { canRunInSlices, runInSlices } from "./slices.js";

/**
 * Maps a list through a loop's body. If the loop has an outline, its own cell holds the `OpenLoop`,
 * and two more cells each take one `view` of that.
 */
export function runLoop(parent: Frame, loop: Loop, list: unknown): Outcome {
  const { run } = parent;
  const { body, span } = loop;
  if (list === null || list === undefined) return null;
  if (!Array.isArray(list)) {
    const advice = "To treat one value as a list, pipe it through std.arr.toArray.";
    return fail(`Cannot loop over ${describeType(list)}: expected an array. ${advice}`, span);
  }
  const { maxDepth } = run.request.limits;
  if (body.depth > maxDepth) {
    return run.panic(`Loops are nested too deeply: maxDepth is ${maxDepth}`, span);
  }

  let elements: unknown[];
  try {
    if (list.length === 0) run.take(loop.emptyBranch);
    if (loop.isImmediate) return mapAtOnce(parent, loop, list);
    // A copy, since tools have time to change the list before its last element is read.
    elements = [...list];
  } catch (thrown) {
    return failureFrom(thrown, "engine", span);
  }
  const { length } = elements;
  return canRunInSlices(parent, loop, length)
    ? runInSlices(parent, body, elements, (slice) => mapConcurrently(parent, loop, slice, length))
    : mapConcurrently(parent, loop, elements, length);
}

export function viewOf(loop: unknown, view: NonNullable<Cell["view"]>): Outcome {
  if (!(loop instanceof OpenLoop)) return loop;
  if (view === "rows") loop.wantRows();
  return loop[view].current;
}

/** For a body that waits for nothing. No frame outlives its element, so one serves them all. */
function mapAtOnce(parent: Frame, { body, fillRows }: Loop, list: unknown[]): Outcome {
  const frame = new Frame(parent.run, parent, undefined, body.slotCount);
  const rows = new Rows(list);
  let isWhole = true;
  while (rows.next < list.length) {
    const row = fillRows(frame, rows);
    if (row === undefined) break;
    isWhole = false;
    rows.values[rows.count++] = row;
    if (endsLoop(row, body)) break;
  }
  if (rows.count < list.length) rows.values.length = rows.count;
  return isWhole ? rows.values : collect(rows.values, body);
}

/** `count` is the length of the whole list, of which `elements` may be a slice. */
function mapConcurrently(parent: Frame, loop: Loop, elements: unknown[], count: number): Outcome {
  const { body } = loop;
  if (canRunInColumns(parent, body, count)) return mapInColumns(parent, body, elements);
  if (keepsEveryElement(parent, loop)) return mapWithoutFates(parent, body, elements);
  const open = new OpenLoop(parent, loop, elements).start();
  return loop.hasOutline ? open : open.rows.current;
}

function mapInColumns(parent: Frame, body: Body, elements: unknown[]): Outcome {
  const frame = new Frame(parent.run, parent, undefined, body.slotCount);
  const shared = new LaneFrame(frame, body);
  const stop = body.columns!.screens.length > 0 ? screen(shared, body, elements) : undefined;
  return stop ?? runInColumns(frame, body, new Elements(elements, shared, body));
}

/** Takes out the elements that are dropped before any call. Gives what ends the loop with no list. */
function screen(shared: LaneFrame, body: Body, elements: unknown[]): Interrupt | undefined {
  let count = 0;
  for (const element of elements) {
    const exit = firstExit(shared.enter(count, element), body.columns!.screens);
    if (exit === undefined) {
      elements[count++] = element;
      continue;
    }
    shared.dropLast();
    if (leavesLoop(exit, body)) return exit;
    if (endsLoop(exit, body)) break;
  }
  elements.length = count;
  return undefined;
}

class Elements implements Lanes {
  constructor(
    readonly values: unknown[],
    private readonly shared: LaneFrame,
    private readonly body: Body,
  ) {}

  enter(lane: number): Frame {
    return this.shared.enter(lane, this.values[lane]);
  }

  finish(rows: Outcome[], isWhole: boolean): Outcome {
    return isWhole ? rows : collect(rows, this.body);
  }
}
