import { callTool } from "./calls/dispatch.js";
import { isAbandoned, outer, readSlot, writeSlot, type Frame } from "./frame.js";
import { runLoop, viewOf } from "./loops.js";
import {
  Failure,
  Interrupt,
  Pending,
  STOPPED,
  waitingFor,
  type Listener,
  type Outcome,
} from "./outcome.js";
import type { Cell } from "./plan/model.js";
import { elementsAround } from "./rows.js";

/** Stands in a slot for the value undefined, which there means "not demanded yet". */
const NO_VALUE = Symbol("undefined");

/** The outcome of a cell in a frame of its scope. The first demand starts it. */
export function demand(frame: Frame, cell: Cell): Outcome {
  const stored = readSlot(frame, cell.slot);
  if (stored !== undefined) return recall(stored);
  if (!cell.deferred) return begin(frame, cell, cell.step(frame));

  const { result } = new DeferredTask(frame, cell);
  writeSlot(frame, cell.slot, result);
  return result;
}

/** Demands the cells that a step needs in any case, and gives what it has to wait for. */
export function demandAwaited(frame: Frame, reader: Cell): Pending | undefined {
  const { awaits, depth } = reader;
  let pending: Pending | undefined;
  for (let index = 0; index < awaits.length; index++) {
    const cell = awaits[index]!;
    const outcome = demand(outer(frame, depth - cell.depth), cell);
    if (outcome instanceof Pending) {
      pending = waitsInTurn(reader) ? outcome : waitingFor(pending, outcome);
    }
  }
  return pending;
}

/** For two cells, waiting for the last and then running again costs less than a countdown. */
export function waitsInTurn({ awaits }: Cell): boolean {
  return awaits.length <= 2;
}

export function isStarted(frame: Frame, cell: Cell): boolean {
  return readSlot(frame, cell.slot) !== undefined;
}

/** The outcome that a filled slot stands for. */
function recall(stored: Outcome): Outcome {
  if (stored instanceof Pending) return stored.current;
  return stored === NO_VALUE ? undefined : stored;
}

/** Fills a cell's slot, given what its step returned the first time. */
function begin(frame: Frame, cell: Cell, operand: Outcome): Outcome {
  let outcome: Outcome;
  if (!(operand instanceof Interrupt)) {
    outcome = act(frame, cell, operand);
  } else if (operand instanceof Pending) {
    const task = new Task(frame, cell);
    operand.listen(task);
    outcome = task.result;
  } else {
    outcome = interrupted(frame, cell, operand);
  }
  writeSlot(frame, cell.slot, outcome === undefined ? NO_VALUE : outcome);
  return outcome;
}

/** What a cell does once its step has a value: a call's input, or a loop's list. */
function act(frame: Frame, cell: Cell, operand: unknown): Outcome {
  if (cell.call) return callTool(frame, cell.call, operand);
  if (cell.loop) return runLoop(frame, cell.loop, operand);
  return cell.view ? viewOf(operand, cell.view) : operand;
}

/** A call needs all of its input, but a loop can go over rows that have failed in part. */
function interrupted(frame: Frame, { call, loop }: Cell, interrupt: Interrupt): Outcome {
  const elements = loop && interrupt instanceof Failure ? elementsAround(interrupt) : undefined;
  if (elements) return runLoop(frame, loop!, elements);
  return call || loop ? interrupt.asOperand() : interrupt;
}

/** A cell whose step had to wait. */
class Task implements Listener {
  readonly result = new Pending();
  private hasActed = false;

  constructor(
    protected readonly frame: Frame,
    private readonly cell: Cell,
  ) {}

  wake(awaited: Outcome): void {
    const outcome = this.hasActed ? awaited : this.resume();
    if (outcome instanceof Pending) outcome.listen(this);
    else this.settle(outcome);
  }

  protected settle(outcome: Outcome): void {
    this.result.settle(outcome);
  }

  private resume(): Outcome {
    if (isAbandoned(this.frame)) return STOPPED;
    const operand = this.cell.step(this.frame);
    if (operand instanceof Pending) return operand;
    this.hasActed = true;
    if (operand instanceof Interrupt) return interrupted(this.frame, this.cell, operand);
    return act(this.frame, this.cell, operand);
  }
}

/** Starts and settles on a fresh stack. Planning puts one into every very long chain. */
class DeferredTask extends Task {
  constructor(frame: Frame, cell: Cell) {
    super(frame, cell);
    frame.run.request.enterSoon(() => this.wake(undefined));
  }

  protected override settle(outcome: Outcome): void {
    this.frame.run.request.enterSoon(() => super.settle(outcome));
  }
}
