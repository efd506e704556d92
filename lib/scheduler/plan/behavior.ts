import { isLazy, isLoopControl } from "../../graph/edges.js";
import type { Expression } from "../../graph/model.js";

/** What evaluating an expression may do, the cells that it demands included. */
export interface Behavior {
  waits: boolean;
  calls: boolean;
  panics: boolean;
  /** After waiting it may call or panic, so it should not also wait for its neighbours. */
  isStaged: boolean;
  /** Its own step may call or panic in a part that is not always evaluated. */
  actsOnCondition: boolean;
  /** The depth of the outermost loop that it may `continue` or `break`. */
  exitDepth: number;
  /** Whether it may `break` out of a loop. */
  breaks: boolean;
  /** Levels of expression within its own step. */
  height: number;
  /** Roughly how many stack frames it needs. */
  stack: number;
}

export const INERT: Behavior = {
  waits: false,
  calls: false,
  panics: false,
  isStaged: false,
  actsOnCondition: false,
  exitDepth: Infinity,
  breaks: false,
  height: 0,
  stack: 0,
};

export function mergeBehaviors(all: readonly Behavior[]): Behavior {
  return all.reduce(
    (a, b) => ({
      waits: a.waits || b.waits,
      calls: a.calls || b.calls,
      panics: a.panics || b.panics,
      isStaged: a.isStaged || b.isStaged,
      actsOnCondition: a.actsOnCondition || b.actsOnCondition,
      exitDepth: Math.min(a.exitDepth, b.exitDepth),
      breaks: a.breaks || b.breaks,
      height: Math.max(a.height, b.height),
      stack: Math.max(a.stack, b.stack),
    }),
    INERT,
  );
}

/** The behavior of an expression, from that of its children. */
export function behaviorOf(expression: Expression, children: readonly Behavior[]): Behavior {
  const behavior = { ...mergeBehaviors(children) };
  behavior.height += 1;
  behavior.stack += 2;
  if (isLoopControl(expression)) {
    behavior.exitDepth = expression.depth;
    behavior.breaks = expression.kind === "break";
  } else if (expression.kind === "panic") {
    behavior.panics = true;
    behavior.isStaged ||= behavior.waits;
  } else if (expression.kind === "writes" && expression.stopsRun) {
    // It stops the run, and so must not wait for its neighbours.
    behavior.isStaged ||= behavior.waits;
  } else if (isLazy(expression)) {
    const firstWait = children.findIndex((child) => child.waits);
    const lastAct = children.findLastIndex((child) => child.calls || child.panics);
    behavior.isStaged ||= firstWait >= 0 && lastAct > firstWait;
    behavior.actsOnCondition ||= lastAct > 0;
  }
  return behavior;
}
