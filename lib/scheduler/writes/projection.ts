// The projection of an expression does what the expression does on the way to some of its nodes, and
// nothing else. With `save` a write, and `lookUp` a read that needs its result:
//
//     "{lookUp.name} {profile.name}"       save
//     i.isDraft ? null : save.id           i.isDraft ? nothing : save
//
// It shares the calls of the original, so evaluating both makes none of them twice.
import {
  childrenOf,
  expressionsOf,
  isLazy,
  outlinedBy,
  passesOn,
  reference,
  takesFailures,
  UNDEFINED,
  withChildren,
} from "../../graph/edges.js";
import type { Expression, GraphNode, NodeId, WriteGroup } from "../../graph/model.js";
import type { Draft } from "./draft.js";

/** An operand of a group, and where it stands in the group's value. */
type Member = [value: Expression | undefined, path: string[] | null];

export function groupOf(members: Member[]): WriteGroup {
  const present = members.filter(([value]) => value !== undefined);
  const operands = present.map(([value]) => value!);
  return { kind: "writes", operands, paths: present.map(([, path]) => path) };
}

/** Fails if any part of the value does, and needs all of it. Any operator would do. */
export function wholeOf(operand: Expression): Expression {
  return { kind: "unary", operator: "not", operand };
}

export function orIfFailed(tried: Expression, handler: Expression): Expression {
  return { kind: "catch", operands: [tried, handler], branches: [] };
}

function groupIfAny(members: Member[]): Expression | undefined {
  const group = groupOf(members);
  return group.operands.length > 0 ? group : undefined;
}

abstract class Projection {
  /** Filled in the graph's order, so that a long chain costs no stack. */
  protected readonly ofNodes = new Map<NodeId, Expression>();

  constructor(protected readonly draft: Draft) {}

  /** For an expression that recovers from the failures of its operands. */
  protected abstract ofFallback(expression: Expression): Expression | undefined;

  /** What a failure that nothing recovers from has to pass through. */
  protected unrecovered(expression: Expression): Expression {
    return expression;
  }

  /** Undefined if the expression leads to none of the nodes. */
  of(expression: Expression): Expression | undefined {
    if (expression.kind === "node") return this.ofNodes.get(expression.node);
    // `error` only looks at what has been tried already.
    if (expression.kind === "caught") return undefined;
    return takesFailures(expression) ? this.ofFallback(expression) : this.ofOperands(expression);
  }

  protected ofOperands(expression: Expression): Expression | undefined {
    const members = childrenOf(expression).map((child, index): Member => {
      const own = this.of(child);
      const reached = own && isLazy(expression) && index > 0;
      return [
        reached ? this.unrecovered(upTo(expression, index, own)) : own,
        pathOf(expression, index),
      ];
    });
    return groupIfAny(members);
  }

  protected keep(id: NodeId, members: Member[]): void {
    const value = groupIfAny(members);
    const { scope } = this.draft.nodes[id]!;
    if (value) this.ofNodes.set(id, reference(this.draft.addValue(scope, value)));
  }

  /** What a node needs before it is evaluated itself. */
  protected ofInputs(node: GraphNode): Member[] {
    if (outlinedBy(node) !== undefined) return [];
    const source = node.kind === "loop" ? this.draft.nodes[node.element]! : node;
    const [input] = node.kind === "element" ? [] : expressionsOf(source);
    return input ? [[this.of(input), node.kind === "value" ? [] : null]] : [];
  }
}

/** A lazy expression that gives `last` where it would have come to the operand at `index`. */
function upTo(expression: Expression, index: number, last: Expression): Expression {
  const before = childrenOf(expression).slice(0, index);
  if (expression.kind === "conditional") {
    const choices = index === 1 ? [last, UNDEFINED] : [UNDEFINED, last];
    return { ...expression, operands: [before[0]!, ...choices], branches: [] };
  }
  const shorter = withChildren(expression, [...before, last]);
  if (shorter.kind === "catch") return { ...shorter, branches: [] };
  if (shorter.kind !== "gate") return shorter;
  return { ...shorter, operators: shorter.operators.slice(0, index), branches: [] };
}

function pathOf(expression: Expression, index: number): string[] | null {
  if (expression.kind === "object") {
    const { mode, path } = expression.parts[index]!;
    return mode === "check" ? null : path;
  }
  const isBareRead = expression.kind === "path" && expression.keys.length === 0;
  return isBareRead || passesOn(expression, index) ? [] : null;
}

/** Leads to every write. It fails where one does, or cannot be made, and nothing recovers from that. */
export class WriteProjection extends Projection {
  /** The same, for the operands of a fallback. */
  readonly recoverable: WriteProjection;

  /** With `stopsRun`, each such failure is told to the run at once. */
  constructor(
    draft: Draft,
    private readonly stopsRun: boolean,
  ) {
    super(draft);
    this.recoverable = stopsRun ? new WriteProjection(draft, false) : this;
    for (const id of draft.order) if (draft.writes(id)) this.addNode(id);
  }

  /** The node that makes all the writes of a frame. */
  ofScope(index: number): NodeId {
    const { result, guards, guardWires = [], forcingWires, forced } = this.draft.scopes[index]!;
    const others = [
      ...[...guards, ...guardWires, ...forcingWires].map(reference),
      ...forced.filter(({ detached }) => !detached).map(({ value }) => value),
    ];
    const members = others.map((root): Member => [this.of(root), null]);
    const id = this.draft.addValue(index, groupOf([[this.of(reference(result)), []], ...members]));
    if (index === 0) this.draft.keepForOutsiders(id);
    return id;
  }

  protected ofFallback(expression: Expression): Expression | undefined {
    const tried = this.recoverable.ofOperands(expression);
    // Only the expression itself knows whether it recovers, and it is asked only after a failure.
    return tried && this.unrecovered(orIfFailed(tried, wholeOf(expression)));
  }

  protected override unrecovered(expression: Expression): Expression {
    return this.stopsRun ? { ...groupOf([[expression, []]]), stopsRun: true } : expression;
  }

  private addNode(id: NodeId): void {
    const node = this.draft.nodes[id]!;
    let own: Expression | undefined;
    if (node.kind === "loop") {
      own = reference(this.draft.addView(id, { node: this.ofScope(node.body), isTurn: false }));
    } else if (node.kind === "call" && node.write) {
      // The path lends a failure the place of the call.
      own = { kind: "path", base: reference(id), keys: [], span: node.span };
    }
    this.keep(id, [[own && this.unrecovered(own), []], ...this.ofInputs(node)]);
  }
}

/** Leads from a wire to one loop that is written in it, and there gives a view of that loop. */
export class LoopProjection extends Projection {
  /** `between` has the nodes that follow the loop in the graph's order, up to the wire. */
  constructor(draft: Draft, loop: NodeId, view: NodeId, between: readonly NodeId[]) {
    super(draft);
    this.ofNodes.set(loop, reference(view));
    const { scope } = draft.nodes[loop]!;
    for (const id of between) {
      const node = draft.nodes[id]!;
      if (node.scope === scope) this.keep(id, this.ofInputs(node));
    }
  }

  /** After `list[] as x { … } catch []` has recovered from a failed list, the later turns may go on. */
  protected ofFallback(expression: Expression): Expression | undefined {
    const tried = this.ofOperands(expression);
    return tried && orIfFailed(tried, UNDEFINED);
  }
}
