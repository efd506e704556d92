import { callTool } from "./calls/dispatch.js";
import type { Frame } from "./frame.js";
import { runLoop } from "./loops.js";
import {
  failureFrom,
  Interrupt,
  Pending,
  STOPPED,
  type Listener,
  type Outcome,
} from "./outcome.js";
import type { Cell } from "./plan/model.js";

/** Stands in a slot for the value undefined, which there means "not demanded yet". */
const NO_VALUE = Symbol("undefined");

/** The outcome of a cell in a frame of its scope. The first demand starts it. */
export function demand(frame: Frame, cell: Cell): Outcome {
  const held = frame.slots[cell.slot];
  if (held instanceof Pending) return held.current;
  if (held !== undefined) return held === NO_VALUE ? undefined : held;

  const outcome = start(frame, cell);
  frame.slots[cell.slot] = outcome === undefined ? NO_VALUE : outcome;
  return outcome;
}

export function isStarted(frame: Frame, cell: Cell): boolean {
  return frame.slots[cell.slot] !== undefined;
}

/** Users' data can throw where we least expect it, from a getter or by growing too large. */
export function runStep(frame: Frame, cell: Cell): Outcome {
  try {
    return cell.step(frame);
  } catch (thrown) {
    return failureFrom(thrown, "engine", cell.span);
  }
}

function start(frame: Frame, cell: Cell): Outcome {
  if (cell.deferred) return new DeferredTask(frame, cell);
  const operand = runStep(frame, cell);
  if (!(operand instanceof Interrupt)) return act(frame, cell, operand);
  if (!(operand instanceof Pending)) return interrupted(cell, operand);

  const task = new Task(frame, cell);
  operand.listen(task);
  return task;
}

/** What a cell does once its step has a value: a call's input, or a loop's list. */
function act(frame: Frame, cell: Cell, operand: unknown): Outcome {
  if (cell.call) return callTool(frame, cell.call, operand);
  return cell.loop ? runLoop(frame, cell.loop, operand) : operand;
}

function interrupted(cell: Cell, interrupt: Interrupt): Interrupt {
  return cell.call || cell.loop ? interrupt.asOperand() : interrupt;
}

/** A cell whose step had to wait. */
class Task extends Pending implements Listener {
  private hasActed = false;

  constructor(
    private readonly frame: Frame,
    private readonly cell: Cell,
  ) {
    super();
  }

  wake(awaited: Outcome): void {
    const outcome = this.hasActed ? awaited : this.resume();
    if (outcome instanceof Pending) outcome.listen(this);
    else this.settle(outcome);
  }

  private resume(): Outcome {
    if (this.frame.isAbandoned) return STOPPED;
    const operand = runStep(this.frame, this.cell);
    if (operand instanceof Interrupt) return interrupted(this.cell, operand);
    this.hasActed = true;
    return act(this.frame, this.cell, operand);
  }
}

/** Starts and settles on a fresh stack. Planning puts one into every very long chain. */
class DeferredTask extends Task {
  constructor(frame: Frame, cell: Cell) {
    super(frame, cell);
    queueMicrotask(() => this.wake(undefined));
  }

  override settle(outcome: Outcome): void {
    queueMicrotask(() => super.settle(outcome));
  }
}
