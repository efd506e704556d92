import { referencesIn } from "../../graph/edges.js";
import type { Cell, Referents } from "./model.js";

export interface CellFacts {
  referents: Referents;
  /** The cells that may call, panic or wait. */
  active: ReadonlySet<Cell>;
}

/** Which cells lead to which, within one body and the loops inside it. */
export class BodyCells {
  constructor(
    private readonly depth: number,
    private readonly facts: CellFacts,
  ) {}

  readonly isOwn = (cell: Cell): boolean => cell.depth >= this.depth;

  /** A pure tool counts as part of the expression around it. */
  readonly isCall = (cell: Cell): boolean => this.isOwn(cell) && cell.call?.traits.isPure === false;

  /** These cells, and the active ones that they may demand. It goes no further than an outer cell. */
  reachedFrom(start: Cell[]): Cell[] {
    const isActive = (cell: Cell): boolean => this.facts.active.has(cell);
    return closure(start, (cell) => (this.isOwn(cell) ? this.readBy(cell).filter(isActive) : []));
  }

  /** These cells, and the body's own that they may demand. It goes no further than a call. */
  upToCalls(start: Cell[]): Cell[] {
    return closure(start, (cell) => (this.isCall(cell) ? [] : this.ownReadBy(cell)));
  }

  /** The cell, and all that demanding it demands in any case. Each comes after those it waits for. */
  awaitedBy(cell: Cell, found = new Set<Cell>()): Set<Cell> {
    for (const next of cell.awaits) {
      if (this.isOwn(next) && !found.has(next)) this.awaitedBy(next, found);
    }
    return found.add(cell);
  }

  awaitsAll(cell: Cell, others: Cell[]): boolean {
    const awaited = this.awaitedBy(cell);
    return others.every((other) => awaited.has(other));
  }

  hasLateCallsFrom(start: Cell[]): boolean {
    return this.reachedFrom(start).some((cell) => this.isCall(cell) && !cell.call!.traits.sync);
  }

  ownReadBy(cell: Cell): Cell[] {
    return this.readBy(cell).filter(this.isOwn);
  }

  private readBy({ expression, loop }: Cell): Cell[] {
    const read = referencesIn(expression).flatMap((id) => {
      const referent = this.facts.referents.get(id)!;
      return referent.kind === "cell" ? referent.cell : [];
    });
    return loop ? [...read, ...loop.body.roots] : read;
  }
}

function closure(start: Cell[], next: (cell: Cell) => Cell[]): Cell[] {
  const found = new Set(start);
  for (const cell of found) for (const other of next(cell)) found.add(other);
  return [...found];
}
