import {
  alwaysRunWires,
  askedNodes,
  childrenOf,
  expressionsOf,
  isLazy,
  isLoopControl,
  mapChildren,
  mapExpressions,
  passesOn,
  referencesIn,
  rootsOf,
  takesFailures,
  withChildren,
} from "../edges.js";
import type { Expression, Graph, GraphNode, NodeId, Scope } from "../model.js";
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
export function prune(graph: Graph, selection: Selection): PrunedGraph {
  const { fallbacks } = decisionsOf(graph);
  return new Pruner(graph, (fallback) => fallbacks.has(fallback)).pruneFor(selection);
}

/** What a bridge reads of `with parent` when all of its output is selected. */
export function allReadOfParent(graph: Graph): Selection {
  const parent = graph.nodes.findIndex(({ kind }) => kind === "parent");
  return prune(graph, ALL).needed.get(parent) ?? NO_FIELDS;
}

/** The fallbacks that a selection reaches, and whether it keeps a part of its operand from any. */
export function fallbacksFor(
  graph: Graph,
  selection: Selection,
): { reached: ReadonlySet<Expression>; isNarrowed: boolean } {
  const reached = new Set<Expression>();
  const pruner = new Pruner(graph, (fallback) => Boolean(reached.add(fallback)));
  return { reached, isNarrowed: pruner.pruneFor(selection).key !== prune(graph, selection).key };
}

/** What a graph's guards and writes rest on. */
export interface Decisions {
  /**
   * These get all of their operand whatever is selected, or a failing `name` would drop this row
   * only when `name` is asked for:
   *
   *     alias b <- book catch null
   *     .book <- b ?? continue
   */
  fallbacks: ReadonlySet<Expression>;
  /** The scopes of the loops whose rows are read in part, and not just counted. With writes, of all that are read. */
  testedBodies: ReadonlySet<number>;
}

const decisionsByGraph = new WeakMap<Graph, Decisions>();

/** One object for every `.length`, so that a union of nothing else is still this. */
const LENGTH: Selection = new Map([["length", ALL]]);

export function decisionsOf(graph: Graph): Decisions {
  if (!decisionsByGraph.has(graph)) decisionsByGraph.set(graph, findDecisions(graph));
  return decisionsByGraph.get(graph)!;
}

export function hasDecisions(graph: Graph): boolean {
  return graph.scopes.some(({ guards }) => guards.length > 0) || hasWrites(graph);
}

export function hasWrites({ nodes }: Graph): boolean {
  return nodes.some(isWrite);
}

function isWrite(node: GraphNode): boolean {
  return node.kind === "call" && node.write === "operation";
}

/** In the search for decisions, a write counts as an exit from every loop. */
const WRITE_DEPTH = 0;

function findDecisions(graph: Graph): Decisions {
  const fallbacks = new Set<Expression>();
  const testedBodies = new Set<number>();
  if (hasDecisions(graph)) {
    const writes = hasWrites(graph);
    const pruner = new Pruner(graph, (fallback) => Boolean(fallbacks.add(fallback)));
    for (const [id, wanted] of pruner.pruneForDecisions().needed) {
      const node = graph.nodes[id]!;
      const isPart = wanted !== ALL && wanted !== NO_FIELDS && wanted !== LENGTH;
      if (node.kind === "loop" && (isPart || writes)) testedBodies.add(node.body);
    }
  }
  return { fallbacks, testedBodies };
}

class Pruner {
  private readonly requests = new Map<NodeId, Selection[]>();
  private readonly pruned: PrunedGraph;
  private isForDecisions = false;

  /** `isDeciding` is asked about each fallback that is reached. */
  constructor(
    private readonly graph: Graph,
    private readonly isDeciding: (fallback: Expression) => boolean,
  ) {
    const copies = { nodes: [...graph.nodes], scopes: [...graph.scopes] };
    this.pruned = { ...graph, ...copies, needed: new Map(), key: "" };
  }

  pruneFor(selection: Selection): PrunedGraph {
    this.pruneScope(0, selection);
    return this.followRequests();
  }

