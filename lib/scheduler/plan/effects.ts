import { isLazy, isLoopControl } from "../../graph/edges.js";
import type { Expression } from "../../graph/model.js";

/** What evaluating an expression may do, the cells that it demands included. */
export interface Effects {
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

export const NO_EFFECTS: Effects = {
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

export function mergeEffects(all: readonly Effects[]): Effects {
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
    NO_EFFECTS,
  );
}

/** The effects of an expression, from those of its children. */
export function effectsOf(expression: Expression, children: readonly Effects[]): Effects {
  const effects = { ...mergeEffects(children) };
  effects.height += 1;
  effects.stack += 2;
  if (isLoopControl(expression)) {
    effects.exitDepth = expression.depth;
    effects.breaks = expression.kind === "break";
  } else if (expression.kind === "panic") {
    effects.panics = true;
    effects.isStaged ||= effects.waits;
  } else if (isLazy(expression)) {
    const firstWait = children.findIndex((child) => child.waits);
    const lastAct = children.findLastIndex((child) => child.calls || child.panics);
    effects.isStaged ||= firstWait >= 0 && lastAct > firstWait;
    effects.actsOnCondition ||= lastAct > 0;
  }
  return effects;
}
