// Decides which nodes get a slot, and folds all the others into the expressions that read them.
import { askedNodes, childrenOf, isLazy, outlinedBy, withChildren } from "../../graph/edges.js";
import { callBehind } from "../../graph/lowered.js";
import type { Expression, Graph, NodeId } from "../../graph/model.js";
import type * as Model from "../../graph/model.js";
import type { TraitsOf } from "../../graph/passes/traits.js";
import { shapeOf } from "../expressions/objects.js";
import { EffectBarriers } from "../guards/effect-barriers.js";
import { escapesFrom } from "../guards/exits.js";
import { forcingLoopsOf } from "../guards/forcing-loops.js";
import type { WritingGraph } from "../writes/index.js";
import { behaviorOf, INERT, mergeBehaviors } from "./behavior.js";
import { planBody, type PlannedBody, type PlannedForce, type Roots } from "./bodies.js";
import { CellTable, type Planned, type SourceNode } from "./cell-table.js";
import { ConstantTable } from "./constants.js";
import type { CallSite, Cell, Loop, Plan, Referents, Turn } from "./model.js";
import { Inlining, sharedNodes } from "./slots.js";

/** Deeper expressions are split into cells, so that no executor has to go deep. */
const MAX_HEIGHT = 24;
const FRAMES_PER_LOOP = 8;

export interface LayoutInputs {
  constants: Record<string, Model.Json>;
  toolIndexes: ReadonlyMap<string, number>;
  traitsOfTool: TraitsOf;
}

export function layOut(
  graph: WritingGraph,
  inputs: LayoutInputs,
): Pick<Plan, "body" | "writes"> & { cells: Cell[]; referents: Referents } {
  const table = new CellTable(graph);
  const layout = new Layout(graph, inputs, table);
  for (const id of graph.order) layout.addNode(id);
  const { writes } = graph;
  const { body } = layout.bodyOf(0, writes !== undefined);
  const all = writes?.all === undefined ? undefined : layout.cellOf(writes.all);
  return {
    body,
    writes: writes && { ...writes, all },
    cells: table.cells,
    referents: table.referents,
  };
}

class Layout {
  /** What stands in place of a reference to each node. */
  private readonly planned = new Map<NodeId, Planned>();
  /** By scope. */
  private readonly forcingLoops: NodeId[][][];
  /** By scope. */
  private readonly turns: Cell[][];
  private readonly sites = new Map<NodeId, CallSite>();
  private readonly shared: Set<NodeId>;
  private readonly barriers: EffectBarriers;
  private readonly constants: ConstantTable;
  private readonly inlining = new Inlining();
  /** The loops that have an outline, each with its own cell once that is made. */
  private readonly outlined = new Map<NodeId, Planned | undefined>();

  constructor(
    private readonly graph: Graph,
    private readonly inputs: LayoutInputs,
    private readonly table: CellTable,
  ) {
    this.forcingLoops = graph.scopes.map((scope) => forcingLoopsOf(graph, scope));
    this.turns = graph.scopes.map(() => []);
    this.shared = sharedNodes(graph, this.forcingLoops.flat(2));
    this.barriers = new EffectBarriers(graph);
    this.constants = new ConstantTable(inputs.constants, graph);
    for (const id of graph.order) {
      const loop = outlinedBy(graph.nodes[id]!);
      if (loop !== undefined) this.outlined.set(loop, undefined);
    }
  }

  addNode(id: NodeId): void {
    this.planned.set(id, this.planNode(id, this.graph.nodes[id]!));
  }

  cellOf(id: NodeId): Cell {
    return this.table.cellOf(this.planned.get(id)!);
  }

  bodyOf(index: number, tracksElements: boolean): PlannedBody {
    const { table, graph, barriers } = this;
    const scope = graph.scopes[index]!;
    const { depth, forced, result } = scope;
    const from = graph.nodes[result]!;
    const cellAt = (id: NodeId): Planned => table.ensure(this.planned.get(id)!, graph.nodes[id]!);
    const force = ({ value }: Model.Forced): PlannedForce => this.planForce(value, result);
    this.planAskedNodes(index);
    const roots: Roots = {
      depth,
      guards: scope.guards.map((id) => ({
        ...cellAt(id),
        isHeld: barriers.hasEffects(id),
        escapes: escapesFrom(graph, id, depth),
      })),
      guardWires: (scope.guardWires ?? []).map(cellAt),
      forced: forced.filter((it) => !it.detached && !it.isResponse).map(force),
      responses: forced
        .filter((it) => it.isResponse)
        .map((it) => ({ ...force(it), position: it.position })),
      detached: [
        ...forced.filter((it) => it.detached).map(force),
        ...scope.detachedWires.map(cellAt),
      ],
      forcingWires: scope.forcingWires.map(cellAt),
      forcingLoops: this.forcingLoops[index]!.map((around) => around.map(cellAt)),
      row: this.planned.get(result)!,
      tracksElements,
    };
    return planBody(table, roots, from);
  }

