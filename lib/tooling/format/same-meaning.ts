import type { File, With } from "../../parser/syntax.js";
import { childrenOf, walk, type SyntaxNode } from "../../parser/walk.js";

/** Whether two syntax trees have the same nodes and comments, wherever in the text they stand. */
export function haveSameMeaning(a: File, b: File): boolean {
  return fingerprint(a) === fingerprint(b);
}

/** Node by node, since `JSON.stringify` of a whole deep tree would overflow the stack. */
function fingerprint({ version, blocks, comments }: File): string {
  const remarks = comments.map(({ text }) => text.trimEnd());
  const nodes = blocks.flatMap((block) => [...walk(block)]).map(describeNode);
  return JSON.stringify([version?.text, nodes, remarks]);
}

function describeNode(node: SyntaxNode): string {
  const children = new Set<unknown>(childrenOf(node));
  return JSON.stringify(node, function (this: unknown, key, value: unknown): unknown {
    if (children.has(value)) return "child";
    return inKeyOrder(withoutLayout(this as Partial<With>, key, value));
  });
}

/** A tree that was built may list a node's fields in another order than the parser does. */
function inKeyOrder(value: unknown): unknown {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

function withoutLayout(holder: Partial<With>, key: string, value: unknown): unknown {
  if (key === "span") return undefined;
  // Written out, because the user's JSON may have a key named "span" too.
  if (key === "value" && (holder.kind as string) === "literal") return JSON.stringify(value);
  if (key === "name" && holder.builtIn && holder.as) {
    return { ...holder.name, text: holder.builtIn };
  }
  return value;
}
