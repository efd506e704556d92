import {
  alwaysRunWires,
  askedNodes,
  childrenOf,
  mapChildren,
  mapExpressions,
  passesOn,
  takesFailures,
  withChildren,
} from "../edges.js";
import type { Expression, Graph, GraphNode, Key, NodeId, Scope } from "../model.js";
import { selectParts } from "../parts.js";
import { ALL, NO_FIELDS, readAt, unionOf, type Selection } from "../selection.js";

/** A graph whose `order` lists only what a selection needs. Node ids are unchanged. */
export interface PrunedGraph extends Graph {
  /** What is read of each node that is left. */
  needed: Map<NodeId, Selection>;
  /** Equal for two selections that leave the same of one graph. */
  key: string;
}

export interface PlannedScope extends Scope {
  /** The fields that its rows have whatever is selected. */
  alwaysWanted?: Selection;
}

/** Walks from the output back to the inputs, carrying along which fields are wanted. */
export class Pruner {
  private readonly requests = new Map<NodeId, Selection[]>();
  private readonly pruned: PrunedGraph;

  /** `isDeciding` is asked about each fallback that is reached. */
  constructor(
    protected readonly graph: Graph,
    private readonly isDeciding: (fallback: Expression) => boolean,
  ) {
    const copies = { nodes: [...graph.nodes], scopes: [...graph.scopes] };
    this.pruned = { ...graph, ...copies, needed: new Map(), key: "" };
  }

  pruneFor(selection: Selection): PrunedGraph {
    this.pruneScope(0, selection);
    return this.followRequests();
  }

  protected followRequests(): PrunedGraph {
    const { graph, pruned, requests } = this;
    // In reverse order, every reader of a node has had its say before the node's turn.
    for (const id of graph.order.toReversed()) {
      if (!requests.has(id)) continue;
      const wanted = this.wantedOfNode(graph.nodes[id]!, requests.get(id)!);
      pruned.needed.set(id, wanted);
      pruned.nodes[id] = this.pruneNode(graph.nodes[id]!, wanted);
    }
    pruned.order = graph.order.filter((id) => pruned.needed.has(id));
    return pruned;
  }

  protected request(node: NodeId, wanted: Selection): void {
    if (!this.requests.has(node)) this.requests.set(node, []);
    this.requests.get(node)!.push(wanted);
  }

  protected pruneScope(index: number, wanted: Selection): void {
    const scope: PlannedScope = this.graph.scopes[index]!;
    this.request(scope.result, wanted);
    if (scope.alwaysWanted) this.request(scope.result, scope.alwaysWanted);
    for (const wire of alwaysRunWires(scope)) this.request(wire, NO_FIELDS);
    for (const node of askedNodes(scope)) this.request(node, ALL);
    const forced = scope.forced.map((it) => ({
      ...it,
      value: this.pruneExpression(it.value, ALL),
    }));
    this.pruned.scopes[index] = { ...scope, forced };
  }

  private pruneNode(node: GraphNode, wanted: Selection): GraphNode {
    if (node.kind === "loop") {
      this.pruneScope(node.body, wanted);
      this.request(node.element, NO_FIELDS);
    }
    const handed = node.kind === "call" ? ALL : wanted;
    return mapExpressions(node, (expression) => this.pruneExpression(expression, handed));
  }

  protected pruneExpression(expression: Expression, wanted: Selection): Expression {
    if (expression.kind === "node") {
      this.request(expression.node, wanted);
      return expression;
    }
    if (expression.kind === "path") {
      const read = this.wantedOfBase(expression.keys, this.isWhole(expression) ? ALL : wanted);
      return withChildren(expression, [this.pruneExpression(expression.base, read)]);
    }
    if (expression.kind === "object") {
      const selected = selectParts(expression.parts, wanted);
      this.pruned.key += `${selected.map(({ index, part }) => `${index}:${part.path.length}`).join()};`;
      const parts = selected.map(({ part, selection }) => {
        const inner = part.mode === "check" ? NO_FIELDS : selection;
        return { ...part, value: this.pruneExpression(part.value, inner) };
      });
      return { kind: "object", parts };
    }
    return mapChildren(expression, (child, index) => {
      return this.pruneExpression(child, this.wantedOfChild(expression, index, wanted));
    });
  }

  protected wantedOfNode(node: GraphNode, requests: Selection[]): Selection {
    return node.isWhole ? ALL : unionOf(requests);
  }

  protected wantedOfBase(keys: Key[], wanted: Selection): Selection {
    return readAt(keys, wanted);
  }

  protected wantedOfChild(expression: Expression, index: number, wanted: Selection): Selection {
    if (expression.kind === "caught" || expression.kind === "writes") return NO_FIELDS;
    // A selection looks through lists.
    if (expression.kind === "list") return wanted;
    if (expression.kind === "nulls") return expression.job === "test" ? NO_FIELDS : wanted;
    if (!passesOn(expression, index)) return ALL;
    const isLast = index === childrenOf(expression).length - 1;
    return !isLast && this.isWhole(expression) ? ALL : wanted;
  }

  private isWhole(expression: Expression): boolean {
    return takesFailures(expression) && this.isDeciding(expression);
  }
}