  private planAskedNodes(index: number): void {
    const { graph, planned } = this;
    const scope = graph.scopes[index]!;
    for (const id of askedNodes(scope)) {
      planned.set(id, this.table.ensure(planned.get(id)!, graph.nodes[id]!));
    }
    for (const id of scope.turns ?? []) {
      const cell = this.cellOf(id);
      // A write may ask for a turn while its loop is starting, and that turn may look at the loop.
      cell.deferred ||= childrenOf(cell.expression).length > 0;
      this.turns[index]!.push(cell);
    }
    for (const { call, wire } of scope.undos ?? []) {
      const site = this.sites.get(call);
      const isOneCall =
        callBehind(graph, (graph.nodes[wire] as Model.ValueNode).value) !== undefined;
      if (site) site.undo = { cell: this.cellOf(wire), isOneCall };
    }
  }

  /** A `force` reads its handle only to lend a failure its place. A cell for that would keep the frame alive. */
  private planForce(value: Expression, owner: NodeId): PlannedForce {
    const from = this.graph.nodes[owner]!;
    const isBareRead = value.kind === "path" && value.keys.length === 0 && !value.forgiving;
    const { base, span } = isBareRead ? value : { base: value, span: from.span };
    return { ...this.table.ensure(this.plan(base, owner), from), span };
  }

  private planNode(id: NodeId, node: Model.GraphNode): Planned {
    const { table } = this;
    switch (node.kind) {
      case "value": {
        const loop = outlinedBy(node);
        if (loop !== undefined) return this.planOutline(node, this.outlined.get(loop)!);
        const value = this.plan(node.value, id);
        if (!this.shared.has(id)) return value;
        if (!isTrivial(value.expression)) return table.add(value, node);
        // All the readers of this name now read the cell behind it.
        const behind = table.findCell(value);
        if (behind) this.inlining.withdraw(behind);
        return value;
      }
      case "call":
        return this.planCall(node, id);
      case "loop":
        return this.planLoop(node, id);
      case "constant":
        return this.planConstant(this.constants.at(node.name, []), node);
      case "element": {
        const { depth } = this.graph.scopes[node.scope]!;
        return table.refer({ kind: "element", depth, mayFail: this.mayHaveHoles(node.list) });
      }
      case "index":
        return table.refer({ kind: "index", depth: this.graph.scopes[node.scope]!.depth });
      case "turn": {
        const { scope, index, isEarly } = node;
        const { depth } = this.graph.scopes[scope]!;
        const turn: Turn = { kind: "turn", depth, turns: this.turns[scope]!, index, isEarly };
        // It may wait twice, for its element and then for the turn.
        return table.refer(turn, { ...INERT, waits: true, isStaged: true });
      }
      default:
        return table.refer({ kind: node.kind });
    }
  }

  private planOutline(node: Model.ValueNode, loop: Planned): Planned {
    if (!node.view) return this.table.add(loop, node, { view: "outline" });
    const inner = this.planned.get(node.view.node)!.behavior;
    const { exitDepth, breaks } = loop.behavior;
    const behavior = { ...mergeBehaviors([loop.behavior, inner]), exitDepth, breaks, waits: true };
    const view = { cell: this.cellOf(node.view.node), isTurn: node.view.isTurn };
    return this.table.add({ ...loop, behavior }, node, { view });
  }

  private planCall(node: Model.CallNode, id: NodeId): Planned {
    const { tool, fn, cache, span, write } = node;
    const traits = this.inputs.traitsOfTool(fn);
    const input = this.plan(this.constants.lentTo(traits, node.input), id);
    const waits = input.behavior.waits || !traits.sync;
    const behavior = { ...input.behavior, calls: true, waits };
    const origin = { operation: this.graph.operation, node: id };
    const toolIndex = this.inputs.toolIndexes.get(fn)!;
    const inputKeys = sortedKeysOf(input.expression);
    const effect = { write, undo: undefined, isForced: node.isForced === true && !traits.isPure };
    const call = { tool, fn, cache, span, origin, toolIndex, traits, inputKeys, ...effect };
    this.sites.set(id, call);
    const called = this.table.add({ ...input, behavior }, node, { call });
    const isReadOnce = !this.shared.has(id) && cache === undefined && !node.onError;
    if (isReadOnce && traits.isPure) this.inlining.offerPureCall(this.table.cellOf(called));
    if (!node.onError) return called;

    const onError: Model.Catch = { kind: "catch", onError: true, operands: [], branches: [] };
    return this.table.add(join(onError, [called, this.plan(node.onError, id)]), node);
  }

