// Which fields of a bridge's output need some part of its graph.
import { MAX_NESTING } from "../../base/limits.js";
import type { Graph } from "../../graph/model.js";
import { prune } from "../../graph/passes/prune.js";
import type { PrunedGraph } from "../../graph/passes/pruner.js";
import { ALL, NO_FIELDS, selectionAt, type Selection } from "../../graph/selection.js";

/** A field that the bridge gives, or one with a bridge of its own that reads this of its parent. */
export type OutputField = { coordinate: string } & (
  { name: string; inner: (() => OutputField[]) | undefined } | { reads: Selection }
);

type Test = (pruned: PrunedGraph) => boolean;

export class DependentFields {
  private readonly pruned = new Map<string, PrunedGraph>();

  constructor(
    private readonly graph: Graph,
    private readonly fields: () => OutputField[],
  ) {}

  /** The outermost fields that need it whatever is selected inside them, as `Type.field`. */
  on(isNeeded: Test): string[] {
    const isAlwaysNeeded = isNeeded(this.prunedTo([], NO_FIELDS));
    const found = isAlwaysNeeded ? [] : this.among(this.fields(), [], isNeeded);
    // A write is made, and a guard runs, even if no field reads it.
    return found.length > 0 ? [...new Set(found)] : [this.graph.operation];
  }

  private among(fields: OutputField[], around: string[], isNeeded: Test): string[] {
    if (around.length > MAX_NESTING) return [];
    return fields.flatMap((field) => {
      if ("reads" in field) {
        return isNeeded(prune(this.graph, selectionAt(around, field.reads)))
          ? field.coordinate
          : [];
      }
      const path = [...around, field.name];
      if (!isNeeded(this.prunedTo(path, ALL))) return [];
      if (!field.inner || isNeeded(this.prunedTo(path, NO_FIELDS))) return field.coordinate;
      return this.among(field.inner(), path, isNeeded);
    });
  }

  private prunedTo(path: string[], inner: Selection): PrunedGraph {
    const key = `${path.join(".")} ${inner === ALL}`;
    if (!this.pruned.has(key)) this.pruned.set(key, prune(this.graph, selectionAt(path, inner)));
    return this.pruned.get(key)!;
  }
}
