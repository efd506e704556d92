// The structure of a graph: what is inside an expression, and which nodes a node reads.
import type { Span } from "../base/source.js";
import type {
  Expression,
  Gate,
  Graph,
  GraphNode,
  Literal,
  LoopControl,
  LoopNode,
  NodeId,
  Reference,
  Scope,
  Undo,
  ValueNode,
} from "./model.js";

export const UNDEFINED: Literal = { kind: "literal" };

export function reference(node: NodeId): Reference {
  return { kind: "node", node };
}

/** A `??` that nobody wrote, and that so has no branches. */
export function orElse(value: Expression, fallback: Expression): Gate {
  return { kind: "gate", operators: ["??"], operands: [value, fallback], branches: [] };
}

/** The expressions directly inside this one, in written order. */
export function childrenOf(expression: Expression): Expression[] {
  switch (expression.kind) {
    case "literal":
    case "node":
    case "continue":
    case "break":
      return [];
    case "path":
      return [expression.base];
    case "object":
      return expression.parts.map((part) => part.value);
    case "list":
      return expression.items;
    case "template":
      return expression.placeholders.map((placeholder) => placeholder.value);
    case "unary":
      return [expression.operand];
    case "throw":
    case "panic":
      return [expression.message];
    default:
      return expression.operands;
  }
}

/** A copy of the expression with other children, given in the order of `childrenOf`. */
export function withChildren(expression: Expression, children: Expression[]): Expression {
  const refill = <T extends { value: Expression }>(holders: T[]): T[] =>
    holders.map((holder, index) => ({ ...holder, value: children[index]! }));

  switch (expression.kind) {
    case "literal":
    case "node":
    case "continue":
    case "break":
      return expression;
    case "path":
      return { ...expression, base: children[0]! };
    case "object":
      return { ...expression, parts: refill(expression.parts) };
    case "list":
      return { ...expression, items: children };
    case "template":
      return { ...expression, placeholders: refill(expression.placeholders) };
    case "unary":
      return { ...expression, operand: children[0]! };
    case "throw":
    case "panic":
      return { ...expression, message: children[0]! };
    default:
      return { ...expression, operands: children };
  }
}

export function mapChildren(
  expression: Expression,
  change: (child: Expression, index: number) => Expression,
): Expression {
  return withChildren(expression, childrenOf(expression).map(change));
}

export function isLoopControl(expression: Expression): expression is LoopControl {
  return expression.kind === "continue" || expression.kind === "break";
}

/** Whether only the first child is always evaluated, and each later one on some condition. */
export function isLazy({ kind }: Expression): boolean {
  return ["logical", "conditional", "gate", "catch", "first"].includes(kind);
}

/** Whether the child at this index can become the expression's own value. */
export function passesOn({ kind }: Expression, index: number): boolean {
  if (kind === "conditional") return index > 0;
  return kind === "gate" || kind === "catch" || kind === "first";
}

/** The children that can become the expression's own value. */
export function choicesOf(expression: Expression): Expression[] {
  return childrenOf(expression).filter((_, index) => passesOn(expression, index));
}

/** Whether it can give a value although an operand has failed. */
export function takesFailures(expression: Expression): boolean {
  if (expression.kind === "path") return expression.forgiving === true;
  return expression.kind === "catch" || expression.kind === "first";
}

export function contains(expression: Expression, test: (inner: Expression) => boolean): boolean {
  return test(expression) || childrenOf(expression).some((child) => contains(child, test));
}

/** Every reference to a node, repeats included. */
export function referencesIn(expression: Expression, found: NodeId[] = []): NodeId[] {
  if (expression.kind === "node") found.push(expression.node);
  for (const child of childrenOf(expression)) referencesIn(child, found);
  return found;
}

export function spansIn(expression: Expression): Span[] {
  const inner = childrenOf(expression).flatMap(spansIn);
  return "span" in expression ? [expression.span, ...inner] : inner;
}

export function expressionsOf(node: GraphNode): Expression[] {
  switch (node.kind) {
    case "value":
      return [node.value];
    case "call":
      return node.onError ? [node.input, node.onError] : [node.input];
    case "element":
      return [node.list];
    default:
      return [];
  }
}

export function mapExpressions(
  node: GraphNode,
  change: (expression: Expression) => Expression,
): GraphNode {
  switch (node.kind) {
    case "value":
      return { ...node, value: change(node.value) };
    case "call":
      return { ...node, input: change(node.input), onError: node.onError && change(node.onError) };
    case "element":
      return { ...node, list: change(node.list) };
    default:
      return node;
  }
}

/** The wires of a scope that run even if their fields are not requested. */
export function alwaysRunWires(scope: Scope): NodeId[] {
  const { guards, guardWires = [], forcingWires, detachedWires } = scope;
  return [...guards, ...guardWires, ...forcingWires, ...detachedWires];
}

export function undosOf({ scopes }: Graph): Undo[] {
  return scopes.flatMap(({ undos = [] }) => undos);
}

/** The nodes that a frame is asked for by the run, or from outside its loop. */
export function askedNodes({ undos = [], turns = [], viewed = [] }: Scope): NodeId[] {
  return [...undos.map(({ wire }) => wire), ...turns, ...viewed];
}

/** The nodes that a frame of the scope evaluates by itself. */
export function rootsOf(scope: Scope): NodeId[] {
  const forced = scope.forced.flatMap(({ value }) => referencesIn(value));
  return [...alwaysRunWires(scope), ...forced, scope.result];
}

export function dependenciesOf(graph: Pick<Graph, "scopes">, node: GraphNode): NodeId[] {
  if (node.kind !== "loop") return expressionsOf(node).flatMap((it) => referencesIn(it));
  const body = graph.scopes[node.body]!;
  return [node.element, ...rootsOf(body), ...askedNodes(body)];
}

/** The loop that a node is an outline or a view of. */
export function outlinedBy(node: GraphNode): NodeId | undefined {
  return node.kind === "value" && node.role === "outline"
    ? (node.value as Reference).node
    : undefined;
}

/** The nodes that demanding this one may demand. Of a loop, an outline needs only the list and the guards. */
export function demandedBy(graph: Pick<Graph, "nodes" | "scopes">, node: GraphNode): NodeId[] {
  const { nodes, scopes } = graph;
  if (node.kind === "turn") return [scopes[node.scope]!.turns![node.index]!];
  if (node.kind === "loop") return [node.element, ...rootsOf(scopes[node.body]!)];
  const outlined = outlinedBy(node);
  if (outlined === undefined) {
    // By the time that an element is read, its list has been.
    return dependenciesOf(graph, node).filter((id) => nodes[id]!.kind !== "element");
  }
  const { element, body } = nodes[outlined] as LoopNode;
  const { view } = node as ValueNode;
  return [element, ...scopes[body]!.guards, ...(view ? [view.node] : [])];
}

/** The expressions of these nodes at any depth, each once. */
export function expressionsWithin(nodes: GraphNode[]): Set<Expression> {
  const found = new Set(nodes.flatMap(expressionsOf));
  for (const expression of found) {
    for (const child of childrenOf(expression)) found.add(child);
  }
  return found;
}
