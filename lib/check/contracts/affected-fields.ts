// Which fields of the schema depend on something in a bridge, also through a fallback.
import { getNamedType, isCompositeType, type GraphQLSchema, type GraphQLType } from "graphql";
import { expressionsWithin } from "../../graph/edges.js";
import type { Graph } from "../../graph/model.js";
import { allReadOfParent } from "../../graph/passes/prune.js";
import type { PrunedGraph } from "../../graph/passes/pruner.js";
import { ALL, NO_FIELDS, type Selection } from "../../graph/selection.js";
import { membersOf } from "../../graphql/schema/types.js";
import { DependentFields, type OutputField } from "../../graphql/selecting/dependent-fields.js";
import { resultType } from "../../graphql/wiring.js";
import type { Check } from "../check.js";
import { coordinateFor } from "../subscriptions.js";
import type { Subject } from "./findings.js";

export class AffectedFields {
  private readonly byGraph = new Map<Graph, DependentFields>();

  constructor(
    private readonly check: Check,
    private readonly schema: GraphQLSchema | undefined,
  ) {}

  by(subject: Subject): string[] {
    if ("field" in subject) return [subject.field, ...this.readersOf(subject.field)];
    const { graph } = subject;
    const type = this.schema && resultType(this.schema, graph.operation);
    if (!type || !this.check.isGraphIntact(graph)) {
      return [coordinateFor(this.schema, graph.operation)];
    }
    if (!this.byGraph.has(graph)) {
      this.byGraph.set(graph, new DependentFields(graph, () => this.fieldsOf(type)));
    }
    return this.byGraph.get(graph)!.on((pruned) => holds(pruned, subject));
  }

  private fieldsOf(type: GraphQLType): OutputField[] {
    return membersOf(this.schema!, getNamedType(type)).flatMap((owner) =>
      Object.values(owner.getFields()).map(({ name, type: inner }): OutputField => {
        const coordinate = `${owner.name}.${name}`;
        const reads = this.readOfParent(coordinate);
        if (reads) return { coordinate, reads };
        const isLeaf = !isCompositeType(getNamedType(inner));
        return { coordinate, name, inner: isLeaf ? undefined : () => this.fieldsOf(inner) };
      }),
    );
  }

  /** The bridges of the same type that read a field of their parent. */
  private readersOf(coordinate: string): string[] {
    const [typeName, name = ""] = coordinate.split(".");
    return [...this.check.bridges.keys()].filter((operation) => {
      const reads = operation.startsWith(`${typeName}.`) ? this.readOfParent(operation) : undefined;
      return reads === ALL || reads?.get(name) !== undefined;
    });
  }

  /** Undefined if the field has no bridge. */
  private readOfParent(operation: string): Selection | undefined {
    const graph = this.check.document.operations[operation];
    if (!graph) return undefined;
    return this.check.isGraphIntact(graph) ? allReadOfParent(graph) : NO_FIELDS;
  }
}

function holds(pruned: PrunedGraph, subject: Exclude<Subject, { field: string }>): boolean {
  if ("node" in subject) return pruned.needed.has(subject.node);
  const expressions = expressionsWithin(pruned.order.map((id) => pruned.nodes[id]!));
  return [...expressions].some((it) => it.kind === "path" && it.span === subject.span);
}
