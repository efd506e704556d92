import {
  childrenOf,
  expressionsOf,
  isLazy,
  isLoopControl,
  referencesIn,
  rootsOf,
  takesFailures,
} from "../edges.js";
import type { Expression, Graph, GraphNode, Key } from "../model.js";
import { ALL, NO_FIELDS, readAt, unionOf, type Selection } from "../selection.js";
import { Pruner, type PrunedGraph } from "./pruner.js";

/** What a graph's guards and writes rest on. */
interface Decisions {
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
    const pruner = new DecisionPruner(graph, (fallback) => Boolean(fallbacks.add(fallback)));
    for (const [id, wanted] of pruner.pruneForDecisions().needed) {
      const node = graph.nodes[id]!;
      const isPart = wanted !== ALL && wanted !== NO_FIELDS && wanted !== LENGTH;
      if (node.kind === "loop" && (isPart || writes)) testedBodies.add(node.body);
    }
  }
  return { fallbacks, testedBodies };
}

/** Starts from the inputs of writes, and from what is tested on the way to a write or an exit. */
class DecisionPruner extends Pruner {
  pruneForDecisions(): PrunedGraph {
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

  // What runs whatever is selected is not thereby tested, so these two leave it out.
  protected override pruneScope(index: number, wanted: Selection): void {
    this.request(this.graph.scopes[index]!.result, wanted);
  }

  protected override wantedOfNode(_node: GraphNode, requests: Selection[]): Selection {
    return unionOf(requests);
  }

  /** To test an element at all is to read a row of its list. */
  protected override pruneExpression(expression: Expression, wanted: Selection): Expression {
    const isRow =
      expression.kind === "node" && this.graph.nodes[expression.node]!.kind === "element";
    return super.pruneExpression(expression, isRow ? readAt([0], wanted) : wanted);
  }

  protected override wantedOfBase(keys: Key[], wanted: Selection): Selection {
    return keys.at(-1) === "length" ? readAt(keys.slice(0, -1), LENGTH) : readAt(keys, wanted);
  }
}

function least(depths: number[]): number {
  return depths.reduce((a, b) => Math.min(a, b), Infinity);
}
