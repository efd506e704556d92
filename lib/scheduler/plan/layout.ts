// Decides which nodes get a slot, and folds all the others into the expressions that read them.
import { childrenOf, isLazy, withChildren } from "../../graph/edges.js";
import type * as Model from "../../graph/model.js";
import type { Expression, Graph, NodeId } from "../../graph/model.js";
import { rowFillerFor } from "../rows.js";
import { planBody, type PlannedBody, type Roots } from "./bodies.js";
import { CellTable, type Place, type Placed } from "./cell-table.js";
import { effectsOf, mergeEffects, NO_EFFECTS } from "./effects.js";
import type { Body, Cell, Loop, Referents } from "./model.js";
import { sharedNodes } from "./shared-nodes.js";
import type { TraitsOf } from "./traits.js";

/** Deeper expressions are split into cells, so that no executor has to go deep. */
const MAX_HEIGHT = 24;

export interface LayoutInputs {
  constants: Record<string, Model.Json>;
  toolIndexes: ReadonlyMap<string, number>;
  traitsOfTool: TraitsOf;
}

export function layOut(
  graph: Graph,
  inputs: LayoutInputs,
): { body: Body; cells: Cell[]; referents: Referents } {
  const table = new CellTable(graph);
  const layout = new Layout(graph, inputs, table);
  for (const id of graph.order) layout.addNode(id);
  return { body: layout.bodyOf(0).body, cells: table.cells, referents: table.referents };
}

class Layout {
  /** What stands in place of a reference to each node. */
  private readonly placed = new Map<NodeId, Placed>();
  private readonly shared: Set<NodeId>;

  constructor(
    private readonly graph: Graph,
    private readonly inputs: LayoutInputs,
    private readonly table: CellTable,
  ) {
    this.shared = sharedNodes(graph);
  }

  addNode(id: NodeId): void {
    this.placed.set(id, this.placeNode(id, this.graph.nodes[id]!));
  }

  bodyOf(scope: number): PlannedBody {
    const { table, graph } = this;
    const { depth, guards, forced, forcingWires, detachedWires, result } = graph.scopes[scope]!;
    const place = graph.nodes[result]!;
    const cellAt = (id: NodeId): Placed => table.ensure(this.placed.get(id)!, graph.nodes[id]!);
    const force = ({ value }: Model.Forced): Placed => table.add(this.place(value, place), place);
    const roots: Roots = {
      depth,
      guards: guards.map(cellAt),
      forced: forced.filter((it) => !it.detached).map(force),
      detached: [...forced.filter((it) => it.detached).map(force), ...detachedWires.map(cellAt)],
      forcingWires: forcingWires.map(cellAt),
      row: this.placed.get(result)!,
    };
    return planBody(table, roots, place);
  }

  private placeNode(id: NodeId, node: Model.GraphNode): Placed {
    const { table } = this;
    switch (node.kind) {
      case "value": {
        const value = this.place(node.value, node);
        return this.shared.has(id) && !isTrivial(value.expression) ? table.add(value, node) : value;
      }
      case "call":
        return this.placeCall(node, node.copyOf ?? id);
      case "loop":
        return this.placeLoop(node);
      case "constant":
        return this.placeConstant(this.constantAt(node.name, []), node);
      case "element":
        return table.refer({ kind: "element", depth: this.graph.scopes[node.scope]!.depth });
      default:
        return table.refer({ kind: node.kind });
    }
  }

  private placeCall(node: Model.CallNode, id: NodeId): Placed {
    const { tool, fn, cache, span } = node;
    const input = this.place(node.input, node);
    const waits = input.effects.waits || !this.inputs.traitsOfTool(fn).sync;
    const effects = { ...input.effects, calls: true, waits };
    const origin = { operation: this.graph.operation, node: id };
    const call = { tool, fn, cache, span, origin, toolIndex: this.inputs.toolIndexes.get(fn)! };
    const called = this.table.add({ ...input, effects }, node, { call });
    if (!node.onError) return called;

    const onError: Model.Catch = { kind: "catch", onError: true, operands: [], branches: [] };
    return this.table.add(join(onError, [called, this.place(node.onError, node)]), node);
  }

  private placeLoop(node: Model.LoopNode): Placed {
    const list = this.place((this.graph.nodes[node.element] as Model.ElementNode).list, node);
    const { body, effects: inner } = this.bodyOf(node.body);
    const guards = this.graph.scopes[node.body]!.guards.map((id) => this.placed.get(id)!.effects);
    const ofGuards = mergeEffects(guards);
    const loop: Loop = {
      body,
      isImmediate: !inner.calls && !inner.waits,
      fillRows: rowFillerFor(body),
      mayEscapeEarly: body.mayEscape && !ofGuards.calls && !ofGuards.waits,
      emptyBranch: node.emptyBranch,
      span: node.span,
    };
    const escapes = inner.exitDepth < body.depth;
    const ofBody = {
      ...inner,
      exitDepth: escapes ? inner.exitDepth : Infinity,
      stack: inner.stack + 4,
    };
    const effects = mergeEffects([list.effects, ofBody]);
    return this.table.add({ ...list, effects }, node, { loop });
  }

  /** An object or list is copied once per request. */
  private placeConstant(value: Model.Json | undefined, place: Place): Placed {
    const placed: Placed = { expression: { kind: "literal", value }, effects: NO_EFFECTS };
    return isTrivial(placed.expression) ? placed : this.table.add(placed, { ...place, scope: 0 });
  }

  private constantAt(name: string, keys: Model.Key[]): Model.Json | undefined {
    let value: unknown = this.inputs.constants;
    for (const key of [name, ...keys]) {
      if (typeof value !== "object" || value === null || !Object.hasOwn(value, key))
        return undefined;
      value = (value as Record<Model.Key, unknown>)[key];
    }
    return value as Model.Json;
  }

  private place(expression: Expression, place: Place): Placed {
    if (expression.kind === "node") return this.placed.get(expression.node)!;
    if (expression.kind === "path" && expression.base.kind === "node") {
      // Reading one field of a large constant should not copy the rest.
      const base = this.graph.nodes[expression.base.node]!;
      const value =
        base.kind === "constant" ? this.constantAt(base.name, expression.keys) : undefined;
      if (value !== undefined) return this.placeConstant(value, place);
    }

    const children = childrenOf(expression).map((child) => this.place(child, place));
    // A step runs again only when all that it waits for has settled. An operand that has more
    // to start before then gets a step of its own.
    const waitsTogether =
      !isLazy(expression) && children.filter((it) => it.effects.waits).length > 1;
    const operands = children.map((child) => {
      const { isStaged, height } = child.effects;
      return (waitsTogether && isStaged) || height > MAX_HEIGHT
        ? this.table.add(child, place)
        : child;
    });
    return join(expression, operands);
  }
}

function join(expression: Expression, operands: Placed[]): Placed {
  const children = operands.map((it) => it.expression);
  const effects = operands.map((it) => it.effects);
  return {
    expression: withChildren(expression, children),
    effects: effectsOf(expression, effects),
  };
}

/** Cheaper to repeat than to keep in a slot. */
function isTrivial(expression: Expression): boolean {
  if (expression.kind !== "literal") return expression.kind === "node";
  return typeof expression.value !== "object" || expression.value === null;
}
