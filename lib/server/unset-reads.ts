// Finds where a bridge reads `context.env.X`, needs it, and will not get it.
import type { Span } from "../base/source.js";
import type { Fields } from "../base/values.js";
import { childrenOf, dependenciesOf, expressionsOf, passesOn, rootsOf } from "../graph/edges.js";
import type { Expression, Graph, Key, NodeId } from "../graph/model.js";

export interface UnsetRead {
  name: string;
  node: NodeId;
  span: Span;
}

/** A read that has a fallback, or that is only tested, is not among them. */
export function findUnsetReads(graph: Graph, env: Readonly<Fields>): UnsetRead[] {
  return new Search(graph, env).run();
}

class Search {
  private readonly found: UnsetRead[] = [];
  /** The nodes that hold the context or a part of it, such as an alias, with the keys to it. */
  private readonly contextKeys = new Map<NodeId, Key[]>();
  /** The nodes that are read, and whether every reader can do without a value. */
  private readonly isOptional = new Map<NodeId, boolean>();

  constructor(
    private readonly graph: Graph,
    private readonly env: Readonly<Fields>,
  ) {}

  run(): UnsetRead[] {
    const { nodes, order, scopes } = this.graph;
    for (const id of order) {
      const node = nodes[id]!;
      if (node.kind === "context") this.contextKeys.set(id, []);
      const keys = node.kind === "value" && this.keysOf(node.value);
      if (keys) this.contextKeys.set(id, keys);
    }

    for (const id of rootsOf(scopes[0]!)) this.reach(id, false);
    for (const id of order.toReversed()) {
      const node = nodes[id]!;
      const isOptional = this.isOptional.get(id);
      if (isOptional === undefined) continue;
      if (node.kind === "loop") {
        for (const inner of dependenciesOf(this.graph, node)) this.reach(inner, false);
      }
      for (const it of expressionsOf(node)) this.visit(it, id, isOptional && node.kind === "value");
    }
    return this.found.reverse();
  }

  private reach(id: NodeId, isOptional: boolean): void {
    this.isOptional.set(id, isOptional && this.isOptional.get(id) !== false);
  }

  private visit(expression: Expression, node: NodeId, isOptional: boolean): void {
    if (expression.kind === "node") return this.reach(expression.node, isOptional);
    const name = this.variableOf(expression);
    if (expression.kind === "path" && name !== undefined) {
      if (!isOptional && !this.isSet(name)) this.found.push({ name, node, span: expression.span });
      return;
    }
    childrenOf(expression).forEach((child, index) => {
      if (this.isSkipped(expression, index)) return;
      const inherits = isOptional && passesOn(expression, index);
      this.visit(child, node, inherits || mayLackValue(expression, index));
    });
  }

  /** Whether the variables rule out that this child is evaluated. */
  private isSkipped(expression: Expression, index: number): boolean {
    if (expression.kind === "gate") {
      return expression.operands.slice(0, index).some((it) => this.isSet(this.variableOf(it)));
    }
    if (expression.kind !== "conditional" || index !== 1) return false;
    const tested = this.variableOf(expression.operands[0]!);
    return tested !== undefined && !this.isSet(tested);
  }

  private isSet(name: string | undefined): boolean {
    return name !== undefined && Object.hasOwn(this.env, name);
  }

  private variableOf(expression: Expression): string | undefined {
    const [field, name] = this.keysOf(expression) ?? [];
    return field === "env" && typeof name === "string" ? name : undefined;
  }

  private keysOf(expression: Expression): Key[] | undefined {
    if (expression.kind === "node") return this.contextKeys.get(expression.node);
    if (expression.kind !== "path") return undefined;
    return this.keysOf(expression.base)?.concat(expression.keys);
  }
}

/** Whether the author has provided for this child having no value. A `throw` provides none. */
function mayLackValue(expression: Expression, index: number): boolean {
  switch (expression.kind) {
    case "gate":
    case "first":
      return expression.operands.slice(index + 1).some((it) => !isRaise(it));
    case "conditional":
      return index === 0 && !expression.operands.some(isRaise);
    case "operation":
      return expression.operators.every((it) => it === "==" || it === "!=");
    case "unary":
      return expression.operator === "not";
    default:
      return expression.kind === "logical";
  }
}

function isRaise({ kind }: Expression): boolean {
  return kind === "throw" || kind === "panic";
}
