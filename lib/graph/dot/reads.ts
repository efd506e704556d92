// What an expression reads, once wires that only hand a value on are looked through.
import { childrenOf, expressionsOf, isLazy, mapChildren, reference } from "../edges.js";
import { isPipeScope, isProjected, recoveryIn } from "../lowered.js";
import type { Expression, Graph, Key, NodeId, ValueNode } from "../model.js";

export interface Read {
  node: NodeId;
  keys: Key[];
  /** Why it may not happen. */
  condition?: string;
}

/** What stands in for arguments that are a plain path or a constant, and for nodes that nobody wrote. */
export type PassThroughs = ReadonlyMap<NodeId, Expression>;

/** The entries of literals, the keys of computed steps, and the operands whose `error` is read. */
export function findPieces({ nodes, groups }: Graph): Set<NodeId> {
  const pieces = new Set<NodeId>();
  const visit = (expression: Expression, group: number | undefined): void => {
    for (const [index, child] of childrenOf(expression).entries()) {
      if (child.kind !== "node") {
        visit(child, group);
        continue;
      }
      const node = nodes[child.node]!;
      if (node.kind !== "value" || node.role !== "argument") continue;
      // A define's input is an object of arguments too, but they are written outside it.
      const isEntry = expression.kind === "object" && node.group === group;
      const isKey = expression.kind === "lookup" && index === 1;
      if (isEntry || isKey || expression.kind === "caught") pieces.add(child.node);
    }
  };

  for (const node of nodes) {
    if (node.kind === "call") continue;
    // The list of a loop is written outside it.
    const isListed = node.kind === "element" && node.group !== undefined;
    const group = isListed ? groups[node.group!]!.parent : node.group;
    for (const expression of expressionsOf(node)) visit(expression, group);
  }
  return pieces;
}

/** Going in order, each finds those before it already folded, so a chain costs no stack. */
export function findPassThroughs(
  graph: Graph,
  credentials: ReadonlySet<NodeId>,
  pieces: ReadonlySet<NodeId>,
): PassThroughs {
  const found = new Map<NodeId, Expression>();
  for (const id of graph.order) {
    const node = graph.nodes[id]!;
    if (node.kind === "loop" && isPipeScope(graph, node)) {
      const result = graph.nodes[graph.scopes[node.body]!.result] as ValueNode;
      found.set(id, { kind: "list", items: [result.value] });
    }
    if (node.kind === "element" && isProjected(graph, node)) {
      // A lookup with no key stands for the `[]`.
      const operands = [fold(node.list, found)];
      found.set(id, { kind: "lookup", operands, lenient: false, span: node.span });
    }
    if (node.kind === "loop" && isProjected(graph, graph.nodes[node.element]!)) {
      const { value } = graph.nodes[graph.scopes[node.body]!.result] as ValueNode;
      found.set(id, fold(value.kind === "gate" ? value.operands[0]! : value, found));
    }
    if (node.kind !== "value" || node.role !== "argument") continue;
    const recovery = recoveryIn(node);
    const value = recovery ? reference(recovery.call) : fold(node.value, found);
    const base = value.kind === "path" ? value.base : value;
    // A credential keeps a box of its own, or its readers would show it.
    const isPlain = base.kind === "node" || (base.kind === "literal" && !credentials.has(id));
    if (isPlain || pieces.has(id)) found.set(id, value);
  }
  return found;
}

export function fold(expression: Expression, passThroughs: PassThroughs): Expression {
  // What failed is drawn where it stands, on the left of the `catch`.
  if (expression.kind === "caught") return { ...expression, operands: [] };
  if (expression.kind === "node") return passThroughs.get(expression.node) ?? expression;
  if (expression.kind === "path" && expression.base.kind === "node") {
    const pipeLoop = passThroughs.get(expression.base.node);
    if (pipeLoop?.kind === "list") {
      const keys = expression.keys.slice(1);
      return fold({ ...expression, base: pipeLoop.items[0]!, keys }, passThroughs);
    }
  }
  const folded = mapChildren(expression, (child) => fold(child, passThroughs));
  if (folded.kind !== "path" || folded.base.kind !== "path") return folded;
  const { base } = folded;
  return { ...folded, ...base, keys: [...base.keys, ...folded.keys] };
}

export function readsIn(expression: Expression, condition?: string): Read[] {
  if (expression.kind === "node") return [{ node: expression.node, keys: [], condition }];
  if (expression.kind === "path" && expression.base.kind === "node") {
    return [{ node: expression.base.node, keys: expression.keys, condition }];
  }
  return childrenOf(expression).flatMap((child, index) => {
    return readsIn(child, conditionOf(expression, index) ?? condition);
  });
}

function conditionOf(expression: Expression, index: number): string | undefined {
  // Which of several wires goes first depends on the tools' costs, which a document does not know.
  if (expression.kind === "first") return "by cost";
  if (index === 0 || !isLazy(expression)) return undefined;
  if (expression.kind === "gate") return expression.operators[index - 1];
  if (expression.kind === "logical") return expression.operator;
  if (expression.kind === "conditional") return index === 1 ? "then" : "else";
  return expression.kind;
}
