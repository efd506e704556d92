// A step returns a value or an Interrupt. Nothing is thrown: an exception costs microseconds,
// and waiting, `continue` and caught failures are everyday events.
import type { Span } from "../base/source.js";
import { messageOf, type Fields } from "../base/values.js";
import type { Key } from "../graph/model.js";

/** A value, or an `Interrupt`. */
export type Outcome = unknown;

/** One base class, so that a single test tells a value from everything else. */
export abstract class Interrupt {
  // V8 inlines a `super()` only if the constructor is written out.
  constructor() {}

  /** What becomes of an expression that needed this as an operand, a test or an input. */
  asOperand(): Interrupt {
    return this;
  }
}

/** A failed field or element of an object or list that is otherwise whole. */
export interface Hole {
  path: Key[];
  failure: Failure;
}

export interface Fault {
  /** `tool`: the function itself failed. `throw`: the bridge said so. `engine`: anything else. */
  origin: "tool" | "throw" | "engine";
  message: string;
  cause?: unknown;
  /** For a `throw`: its code, and its other keys. */
  extensions?: Fields;
  /** A call's failure has no place until a reference or pipe reads it. */
  span?: Span;
}

export class Failure extends Interrupt {
  private grouped: Map<Key, Failure> | undefined;

  /**
   * With `holes`, this is an object or list that failed because some of it did. `fault` is then
   * that of the first hole, and `partial` is the rest, with null in each hole.
   */
  constructor(
    readonly fault: Fault,
    readonly holes?: Hole[],
    readonly partial?: unknown,
  ) {
    super();
  }

  /** What is left of an object is no part of a sum, a call or a branch that needed all of it. */
  override asOperand(): Failure {
    return this.holes ? new Failure(this.fault) : this;
  }

  /** A failure of the whole value, which takes this place if it has none yet. */
  wholeAt(span: Span): Failure {
    return new Failure({ ...this.fault, span: this.fault.span ?? span });
  }

  /** The fields or elements that failed, wholly or in part. */
  get byKey(): ReadonlyMap<Key, Failure> {
    return (this.grouped ??= groupHoles(this));
  }

  /** Every hole at any depth, in written order. A total failure is one hole at the root. */
  allHoles(prefix: Key[] = []): Hole[] {
    if (!this.holes) return [{ path: prefix, failure: this }];
    return this.holes.flatMap(({ path, failure }) => failure.allHoles([...prefix, ...path]));
  }
}

function groupHoles({ holes = [], partial }: Failure): Map<Key, Failure> {
  const groups = new Map<Key, Hole[]>();
  for (const { path, failure } of holes) {
    const [key, ...rest] = path as [Key, ...Key[]];
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push({ path: rest, failure });
  }
  const failures = new Map<Key, Failure>();
  for (const [key, inner] of groups) {
    const { path, failure } = inner[0]!;
    const value = (partial as Record<Key, unknown>)[key];
    failures.set(key, path.length === 0 ? failure : new Failure(failure.fault, inner, value));
  }
  return failures;
}

export function fail(message: string, span?: Span): Failure {
  return new Failure({ origin: "engine", message, span });
}

export function failureFrom(cause: unknown, origin: Fault["origin"], span?: Span): Failure {
  return new Failure({ origin, message: messageOf(cause), cause, span });
}

/** Neither a value nor a failure: it has yet to come, or an exit or a stop has cut it short. */
export function hasNoResult(outcome: Outcome): outcome is Interrupt {
  return outcome instanceof Interrupt && !(outcome instanceof Failure);
}

/** The value itself if it has no holes. */
export function withHoles(value: unknown, holes: Hole[]): Outcome {
  return holes.length === 0 ? value : new Failure(holes[0]!.failure.fault, holes, value);
}

/** Leaves every expression and loop out to the scope at `depth`. Nothing catches it. */
export class Exit extends Interrupt {
  constructor(
    readonly kind: "continue" | "break",
    readonly depth: number,
  ) {
    super();
  }
}

class Stopped extends Interrupt {}

/** The outcome of work that nobody needs any more: its run has ended, or its element was dropped. */
export const STOPPED: Interrupt = new Stopped();

export interface Listener {
  wake(outcome: Outcome): void;
}

/**
 * An outcome that is yet to come. Unlike a promise, it wakes its listeners synchronously.
 * Hold one rather than extend it: with more than four classes, V8 stops optimizing its fields.
 */
export class Pending extends Interrupt {
  /** The outcome once it is settled, and until then this object itself. */
  current: Outcome = this;
  /** Most have one, and need no array. */
  private listeners: Listener | Listener[] | undefined = undefined;

  get isOpen(): boolean {
    return this.current === this;
  }

  /**
   * It may have settled already. In a run that has stopped, a step that demands `a` and then `b` can
   * settle what `a` gave it by demanding `b`. The listener is then woken from a microtask.
   */
  listen(listener: Listener): void {
    const { listeners } = this;
    if (!this.isOpen) this.wakeSoon(listener);
    else if (listeners === undefined) this.listeners = listener;
    else if (Array.isArray(listeners)) listeners.push(listener);
    else this.listeners = [listeners, listener];
  }

  settle(outcome: Outcome): void {
    const { listeners } = this;
    this.current = outcome;
    this.listeners = undefined;
    if (!Array.isArray(listeners)) return listeners?.wake(outcome);
    for (const listener of listeners) listener.wake(outcome);
  }

  /** Apart from `listen`, since V8 allocates for a closure even on the paths that make none. */
  private wakeSoon(listener: Listener): void {
    queueMicrotask(() => listener.wake(this.current));
  }
}

/** What has come of it by now. */
export function currentOf(outcome: Outcome): Outcome {
  return outcome instanceof Pending ? outcome.current : outcome;
}

/** Counts down, so that a step which waits for many things runs again once, not once for each. */
class Join extends Pending implements Listener {
  private open = 0;

  add(pending: Pending): this {
    this.open++;
    pending.listen(this);
    return this;
  }

  wake(): void {
    if (--this.open === 0) this.settle(undefined);
  }
}

/** What a step has to wait for, once it needs `outcome` as well. */
export function waitingFor(soFar: Pending | undefined, outcome: Outcome): Pending | undefined {
  if (!(outcome instanceof Pending)) return soFar;
  return soFar === undefined || soFar === outcome ? outcome : join(soFar, outcome);
}

/** A join belongs to the step that is being run, so it can be added to. */
function join(first: Pending, second: Pending): Join {
  return (first instanceof Join ? first : new Join().add(first)).add(second);
}

/**
 * What comes of operands that are demanded together, unless they are all values. Waiting comes
 * first, so the result does not depend on which call finishes first; then exits; then failures.
 */
export function interruptAmong(outcomes: readonly Outcome[]): Interrupt | undefined {
  let pending: Pending | undefined;
  let exit: Interrupt | undefined;
  let failure: Failure | undefined;
  for (const outcome of outcomes) {
    if (!(outcome instanceof Interrupt)) continue;
    if (outcome instanceof Pending) pending = waitingFor(pending, outcome);
    else if (outcome instanceof Failure) failure ??= outcome;
    else exit ??= outcome;
  }
  return pending ?? exit ?? failure;
}
