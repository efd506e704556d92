import type { Expression, Graph, Json, Key, Part } from "../../graph/model.js";
import type { Traits } from "../../graph/passes/traits.js";

/** The values of a document's `const` blocks, as planning reads them. */
export class ConstantTable {
  constructor(
    private readonly values: Record<string, Json>,
    private readonly graph: Graph,
  ) {}

  at(name: string, keys: Key[]): Json | undefined {
    let value: unknown = this.values;
    for (const key of [name, ...keys]) {
      const isThere = typeof value === "object" && value !== null && Object.hasOwn(value, key);
      if (!isThere) return undefined;
      value = (value as Record<Key, unknown>)[key];
    }
    return value as Json;
  }

  /** Copying a large table for each request would cost more than the call that looks into it. */
  lentTo({ readOnlyInput, isPure }: Traits, input: Expression): Expression {
    if (readOnlyInput === undefined || !isPure || input.kind !== "object") return input;
    const wires = input.parts.filter(({ path }) => path.length === 0 || path[0] === readOnlyInput);
    const [wire] = wires;
    const value = wires.length === 1 && wire!.path.length === 1 && this.behind(wire!.value);
    if (!value) return input;
    const lent: Part = { ...wire!, value: { kind: "literal", value, isLent: true } };
    return { ...input, parts: input.parts.map((part) => (part === wire ? lent : part)) };
  }

  private behind(expression: Expression): Json | undefined {
    const node = expression.kind === "node" ? this.graph.nodes[expression.node] : undefined;
    if (node?.kind === "value") return this.behind(node.value);
    return node?.kind === "constant" ? this.at(node.name, []) : undefined;
  }
}
