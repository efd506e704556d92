import type { Cell, Referent } from "../plan/model.js";
import type { Constants } from "./program.js";

/** The code by which one generated step reaches elements, cells and the request. */
export class References {
  /**
   * The step is the body of a loop, which has its element in `own`.
   * A loop that is written within it has its element in `inner`, and its `index`.
   */
  isLooped = false;
  /** Whether it has needed its own frame so far. */
  readsFrame = false;
  /** The variables that hold the outcomes of cells which have been waited for. */
  readonly atHand = new Map<Cell, string>();

  constructor(
    private readonly depth: number,
    private readonly constants: Constants,
  ) {}

  to(referent: Referent): string {
    if (referent.kind === "barrier") return "frame.state?.barrier()";
    if (referent.kind === "turn") {
      return `awaitTurn(${this.toFrame(referent.depth)}, ${this.constants.nameOf(referent)})`;
    }
    if (referent.kind === "cell") return this.toCell(referent.cell);
    if (referent.kind === "element") return this.toElement(referent.depth);
    if (referent.kind === "index") {
      return referent.depth > this.depth ? "index" : `${this.toFrame(referent.depth)}.index`;
    }
    return `run[${JSON.stringify(referent.kind)}]`;
  }

  toCell(cell: Cell): string {
    const name = this.atHand.get(cell);
    return name ?? `demand(${this.toFrame(cell.depth)}, ${this.constants.nameOf(cell)})`;
  }

  toFrame(depth: number): string {
    if (depth === this.depth) this.readsFrame = true;
    return `frame${".parent".repeat(this.depth - depth)}`;
  }

  private toElement(depth: number): string {
    if (depth > this.depth) return "inner";
    return this.isLooped && depth === this.depth ? "own" : `${this.toFrame(depth)}.element`;
  }
}

/** A parent is a failure if the bridge that made it failed in part. */
export function mayInterrupt(referent: Referent): boolean {
  if (referent.kind === "element") return referent.mayFail;
  return !["input", "context", "index"].includes(referent.kind);
}
