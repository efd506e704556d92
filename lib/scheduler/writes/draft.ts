import { demandedBy, reference } from "../../graph/edges.js";
import type { Expression, Graph, GraphNode, NodeBase, NodeId, Scope } from "../../graph/model.js";
import { withNodesInOrder } from "../../graph/order.js";

/** A graph that nodes are being added to. It knows which of them lead to a write. */
export class Draft {
  readonly nodes: GraphNode[];
  readonly scopes: Scope[];
  /** The nodes that it had at first, each after those that it reads. */
  readonly order: readonly NodeId[];
  private readonly writing = new Set<NodeId>();

  constructor(private readonly graph: Graph) {
    this.nodes = [...graph.nodes];
    this.scopes = graph.scopes.map((scope) => ({ ...scope }));
    this.order = graph.order;
    for (const id of graph.order) this.noteIfWriting(id);
  }

  /** Whether demanding the node may make a write. */
  writes(id: NodeId): boolean {
    return this.writing.has(id);
  }

  /** These nodes and all that they may demand, as far as they lead to a write and pass the test. */
  writingFrom(start: NodeId[], passes: (id: NodeId) => boolean = () => true): NodeId[] {
    const counts = (id: NodeId): boolean => {
      return (this.writes(id) || this.nodes[id]!.kind === "turn") && passes(id);
    };
    const found = new Set(start.filter(counts));
    for (const id of found) {
      for (const next of demandedBy(this, this.nodes[id]!)) if (counts(next)) found.add(next);
    }
    return [...found].filter((id) => this.writes(id));
  }

  addValue(scope: number, value: Expression): NodeId {
    return this.add({ ...this.baseIn(scope), kind: "value", role: "argument", value });
  }

  /** A list with the value of `node` for each element that the loop keeps. */
  addView(loop: NodeId, view: { node: NodeId; isTurn: boolean }): NodeId {
    const base = this.baseIn(this.nodes[loop]!.scope);
    this.keepForOutsiders(view.node);
    return this.add({ ...base, kind: "value", role: "outline", value: reference(loop), view });
  }

  /** No node of its scope reads it, but the run or a view will ask for it. */
  keepForOutsiders(id: NodeId): void {
    (this.scopes[this.nodes[id]!.scope]!.viewed ??= []).push(id);
  }

  addTurn(scope: number, index: number, isEarly: boolean): NodeId {
    return this.nodes.push({ ...this.baseIn(scope), kind: "turn", index, isEarly }) - 1;
  }

  finish(): Graph {
    return withNodesInOrder(this.graph, this);
  }

  private baseIn(scope: number): NodeBase {
    const { span } = this.nodes[this.scopes[scope]!.result]!;
    return { label: "writes", scope, span };
  }

  private add(node: GraphNode): NodeId {
    const id = this.nodes.push(node) - 1;
    this.noteIfWriting(id);
    return id;
  }

  private noteIfWriting(id: NodeId): void {
    const node = this.nodes[id]!;
    const isWrite = node.kind === "call" && node.write !== undefined;
    if (isWrite || demandedBy(this, node).some((it) => this.writes(it))) this.writing.add(id);
  }
}
