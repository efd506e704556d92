// How large an answer may get. A gateway sets this, and a library has no such limits.
import type { FieldNode } from "graphql";

/** The gateway puts an operation's budget in its GraphQL context under this key. */
export const BUDGET = Symbol("budget");

/** How many more values a mutation may go through to reach its writes. Fields can form a cycle. */
const VALUES_TO_REACH_WRITES = 250_000;

export class Budget {
  /** The errors that were not made, since the answer lists enough. */
  omittedErrors = 0;
  private detourLeft = VALUES_TO_REACH_WRITES;

  constructor(
    /** Of fields and list items. Below 0 it has been passed. */
    public valuesLeft: number,
    readonly maxErrors: number,
    private readonly hasWriteInside: (node: FieldNode) => boolean = () => true,
  ) {}

  get hasMissedWrites(): boolean {
    return this.detourLeft < 0;
  }

  /** Whether a mutation that has passed the budget still goes into a value of this field. */
  allowsDetour(count: number, nodes: FieldNode[]): boolean {
    return nodes.some(this.hasWriteInside) && (this.detourLeft -= count) >= 0;
  }
}

export function budgetIn(context: unknown): Budget {
  const given = (context as { [BUDGET]?: Budget } | null | undefined)?.[BUDGET];
  return given ?? new Budget(Infinity, Infinity);
}
