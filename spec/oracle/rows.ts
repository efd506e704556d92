// Objects, rows and loops, as they come out if one goes through every list in order.
import { WHOLE } from "./program.js";
import { within, type Flow, type Want } from "./survey.js";
import { attempt, Exit, Failure, Halt, holesIn, once, together, unwrap } from "./values.js";

/** A `verdict` has no use for fields. An `operand` in one has, except under `.length`. */
export type Need = "value" | "verdict" | "operand";

/** A wire or a handle. Each of its readings is computed once. */
export interface Cell {
  read(): unknown;
  /** Like `read`, but objects and rows are left empty. */
  verdict?(): unknown;
  /** Like `read`, but with only the fields that guards read, and rows are counted unread. */
  operand?(): unknown;
  /** For a literal, whose entries can be read without it. */
  entries?(): Map<string, Cell>;
  /** For a block, a define, or the input or output of one. Their fields are separate. */
  fields?: Fields;
}

export interface Fields {
  cells: Map<string, Cell>;
  spread?: () => unknown;
}

/** A wire that runs whatever is selected. */
export interface Duty {
  cell: Cell;
  flow: Flow;
  /** How many loops outward it can exit. A guard's is 1 or more. */
  reach: number;
  /** It holds a `force` that the answer waits for. */
  forces: boolean;
  /** The failures that kept a `force` in it from running. */
  prevented: () => Failure[];
  isAlias: boolean;
  /** Gives the written order. */
  position: number;
}

export interface Row {
  fields: Fields;
  duties: Duty[];
  forces: { cell: Cell; isDetached: boolean }[];
  /** What its first guard to fail has failed with. */
  failedGuard?: Failure;
  /** That, or the same of an element around it. */
  isClosed: () => Failure | undefined;
}

export function readingOf(cell: Cell, need: Need): () => unknown {
  return (need !== "value" && cell[need]) || cell.read;
}

export function buildObject(
  { cells, spread }: Fields,
  wants: Want[],
  need: Need = "value",
): unknown {
  if (cells.has(WHOLE)) return cells.get(WHOLE).read();
  const wanted = [...cells].filter(([name]) => within(wants, name).length > 0);
  const [base, ...values] = together([
    spread ?? (() => ({})),
    ...wanted.map(([name, cell]) => {
      if (!cell.fields) return readingOf(cell, need);
      return () => buildObject(cell.fields, within(wants, name), need);
    }),
  ]);
  const own = wanted.map(([name], index) => [name, values[index]]);
  return { ...(unwrap(base) as object), ...Object.fromEntries(own) };
}

class Doubt extends Failure {
  constructor(readonly cause: Failure) {
    super(cause.message, cause.site, cause.details);
  }
}

/** What kept a guard from deciding, if anything. */
function doubtsOf(guard: Cell): Failure[] {
  const holes = holesIn(attempt(guard.verdict));
  const doubt = holes.find(({ path, failure }) => path.length === 0 || failure instanceof Doubt);
  if (!doubt) return [];
  return [doubt.failure instanceof Doubt ? doubt.failure.cause : doubt.failure];
}

export const isFailure = (outcome: unknown) => outcome instanceof Failure;

export const areTwins = (a: Failure, b: Failure) => a.site === b.site && a.message === b.message;

/** For each list that a loop has made: the failures in it that kept a `force` from running. */
const preventers = new WeakMap<object, Failure[]>();

export function preventedIn(rows: unknown): Failure[] {
  return isFailure(rows) ? [rows] : (preventers.get(rows as object) ?? []);
}

/**
 * The row, or the failure of a duty that none of its fields shows. With `checksAliases`, no field
 * can show that of an alias. `preventing` gets those of its failures that the rows around it owe.
 */
