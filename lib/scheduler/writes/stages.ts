// A stage says which turn a write waits for. A node gets its stage from the first that needs it, so
// nothing that a turn needs waits for that turn or a later one, and there can be no deadlock.
import {
  childrenOf,
  isLazy,
  mapChildren,
  mapExpressions,
  orElse,
  outlinedBy,
  reference,
} from "../../graph/edges.js";
import type {
  CallNode,
  Expression,
  NodeId,
  ObjectExpression,
  Part,
  Reference,
} from "../../graph/model.js";
import type { Draft } from "./draft.js";

/** A guard decides before anything is forced, so its writes wait only for the checks. */
export const GUARD_STAGE = -1;

/** The stages of one scope, for the nodes in it and in its loops that lead to a write. */
export class Stages {
  private readonly ofNodes = new Map<NodeId, number>();
  /** By the index in the scope's `forced`. */
  private readonly ofForced = new Map<number, number>();
  /** The nodes that are sure to be demanded in their stage. */
  private readonly sure = new Set<NodeId>();
  private readonly turnNodes = new Map<number, Reference>();

  constructor(
    private readonly draft: Draft,
    private readonly scope: number,
    private readonly contains: (scope: number) => boolean,
  ) {}

  /** Gives the stage to all that these nodes need, unless it has an earlier one. */
  assign(roots: NodeId[], stage: number): void {
    const { draft, ofNodes } = this;
    const isNew = (id: NodeId): boolean =>
      !ofNodes.has(id) && this.contains(draft.nodes[id]!.scope);
    this.assignEach(draft.writingFrom(roots, isNew), stage);
  }

  assignEach(ids: NodeId[], stage: number): void {
    for (const id of ids) if (!this.ofNodes.has(id)) this.ofNodes.set(id, stage);
  }

  /** `forced` is given for a handle, and not for a loop. */
  assignForced(node: NodeId, forced: number | undefined, stage: number): void {
    const isNew = (id: NodeId): boolean => !this.ofNodes.has(id);
    for (const id of surelyDemanded(this.draft, [node], isNew)) this.sure.add(id);
    this.assign([node], stage);
    if (forced !== undefined) this.ofForced.set(forced, stage);
  }

  addWaits(forcedAnyway: ReadonlySet<NodeId>): void {
    const { nodes, scopes } = this.draft;
    for (const [id, stage] of this.ofNodes) {
      if (outlinedBy(nodes[id]!) !== undefined) continue;
      const node = mapExpressions(nodes[id]!, (it) => this.withWaits(it, stage, forcedAnyway));
      nodes[id] = node.kind === "call" && node.write ? this.afterTurn(node, stage) : node;
    }
    const scope = scopes[this.scope]!;
    scope.forced = scope.forced.map((forced, index) => {
      const stage = this.ofForced.get(index);
      if (stage === undefined) return forced;
      return { ...forced, value: this.withWaits(forced.value, stage, forcedAnyway) };
    });
  }

  /** The turn is one more part of the input, so the reads in the other parts start at once. */
  private afterTurn(call: CallNode, stage: number): CallNode {
    const turn: Part = { mode: "check", path: [], value: this.turnFor(stage), span: call.span };
    const { parts } = call.input as ObjectExpression;
    return { ...call, input: { kind: "object", parts: [...parts, turn] } };
  }

  /**
   * A write of an earlier stage would go as soon as it is demanded. If the handle that gave it that
   * stage may not need it after all, a later reader has to wait for its own turn before it asks.
   */
  private withWaits(
    expression: Expression,
    stage: number,
    forcedAnyway: ReadonlySet<NodeId>,
  ): Expression {
    if (expression.kind !== "node") {
      return mapChildren(expression, (child) => this.withWaits(child, stage, forcedAnyway));
    }
    const id = expression.node;
    const node = this.draft.nodes[id]!;
    if (!this.draft.writes(id) || node.kind === "element") return expression;
    const isEarlier = (it: NodeId): boolean => this.ofNodes.get(it)! < stage && !this.sure.has(it);
    const mayGoEarly = this.contains(node.scope)
      ? isEarlier(id) || isEarlier(outlinedBy(node) ?? id)
      : !forcedAnyway.has(id);
    if (!mayGoEarly) return expression;
    return orElse(this.turnFor(stage), expression);
  }

  private turnFor(stage: number): Reference {
    if (!this.turnNodes.has(stage)) {
      const id = this.draft.addTurn(this.scope, Math.max(stage, 0), stage === GUARD_STAGE);
      this.turnNodes.set(stage, reference(id));
    }
    return this.turnNodes.get(stage)!;
  }
}

/** These nodes, and those that they demand whatever the data is, as far as they lead to a write. */
export function surelyDemanded(
  draft: Draft,
  start: NodeId[],
  passes: (id: NodeId) => boolean = () => true,
): Set<NodeId> {
  const found = new Set<NodeId>();
  const add = (id: NodeId): void => {
    if (draft.writes(id) && passes(id)) found.add(id);
  };
  const visit = (expression: Expression, scope: number): void => {
    // A loop may have no element to read what is outside it.
    if (expression.kind === "node" && draft.nodes[expression.node]!.scope === scope) {
      add(expression.node);
    }
    const children = childrenOf(expression);
    for (const child of isLazy(expression) ? children.slice(0, 1) : children) visit(child, scope);
  };

  start.forEach(add);
  for (const id of found) {
    const node = draft.nodes[id]!;
    if (node.kind === "value" && node.view) add(node.view.node);
    else if (node.kind === "value" && node.role !== "outline") visit(node.value, node.scope);
    else if (node.kind === "call") visit(node.input, node.scope);
  }
  return found;
}
