// What the rules for writes mean for a graph as it is written. The scheduler rewrites the graph to
// the same effect, which leaves nothing that a message or a picture could name.
import {
  childrenOf,
  demandedBy,
  dependenciesOf,
  expressionsOf,
  isLazy,
  reference,
  referencesIn,
  rootsOf,
} from "../edges.js";
import type { Expression, Graph, NodeId, Position } from "../model.js";
import { comparePositions } from "../order.js";
import { neededWithoutUndos } from "./find-writes.js";

/** A forced handle, by its place in the `forced` of its scope. */
interface Turn {
  scope: number;
  index: number;
  /** `[2, 1]` is the first turn in each element of the loop that has the second. A check has none. */
  number: number[] | undefined;
}

interface Step {
  position: Position;
  turns: Turn[];
}

/** The checks, then the forced handles that are or need a write, in the order in which they run. */
export function orderOfForced(graph: Graph, writes: Iterable<NodeId>): Turn[] {
  const writing = leadingTo(graph, writes);
  const needed = neededWithoutUndos(graph);
  const loopSteps = graph.scopes.map((): Step[] => []);

  function turnsIn(scope: number): Turn[] {
    const steps = [...loopSteps[scope]!];
    for (const [index, forced] of graph.scopes[scope]!.forced.entries()) {
      if (forced.isResponse) continue;
      const { value, detached, position } = forced;
      const needsWrite = referencesIn(value).some((id) => writing.has(id));
      if (!needsWrite && detached) continue;
      steps.push({ position, turns: [{ scope, index, number: needsWrite ? [] : undefined }] });
    }
    return numbered(steps);
  }

  // A loop comes after those inside it.
  for (const id of graph.order) {
    const node = graph.nodes[id]!;
    if (node.kind !== "loop" || !needed.has(id)) continue;
    loopSteps[node.scope]!.push({ position: node.position, turns: turnsIn(node.body) });
  }
  return turnsIn(0);
}

function numbered(steps: Step[]): Turn[] {
  const isCheck = ({ number }: Turn): boolean => number === undefined;
  const checks = steps.flatMap(({ turns }) => turns.filter(isCheck));
  const others = steps
    .filter(({ turns }) => !turns.every(isCheck))
    .sort((a, b) => comparePositions(a.position, b.position))
    .flatMap(({ turns }, at) => {
      const writing = turns.filter((turn) => !isCheck(turn));
      return writing.map((turn) => ({ ...turn, number: [at + 1, ...turn.number!] }));
    });
  return [...checks, ...others];
}

/** The writes, and the nodes that may demand one. */
function leadingTo(graph: Graph, writes: Iterable<NodeId>): Set<NodeId> {
  const found = new Set(writes);
  for (const id of graph.order) {
    if (demandedBy(graph, graph.nodes[id]!).some((it) => found.has(it))) found.add(id);
  }
  return found;
}

/** The nodes that an expression may need, as long as nothing is undone. */
export function nodesBehind(graph: Graph, value: Expression): Set<NodeId> {
  const found = new Set(referencesIn(value));
  for (const id of found) {
    const node = graph.nodes[id]!;
    const next =
      node.kind === "loop"
        ? [node.element, ...rootsOf(graph.scopes[node.body]!)]
        : dependenciesOf(graph, node);
    for (const it of next) found.add(it);
  }
  return found;
}

/** For pruning only: no selection drops these writes from it, or what decides on them. */
export function keepingWrites(graph: Graph, writes: Iterable<NodeId>): Graph {
  const needed = neededWithoutUndos(graph);
  const made = new Set([...writes].filter((id) => needed.has(id)));
  const writing = leadingTo(graph, made);
  const scopes = graph.scopes.map((scope) => {
    return { ...scope, forced: [...scope.forced], forcingWires: [...scope.forcingWires] };
  });

  for (const id of writing) {
    if (!needed.has(id)) continue;
    const node = graph.nodes[id]!;
    const scope = scopes[node.scope]!;
    if (node.kind === "loop") scope.forcingWires.push(id);
    const kept = expressionsOf(node).flatMap((value) => testsBefore(value, writing));
    if (made.has(id)) kept.push(reference(id));
    for (const value of kept) scope.forced.push({ value, detached: false, position: [] });
  }
  return { ...graph, scopes };
}

/** The operands that decide whether an expression comes to one of these nodes. */
function testsBefore(expression: Expression, nodes: ReadonlySet<NodeId>): Expression[] {
  const children = childrenOf(expression);
  const inner = children.flatMap((child) => testsBefore(child, nodes));
  if (!isLazy(expression)) return inner;
  const last = children.findLastIndex((child) => referencesIn(child).some((id) => nodes.has(id)));
  const count = expression.kind === "conditional" ? Math.min(last, 1) : last;
  return [...children.slice(0, Math.max(count, 0)), ...inner];
}