export function buildRow(
  row: Row,
  wants: Want[],
  note: (event: string) => void,
  checksAliases = false,
  preventing: Failure[] = [],
): unknown {
  const duties = row.duties.toSorted((a, b) => a.position - b.position);
  const [built] = together([
    () => buildObject(row.fields, wants),
    ...duties.map(({ cell }) => cell.read),
  ]);
  const checked = duties.filter(({ isAlias, reach }) => checksAliases && isAlias && reach > 0);
  const failedCheck = checked.map(({ cell }) => attempt(cell.verdict)).findLast(isFailure);
  const fields = failedCheck ?? built;
  const failures = duties.flatMap(({ cell, reach, prevented, position }) => {
    const own = [...(reach > 0 ? doubtsOf(cell) : []), ...prevented()];
    return own.map((failure) => ({ failure, position }));
  });
  const forces = row.forces.some(({ isDetached }) => !isDetached) || duties.some((it) => it.forces);
  const prevented = forces ? failures.map(({ failure }) => failure) : [];
  const shown = holesIn(fields).map(({ failure }) => failure);
  const [first, ...others] = failures.filter(({ failure }) => {
    return !shown.some((it) => areTwins(it, failure));
  });
  if (!first) {
    preventing.push(...prevented);
    return fields;
  }
  note("row failed by a duty");
  const { message, site, details } = first.failure;
  const tied = others.filter((it) => it.position === first.position);
  const rivals = [first, ...tied].flatMap(({ failure }) => failure.texts);
  const failure = new Failure(message, site, { ...details, rivals });
  if (prevented.length > 0) preventing.push(failure);
  return failure;
}

/** Guards decide in this order: without a call, able to exit before one, and the rest. */
function guardsOf({ duties }: Row): Duty[] {
  const rank = ({ flow }: Duty) => (flow.calls ? (flow.earlyExit < Infinity ? 1 : 2) : 0);
  return duties.filter(({ reach }) => reach > 0).sort((a, b) => rank(a) - rank(b));
}

/** One that fails lets the element by. */
function exitAmong(guards: Duty[], row?: Row): Exit | Halt | undefined {
  for (const { cell } of guards) {
    const verdict = attempt(cell.verdict);
    if (verdict instanceof Exit || verdict instanceof Halt) return verdict;
    if (row) row.failedGuard ??= doubtsOf(cell)[0];
  }
}

/** The lists that loops have made. */
export const rowLists = new WeakSet<unknown[]>();

export class Loop {
  /** Empty until the guards have decided, and for good if one leaves an outer loop. */
  kept: Row[] = [];

  constructor(
    readonly all: Row[],
    private readonly depth: number,
    private readonly flow: Flow,
    /** Whether the element around it is kept, all the way out. */
    readonly isReached: () => boolean,
    private readonly note: (event: string) => void,
  ) {}

  decide(): this {
    const kept = [];
    for (const row of this.all) {
      const exit = exitAmong(guardsOf(row), row);
      if (row.failedGuard) this.note("guard failed");
      if (exit && row.forces.length > 0) this.note("force of a dropped element");
      if (!exit) kept.push(row);
      else if (exit instanceof Halt || exit.depth < this.depth) throw exit;
      else if (exit.kind === "break") break;
    }
    this.kept = kept;
    return this;
  }

  readonly rows = once(() => {
    const preventing = [];
    const rows = together(this.kept.map((row) => () => this.build(row, preventing)));
    preventers.set(rows, preventing);
    rowLists.add(rows);
    return rows;
  });

  private build(row: Row, preventing?: Failure[]): unknown {
    if (this.flow.isTested && row.duties.length > 0) this.note("tested row with a duty");
    return buildRow(row, this.flow.wants, this.note, this.flow.checksAliases, preventing);
  }

  /** As many rows, but empty, or in doubt if a guard failed that could have left an outer loop. */
  outline(): unknown[] {
    return this.kept.map((row) => {
      const escaping = guardsOf(row).filter(({ reach }) => reach > 1);
      const [doubt] = escaping.flatMap(({ cell }) => doubtsOf(cell));
      return doubt ? new Doubt(doubt) : {};
    });
  }

  /** Does all that an engine may start early: whatever no call-free guard rules out. */
  lookAhead(): void {
    for (const row of this.all) {
      const exit = exitAmong(guardsOf(row).filter(({ flow }) => !flow.calls));
      if (exit instanceof Exit && (exit.kind === "break" || exit.depth < this.depth)) return;
      if (exit instanceof Exit) continue;
      for (const { cell } of row.forces) attempt(cell.read);
      for (const { cell } of guardsOf(row)) attempt(cell.verdict);
      attempt(() => this.build(row));
    }
  }
}
