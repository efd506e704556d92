import { childrenOf, isLazy, reference } from "../../graph/edges.js";
import type { Expression, Graph, NodeBase, NodeId } from "../../graph/model.js";
import { INERT, type Behavior } from "./behavior.js";
import type { Cell, Referent } from "./model.js";

/** How many stack frames a chain of demands may use before it goes on from a fresh stack. */
const MAX_STACK = 1500;
const FRAMES_PER_CELL = 4;

/** An expression that refers only to cells, elements and the request. */
export interface Planned {
  expression: Expression;
  behavior: Behavior;
}

/** The node that a cell is made from. */
export type SourceNode = Pick<NodeBase, "scope" | "span">;

function notLinked(): never {
  throw new Error("The cell was run before an executor gave it a step");
}

/** The cells of a plan, and their slots. */
export class CellTable {
  readonly cells: Cell[] = [];
  readonly referents = new Map<NodeId, Referent>();
  /** The cells that may call, panic or wait. */
  private readonly active = new Set<Cell>();
  private readonly byScope: Cell[][];

  constructor(private readonly graph: Graph) {
    this.byScope = graph.scopes.map(() => []);
  }

  refer(referent: Referent, behavior: Behavior = INERT): Planned {
    const id = this.referents.size;
    this.referents.set(id, referent);
    return { expression: reference(id), behavior };
  }

  /** Gives the expression a cell, and returns a reference to that. */
  add(
    { expression, behavior }: Planned,
    { scope, span }: SourceNode,
    { call, loop, view }: Partial<Pick<Cell, "call" | "loop" | "view">> = {},
  ): Planned {
    const { depth } = this.graph.scopes[scope]!;
    const slot = this.byScope[scope]!.length;
    const deferred = behavior.stack > MAX_STACK;
    const cell: Cell = {
      span,
      depth,
      slot,
      expression,
      step: notLinked,
      awaits: behavior.actsOnCondition ? [] : [...this.alwaysDemanded(expression, new Set())],
      call,
      loop,
      view,
      isInline: false,
      deferred,
    };
    this.cells.push(cell);
    this.byScope[scope]!.push(cell);
    if (behavior.waits || behavior.calls || behavior.panics || deferred) this.active.add(cell);
    return this.refer(
      { kind: "cell", cell },
      {
        ...behavior,
        waits: behavior.waits || deferred,
        isStaged: false,
        actsOnCondition: false,
        height: 0,
        stack: deferred ? 0 : behavior.stack + FRAMES_PER_CELL,
      },
    );
  }

  /** Like `add`, unless the expression already refers to a cell of that scope. */
  ensure(planned: Planned, from: SourceNode): Planned {
    const { depth } = this.graph.scopes[from.scope]!;
    return this.findCell(planned)?.depth === depth ? planned : this.add(planned, from);
  }

  cellsOf(scope: number): readonly Cell[] {
    return this.byScope[scope]!;
  }

  cellOf(planned: Planned): Cell {
    return this.findCell(planned)!;
  }

  private alwaysDemanded(expression: Expression, found: Set<Cell>): Set<Cell> {
    const cell = this.findCell({ expression });
    if (cell && this.active.has(cell)) found.add(cell);
    const children = childrenOf(expression);
    for (const child of isLazy(expression) ? children.slice(0, 1) : children) {
      this.alwaysDemanded(child, found);
    }
    return found;
  }

  findCell({ expression }: Pick<Planned, "expression">): Cell | undefined {
    const referent = expression.kind === "node" ? this.referents.get(expression.node) : undefined;
    return referent?.kind === "cell" ? referent.cell : undefined;
  }
}
