// Demands a scenario's selection from the evaluator, and says what an engine has to do.
import { Evaluator } from "./evaluate.js";
import type { Scenario } from "./generate.js";
import { attempt, Exit, Failure, Fields, Rows, unwrap, type Cell, type Row } from "./values.js";
import { inputFor } from "./world.js";

export interface Expectation {
  data?: unknown;
  errors?: { path: (string | number)[]; message: string }[];
  /** If the request is to reject: the messages that it may reject with. */
  rejections?: string[];
  mustCall: string[];
  /** Also has the calls that may start before a guard drops their element. */
  mayCall: string[];
}

/** Paths, split at the dots. An empty path selects everything below. */
type Selection = string[][];

function within(selection: Selection, name: string): Selection {
  return selection.filter((path) => (path[0] ?? name) === name).map((path) => path.slice(1));
}

/** Guards decide in this order: without a call, able to exit before one, and the rest. */
function inOrder(guards: Cell[]): Cell[] {
  const rank = (guard) => (guard.needsCall() ? (guard.exitsEarly() ? 1 : 2) : 0);
  return [...guards].sort((a, b) => rank(a) - rank(b));
}

function exitAmong(guards: Cell[]): Exit | undefined {
  for (const guard of inOrder(guards)) {
    const outcome = attempt(() => {
      const value = guard.read();
      return value instanceof Rows ? keptRows(value) : value;
    });
    if (outcome instanceof Exit) return outcome;
  }
}

function keptRows({ all, depth }: Rows): Row[] {
  const kept = [];
  for (const row of all) {
    const exit = exitAmong(row.guards);
    if (!exit) kept.push(row);
    else if (exit.depth < depth) throw exit;
    else if (exit.kind === "break") break;
  }
  return kept;
}

/** Builds the answer, with each failure standing in the place of what it failed. */
class Answer {
  readonly forcedFailures: Failure[] = [];

  constructor(private readonly note: (event: string) => void) {}

  force({ forces }: Row): void {
    for (const { cell, isDetached } of forces) {
      this.note(isDetached ? "detached force" : "force");
      const outcome = attempt(cell.read);
      if (outcome instanceof Failure && !isDetached) this.forcedFailures.push(outcome);
    }
  }

  value(value: unknown, selection: Selection): unknown {
    if (value instanceof Rows) return keptRows(value).map((row) => this.row(row, selection));
    if (!(value instanceof Fields)) return value;
    const fields = {};
    for (const [name, cell] of value.cells) {
      const inner = within(selection, name);
      if (inner.length > 0) fields[name] = this.value(attempt(cell.read), inner);
      else this.note("field left out");
    }
    return attempt(() => ({ ...value.spread?.(), ...fields }));
  }

  row(row: Row, selection: Selection): unknown {
    this.force(row);
    const fields = this.value(row.fields, selection);
    const shown = holesIn(fields).map((hole) => hole.failure);
    const hidden = row.duties
      .filter(({ name }) => !Object.hasOwn(fields as object, name))
      .flatMap(({ cell, isDetached }) => {
        const value = this.value(attempt(cell.read), []);
        return isDetached ? [] : holesIn(value);
      })
      .find((hole) => !shown.includes(hole.failure));
    if (hidden) this.note("element failed by its guard");
    return hidden ? hidden.failure : fields;
  }
}

function holesIn(value: unknown, path = []): { path: (string | number)[]; failure: Failure }[] {
  if (value instanceof Failure) return [{ path, failure: value }];
  if (typeof unwrap(value) !== "object" || value === null) return [];
  const entries = Array.isArray(value) ? [...value.entries()] : Object.entries(value);
  return entries.flatMap(([key, inner]) => holesIn(inner, [...path, key]));
}

function withNulls(value: unknown): unknown {
  if (value instanceof Failure) return null;
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(withNulls);
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, withNulls(inner)]));
}

/** Demands all that an engine may start early: whatever no call-free guard rules out. */
function speculate(value: unknown, selection: Selection): void {
  if (value instanceof Fields) {
    if (value.spread) attempt(value.spread);
    for (const [name, cell] of value.cells) {
      const inner = within(selection, name);
      if (inner.length > 0) speculate(attempt(cell.read), inner);
    }
  }
  if (!(value instanceof Rows)) return;
  for (const row of value.all) {
    const exit = exitAmong(row.guards.filter((guard) => !guard.needsCall()));
    if (exit && (exit.kind === "break" || exit.depth < value.depth)) return;
    if (!exit) speculateOnRow(row, selection);
  }
}

function speculateOnRow(row: Row, selection: Selection): void {
  for (const { cell } of row.forces) attempt(cell.read);
  for (const { cell } of row.duties) speculate(attempt(cell.read), []);
  speculate(row.fields, selection);
}

/** `note` hears of each construct and outcome that the answer depends on. */
export function expectationOf(scenario: Scenario, note: (event: string) => void): Expectation {
  const { program, salt, requestedFields, partialSuccess } = scenario;
  const selection = requestedFields.length > 0 ? requestedFields.map((it) => it.split(".")) : [[]];
  let isSpeculating = false;
  const evaluator = new Evaluator(program, salt, (event) => void (isSpeculating || note(event)));
  const root = evaluator.bridge(inputFor(salt));
  const answer = new Answer(note);

  answer.force(root);
  const failsAtOnce = root.forces.some(({ cell, isDetached }) => {
    return !isDetached && !cell.needsCall() && attempt(cell.read) instanceof Failure;
  });
  const output = failsAtOnce ? undefined : answer.row(root, selection);
  const mustCall = [...evaluator.calls];
  isSpeculating = true;
  if (!failsAtOnce) speculateOnRow(root, selection);
  const mayCall = evaluator.calls;

  if (answer.forcedFailures.length > 0) {
    note("force failed");
    return { rejections: answer.forcedFailures.map((it) => it.message), mustCall: [], mayCall };
  }
  const errors = holesIn(output).map(({ path, failure }) => ({ path, message: failure.message }));
  if (errors.length === 0) note("success");
  else note(partialSuccess ? "partial success" : "rejection");
  if (errors.length > 0 && !partialSuccess) {
    return { rejections: [errors[0].message], mustCall, mayCall };
  }
  return { data: withNulls(output), errors, mustCall, mayCall };
}