  /** Starts from the inputs of writes, and from what is tested on the way to a write or an exit. */
  pruneForDecisions(): PrunedGraph {
    this.isForDecisions = true;
    const { nodes, order, scopes } = this.graph;
    const exitDepths: number[] = [];
    for (const id of order) {
      const node = nodes[id]!;
      exitDepths[id] = least(expressionsOf(node).map((it) => this.requestTests(it, exitDepths)));
      if (isWrite(node)) {
        exitDepths[id] = WRITE_DEPTH;
        this.request(id, ALL);
      }
      if (node.kind !== "loop") continue;
      const body = scopes[node.body]!;
      const { guards, depth } = body;
      const writing = rootsOf(body).filter((root) => exitDepths[root] === WRITE_DEPTH);
      const ofGuards = least([...guards, ...writing].map((root) => exitDepths[root]!));
      if (ofGuards < depth) this.request(node.element, NO_FIELDS);
      exitDepths[id] = Math.min(exitDepths[node.element]!, ofGuards < depth ? ofGuards : Infinity);
    }
    return this.followRequests();
  }

  /** Gives the depth of the outermost loop that the expression can leave. */
  private requestTests(expression: Expression, exitDepths: number[]): number {
    if (isLoopControl(expression)) return expression.depth;
    if (expression.kind === "node") return exitDepths[expression.node]!;
    if (this.isErrorOfCall(expression)) return Infinity;
    const children = childrenOf(expression);
    const depths = children.map((child) => this.requestTests(child, exitDepths));
    const lastExit = isLazy(expression) ? depths.findLastIndex(Number.isFinite) : 0;
    const tested = expression.kind === "conditional" ? Math.min(lastExit, 1) : lastExit;
    for (let index = 0; index < tested; index++) {
      this.pruneExpression(children[index]!, this.wantedOfChild(expression, index, NO_FIELDS));
    }
    // Whether a failed write is recovered must not depend on the selection either.
    if (takesFailures(expression) && depths.includes(WRITE_DEPTH)) {
      this.pruneExpression(expression, NO_FIELDS);
    }
    return least(depths);
  }

  /** An `on error` decides nothing, though the input of its call may hold an exit. */
  private isErrorOfCall(expression: Expression): boolean {
    if (expression.kind !== "caught") return false;
    return referencesIn(expression).some((id) => this.graph.nodes[id]!.kind === "call");
  }

  private followRequests(): PrunedGraph {
    const { graph, pruned, requests } = this;
    // In reverse order, every reader of a node has had its say before the node's turn.
    for (const id of graph.order.toReversed()) {
      if (!requests.has(id)) continue;
      const isWhole = graph.nodes[id]!.isWhole && !this.isForDecisions;
      const wanted = isWhole ? ALL : unionOf(requests.get(id)!);
      pruned.needed.set(id, wanted);
      pruned.nodes[id] = this.pruneNode(graph.nodes[id]!, wanted);
    }
    pruned.order = graph.order.filter((id) => pruned.needed.has(id));
    return pruned;
  }

  private request(node: NodeId, wanted: Selection): void {
    if (!this.requests.has(node)) this.requests.set(node, []);
    this.requests.get(node)!.push(wanted);
  }

  private pruneScope(index: number, wanted: Selection): void {
    const scope: PlannedScope = this.graph.scopes[index]!;
    this.request(scope.result, wanted);
    if (this.isForDecisions) return;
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

  private pruneExpression(expression: Expression, wanted: Selection): Expression {
    if (expression.kind === "node") {
      // To test an element at all is to read a row of its list.
      const isRow = this.isForDecisions && this.graph.nodes[expression.node]!.kind === "element";
      this.request(expression.node, isRow ? readAt([0], wanted) : wanted);
      return expression;
    }
    if (expression.kind === "path") {
      const { keys } = expression;
      const inner = this.isWhole(expression) ? ALL : wanted;
      const isCount = this.isForDecisions && keys.at(-1) === "length";
      const read = isCount ? readAt(keys.slice(0, -1), LENGTH) : readAt(keys, inner);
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

  private wantedOfChild(expression: Expression, index: number, wanted: Selection): Selection {
    if (expression.kind === "caught" || expression.kind === "writes") return NO_FIELDS;
    // A selection looks through lists.
    if (expression.kind === "list") return wanted;
    if (!passesOn(expression, index)) return ALL;
    const isLast = index === childrenOf(expression).length - 1;
    return !isLast && this.isWhole(expression) ? ALL : wanted;
  }

  private isWhole(expression: Expression): boolean {
    return takesFailures(expression) && this.isDeciding(expression);
  }
}

function least(depths: number[]): number {
  return depths.reduce((a, b) => Math.min(a, b), Infinity);
}
