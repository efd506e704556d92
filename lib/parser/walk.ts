import type { Block, Expression, Statement } from "./syntax.js";

export type SyntaxNode = Block | Statement | Expression;

/** The nodes directly inside this one, in written order. */
export function childrenOf(node: SyntaxNode): SyntaxNode[] {
  switch (node.kind) {
    case "bridge":
    case "tool":
    case "define":
      return node.body?.statements ?? [];
    case "const":
    case "spread":
    case "alias":
    case "onError":
      return [node.value];
    case "wire":
      return [node.target, node.value];
    case "scope":
      return [node.target, ...node.body.statements];
    case "force":
      return [node.handle];
    case "undo":
      return [node.handle, node.value];
    case "template":
      return node.placeholders.map(({ value }) => value);
    case "object":
      return node.entries.map(([, value]) => value);
    case "list":
      return node.items;
    case "pipe":
      return [node.handle, node.source];
    case "call":
      return [node.handle, ...(node.source ? [node.source] : []), ...node.wires];
    case "access":
      return [
        node.base,
        ...node.steps.flatMap((step) => (step.kind === "computed" ? step.key : [])),
      ];
    case "loop":
      return [node.source, ...node.body.statements];
    case "parenthesized":
      return [node.inner];
    case "unary":
      return [node.operand];
    case "chain":
      return node.operands;
    case "conditional":
      return [node.test, node.whenTrue, node.whenFalse];
    case "throw":
    case "panic":
      return [node.message];
    default:
      return [];
  }
}

/** A node and everything in it, in written order. */
export function* walk(root: SyntaxNode): Generator<SyntaxNode> {
  const stack = [root];
  for (let node = stack.pop(); node; node = stack.pop()) {
    yield node;
    for (const child of childrenOf(node).toReversed()) stack.push(child);
  }
}
