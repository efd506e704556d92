// Goes through a plan as the scheduler would, counting how many calls each call has to wait for.
import { childrenOf, demandedBy, isLazy, rootsOf } from "../../graph/edges.js";
import type { CallNode, Expression, GraphNode, NodeId } from "../../graph/model.js";
import type { PrunedGraph } from "../../graph/passes/pruner.js";

/** When something is asked for. */
export interface Demand {
  /** How many rounds are over by then. */
  after: number;
  /** No branch, fallback or undo stands before it. */
  isSure: boolean;
}

export class Rounds {
  /** The earliest demand for each node. */
  private readonly demands = new Map<NodeId, Demand>();
  private ends = new Map<NodeId, number>();
  private hasChanged = true;
  /** When each call goes out. */
  readonly calls = new Map<NodeId, Demand>();
  /** How many rounds are over when the bridge has its result. */
  readonly end: number;

  constructor(
    private readonly graph: PrunedGraph,
    private readonly takesRound: (call: CallNode) => boolean,
    start: Demand,
  ) {
    const scope = graph.scopes[0]!;
    const roots = [...rootsOf(scope), ...(scope.turns ?? []), ...(scope.viewed ?? [])];
    this.end = start.after;
    // A node that is first met behind a fallback may turn out to be asked for earlier elsewhere.
    while (this.hasChanged) {
      this.hasChanged = false;
      this.ends = new Map();
      this.end = this.afterNodes(roots, start);
    }
    const undos = graph.scopes.flatMap(({ undos = [] }) => undos.map(({ wire }) => wire));
    this.afterNodes(undos, { after: this.end, isSure: false });
  }

  private afterNodes(ids: NodeId[], demand: Demand): number {
    return ids.reduce((end, id) => Math.max(end, this.afterNode(id, demand)), demand.after);
  }

  private afterNode(id: NodeId, demand: Demand): number {
    if (!this.graph.needed.has(id)) return demand.after;
    const known = this.demands.get(id) ?? demand;
    const earliest = {
      after: Math.min(known.after, demand.after),
      isSure: known.isSure || demand.isSure,
    };
    this.hasChanged ||= earliest.after < known.after || earliest.isSure !== known.isSure;
    this.demands.set(id, earliest);
    if (!this.ends.has(id)) this.ends.set(id, this.afterWork(id, this.graph.nodes[id]!, earliest));
    return Math.max(this.ends.get(id)!, demand.after);
  }

  private afterWork(id: NodeId, node: GraphNode, demand: Demand): number {
    if (node.kind === "element") return this.after(node.list, demand);
    if (node.kind === "value" && node.role !== "outline") return this.after(node.value, demand);
    if (node.kind === "call") return this.afterCall(id, node, demand);
    const demanded = demandedBy(this.graph, node);
    if (node.kind === "turn" || demanded.length === 0) return this.afterNodes(demanded, demand);

    // A loop, or a view of one.
    const [element, ...body] = demanded;
    const inBody = { ...demand, after: this.afterNode(element!, demand) };
    const turns = node.kind === "loop" ? (this.graph.scopes[node.body]!.turns ?? []) : [];
    return this.afterNodes([...body, ...turns], inBody);
  }

  private afterCall(id: NodeId, call: CallNode, demand: Demand): number {
    const start = { ...demand, after: this.after(call.input, demand) };
    const { guards } = this.graph.scopes[call.scope]!;
    // An effect waits until no guard can drop its element, unless a guard needs it.
    if ((call.write || call.isForced) && guards.length > 0 && !this.isNeededBy(guards, id)) {
      start.after = this.afterNodes(guards, start);
      start.isSure = false;
    }
    this.calls.set(id, start);
    const end = start.after + Number(this.takesRound(call));
    return call.onError ? this.after(call.onError, { after: end, isSure: false }) : end;
  }

  private isNeededBy(roots: NodeId[], id: NodeId): boolean {
    const reached = new Set(roots);
    for (const each of reached) {
      for (const inner of demandedBy(this.graph, this.graph.nodes[each]!)) reached.add(inner);
    }
    return reached.has(id);
  }

  private after(expression: Expression, demand: Demand): number {
    if (expression.kind === "node") return this.afterNode(expression.node, demand);
    const children = childrenOf(expression);
    const together = (all: Expression[], at: Demand): number =>
      all.reduce((end, child) => Math.max(end, this.after(child, at)), at.after);
    if (!isLazy(expression)) return together(children, demand);

    const [first, ...others] = children;
    const tested = this.after(first!, demand);
    if (expression.kind === "conditional") {
      return together(others, { after: tested, isSure: false });
    }
    return others.reduce((after, child) => this.after(child, { after, isSure: false }), tested);
  }
}
