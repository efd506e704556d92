import { childrenOf, referencesIn } from "../edges.js";
import type { Expression, Graph, NodeId, Template } from "../model.js";

export const URL_KINDS = ["urlInputs", "baseUrlInputs"] as const;
export type UrlKind = (typeof URL_KINDS)[number];

/** Which placeholders of a URL hold text that the operator chose, and not a client. */
export class Trust {
  /** The nodes that read nothing but constants. */
  private readonly constant = new Set<NodeId>();
  /** Those that may also read `context.env`, and those that stand for `context`. */
  private readonly configured = new Set<NodeId>();
  private readonly contexts = new Set<NodeId>();

  constructor({ nodes, order }: Graph) {
    for (const id of order) {
      const node = nodes[id]!;
      const value = node.kind === "value" ? node.value : undefined;
      if (node.kind === "constant" || (value && this.isConstant(value))) this.constant.add(id);
      if (node.kind === "constant" || (value && this.isConfigured(value))) this.configured.add(id);
      if (node.kind === "context" || (value && this.isContext(value))) this.contexts.add(id);
    }
  }

  mustEncode(template: Template, index: number, kind: UrlKind): boolean {
    const { value, reserved } = template.placeholders[index]!;
    if (kind === "urlInputs") return !this.isConstant(value);
    return !reserved && !opens(template, index) && !this.isConfigured(value);
  }

  isConstant(expression: Expression): boolean {
    return referencesIn(expression).every((id) => this.constant.has(id));
  }

  private isConfigured(expression: Expression): boolean {
    if (expression.kind === "node") return this.configured.has(expression.node);
    const readsEnv =
      expression.kind === "path" && expression.keys[0] === "env" && this.isContext(expression.base);
    if (readsEnv) return true;
    // Whoever picks among the operator's texts adds none of their own.
    const sources = childrenOf(expression).slice(expression.kind === "conditional" ? 1 : 0);
    return (expression.kind === "lookup" ? sources.slice(0, 1) : sources).every((it) =>
      this.isConfigured(it),
    );
  }

  private isContext(expression: Expression): boolean {
    return expression.kind === "node" && this.contexts.has(expression.node);
  }
}

/** Whether the placeholder is the start of its template, and so of the URL. */
export function opens({ texts }: Template, index: number): boolean {
  return index === 0 && texts[0] === "";
}
