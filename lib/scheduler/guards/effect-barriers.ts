// Finds where an effect has to wait until its element is kept.
import {
  contains,
  demandedBy,
  dependenciesOf,
  expressionsOf,
  outlinedBy,
  referencesIn,
} from "../../graph/edges.js";
import type { Graph, GraphNode, LoopNode, NodeId, ValueNode } from "../../graph/model.js";

export class EffectBarriers {
  /** The calls and loops that a `force` in a loop names. */
  private readonly forced = new Set<NodeId>();
  /** The nodes that can reach one of those, or a panic. */
  private readonly effectful = new Set<NodeId>();
  /** The nodes that a guard of their own scope needs. A loop may be needed only in outline. */
  private readonly guarding = new Set<NodeId>();
  private readonly guardingRows = new Set<NodeId>();
  /** The loop bodies whose elements may go unused: a guard can drop them, or only counts them. */
  private readonly droppable = new Set<number>();

  constructor(private readonly graph: Graph) {
    const { nodes, order, scopes } = graph;
    const loops = order.map((id) => nodes[id]!).filter((node) => node.kind === "loop");
    for (const id of order) {
      const outlined = outlinedBy(nodes[id]!);
      if (outlined !== undefined) this.droppable.add((nodes[outlined] as LoopNode).body);
    }
    // Outer loops first.
    for (const { scope, body } of loops.toReversed()) {
      if (this.droppable.has(scope) || scopes[body]!.guards.length > 0) this.droppable.add(body);
    }
    if (this.droppable.size === 0) return;

    for (const { body } of loops) this.findForced(body);
    for (const id of order) if (this.reachesEffect(id)) this.effectful.add(id);
    if (this.effectful.size > 0) for (const { body } of loops) this.findGuarding(body);
  }

  hasEffects(id: NodeId): boolean {
    return this.effectful.has(id);
  }

  /** Whether the loop's elements have something to hold. */
  areHeldIn(loop: NodeId, body: number): boolean {
    return this.droppable.has(body) && this.effectful.has(loop);
  }

  /** Whether a panic in this node's expression waits. A guard's does not: the guard itself does. */
  holdsPanicIn(id: NodeId): boolean {
    return this.droppable.has(this.graph.nodes[id]!.scope) && !this.guarding.has(id);
  }

  /** Whether a read has to wait. Most nodes of the reader's scope have barriers of their own. */
  holdsRead(reader: NodeId, read: NodeId): boolean {
    if (!this.effectful.has(read) || !this.holdsPanicIn(reader)) return false;
    const { nodes } = this.graph;
    // A turn has a barrier of its own.
    if (nodes[read]!.kind === "element" || nodes[read]!.kind === "turn") return false;
    const isOuter = nodes[read]!.scope !== nodes[reader]!.scope;
    return isOuter || this.forced.has(read) || this.guarding.has(read);
  }

  /** How much of a loop the guards around it need. */
  neededOf(loop: NodeId): "nothing" | "outline" | "rows" {
    if (this.guardingRows.has(loop)) return "rows";
    return this.guarding.has(loop) ? "outline" : "nothing";
  }

  private findForced(scope: number): void {
    const { nodes, scopes } = this.graph;
    const named = new Set(scopes[scope]!.forced.flatMap(({ value }) => referencesIn(value)));
    for (const id of named) {
      const node = nodes[id]!;
      if (node.kind === "value") referencesIn(node.value).forEach((it) => named.add(it));
      if (node.kind === "call" || node.kind === "loop") this.forced.add(id);
    }
  }

  private reachesEffect(id: NodeId): boolean {
    const node = this.graph.nodes[id]!;
    const panics = expressionsOf(node).some((it) => contains(it, ({ kind }) => kind === "panic"));
    const isEffect = panics || node.kind === "turn" || this.forced.has(id);
    return isEffect || this.readBy(node).some((it) => this.effectful.has(it));
  }

  /** By the time that an element is read, its list has been. */
  private readBy(node: GraphNode): NodeId[] {
    return dependenciesOf(this.graph, node).filter(
      (id) => node.kind === "loop" || this.graph.nodes[id]!.kind !== "element",
    );
  }

  private findGuarding(scope: number): void {
    const { nodes, scopes } = this.graph;
    const { guards, depth } = scopes[scope]!;
    const needed = new Set(guards);
    for (const id of needed) {
      const node = nodes[id]!;
      if (scopes[node.scope]!.depth < depth) continue;
      const isOwn = node.scope === scope;
      if (isOwn) this.guarding.add(id);
      if (isOwn && node.kind === "loop") this.guardingRows.add(id);
      const outlined = isOwn ? outlinedBy(node) : undefined;
      if (outlined !== undefined) this.guarding.add(outlined);
      if (outlined !== undefined && (node as ValueNode).view) this.guardingRows.add(outlined);
      for (const other of demandedBy(this.graph, node)) needed.add(other);
    }
  }
}