  private planLoop(node: Model.LoopNode, id: NodeId): Planned {
    const { table, graph, barriers } = this;
    const { forced, forcingWires, detachedWires } = graph.scopes[node.body]!;
    const hasOutline = this.outlined.has(id);
    const isHeld = barriers.areHeldIn(id, node.body);
    const forces = forced.length + forcingWires.length + detachedWires.length > 0;
    const tracksElements = isHeld || forces || hasOutline;

    const list = this.plan((graph.nodes[node.element] as Model.ElementNode).list, id);
    const { body, behavior: inner } = this.bodyOf(node.body, tracksElements);
    // A `continue 2` that needs no call is looked for in all elements before any makes one.
    const isImmediate = !inner.waits && !tracksElements && !(inner.calls && body.mayEscape);
    if (isImmediate && inner.calls) this.inlining.inlineCallsAmong(table.cellsOf(node.body));
    const loop: Loop = {
      body,
      isImmediate,
      fillRows: undefined,
      hasOutline,
      tracksElements,
      neededByGuards: barriers.neededOf(id),
      emptyBranch: node.emptyBranch,
      span: node.span,
    };
    const escapes = inner.exitDepth < body.depth;
    const ofBody = {
      ...inner,
      waits: inner.waits || isHeld,
      exitDepth: escapes ? inner.exitDepth : Infinity,
      breaks: escapes && inner.breaks,
      stack: inner.stack + FRAMES_PER_LOOP,
    };
    const cell = table.add({ ...list, behavior: mergeBehaviors([list.behavior, ofBody]) }, node, {
      loop,
    });
    if (!this.shared.has(id)) {
      this.inlining.offerLoop(table.cellOf(cell), mergeBehaviors([list.behavior, inner]));
    }
    if (!hasOutline) return cell;
    this.outlined.set(id, cell);
    return table.add(cell, node, { view: "rows" });
  }

  /** What a caller or a tool gives is whole or fails whole, and the executors then skip a test. */
  private mayHaveHoles(list: Expression): boolean {
    if (list.kind === "path") return this.mayHaveHoles(list.base);
    const node = list.kind === "node" ? this.graph.nodes[list.node]! : undefined;
    if (node?.kind === "element") return this.mayHaveHoles(node.list);
    if (node?.kind === "call") return node.onError !== undefined;
    return node === undefined || !["input", "context", "constant"].includes(node.kind);
  }

  /** An object or list is copied once per request. */
  private planConstant(value: Model.Json | undefined, from: SourceNode): Planned {
    const planned: Planned = { expression: { kind: "literal", value }, behavior: INERT };
    return isTrivial(planned.expression) ? planned : this.table.add(planned, { ...from, scope: 0 });
  }

  /** `owner` is the node that the expression belongs to. */
  private plan(expression: Expression, owner: NodeId): Planned {
    const from = this.graph.nodes[owner]!;
    if (expression.kind === "node") {
      const read = this.planned.get(expression.node)!;
      return this.barriers.holdsRead(owner, expression.node) ? this.held(read) : read;
    }
    if (expression.kind === "path" && expression.base.kind === "node") {
      // Reading one field of a large constant should not copy the rest.
      const base = this.graph.nodes[expression.base.node]!;
      const value =
        base.kind === "constant" ? this.constants.at(base.name, expression.keys) : undefined;
      if (value !== undefined) return this.planConstant(value, from);
    }

    const children = childrenOf(expression).map((child) => this.plan(child, owner));
    // A step runs again only when all that it waits for has settled. An operand that has more
    // to start before then gets a step of its own.
    const waitsTogether =
      !isLazy(expression) && children.filter((it) => it.behavior.waits).length > 1;
    const operands = children.map((child) => {
      const { isStaged, height } = child.behavior;
      return (waitsTogether && isStaged) || height > MAX_HEIGHT
        ? this.table.add(child, from)
        : child;
    });
    const joined = join(expression, operands);
    return expression.kind === "panic" && this.barriers.holdsPanicIn(owner)
      ? this.held(joined)
      : joined;
  }

  /** As if written `barrier ?? effect`, where `barrier` gives nothing once the element may have effects. */
  private held(effect: Planned): Planned {
    const barrier = this.table.refer({ kind: "barrier" }, { ...INERT, waits: true });
    return join({ kind: "gate", operators: ["??"], operands: [], branches: [] }, [barrier, effect]);
  }
}

function join(expression: Expression, operands: Planned[]): Planned {
  const children = operands.map((it) => it.expression);
  const behavior = operands.map((it) => it.behavior);
  return {
    expression: withChildren(expression, children),
    behavior: behaviorOf(expression, behavior),
  };
}

function sortedKeysOf(input: Expression): string[] | undefined {
  const shape = input.kind === "object" ? shapeOf(input.parts) : undefined;
  return shape && [...shape.keys()].sort();
}

/** Cheaper to repeat than to keep in a slot. */
function isTrivial(expression: Expression): boolean {
  if (expression.kind !== "literal") return expression.kind === "node";
  return typeof expression.value !== "object" || expression.value === null;
}
