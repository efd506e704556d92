// Gives each scope its turns, and makes each write wait for the turn before its own.
//
//     force allowed     turn 0: all the checks
//     force a           turn 1. `a` and the writes that it needs have stage 0: they wait for turn 0
//     force b           turn 2. Stage 1, except for what `a` needs too
//     o.id <- c.id      stage 2
//
// A node gets its stage from the first that needs it. So nothing that a turn needs waits for that
// turn or a later one, and there can be no deadlock.
import {
  childrenOf,
  isLazy,
  mapChildren,
  mapExpressions,
  outlinedBy,
  reference,
  referencesIn,
  rootsOf,
  UNDEFINED,
} from "../../graph/edges.js";
import type {
  CallNode,
  Expression,
  LoopNode,
  NodeId,
  ObjectExpression,
  Part,
  Position,
  Reference,
} from "../../graph/model.js";
import { comparePositions } from "../../graph/order.js";
import { loopsWrittenIn } from "../guards/forcing-loops.js";
import type { Draft } from "./draft.js";
import { groupOf, LoopProjection, orElse, wholeOf, type WriteProjection } from "./projection.js";

/** A guard decides before anything is forced, so its writes wait only for the checks. */
const GUARD_STAGE = -1;

/** A forced handle that needs a write, or a loop that has one. */
interface Step {
  position: Position;
  node: NodeId;
  isAwaited: boolean;
  /** Of a handle: its index in the scope's `forced`. */
  forced?: number;
  /** Of a loop. */
  body?: number;
}

/** What an element of a loop adds to the turns of the scope around it. Each is a node of the body. */
interface Forcing {
  checks: NodeId | undefined;
  all: NodeId | undefined;
  /** Only for finding stages. Nothing evaluates it. */
  detached: NodeId | undefined;
}

/** `projection` is given if all writes are made whatever is selected. */
export function orderWrites(draft: Draft, projection: WriteProjection | undefined): void {
  const planner = new TurnPlanner(draft, projection);
  // A loop comes after those inside it.
  for (const id of draft.order) {
    const node = draft.nodes[id]!;
    if (node.kind === "loop") planner.planScope(node.body);
  }
  planner.planScope(0);
}

class TurnPlanner {
  private readonly forcing = new Map<number, Forcing>();
  private readonly parents = new Map<number, number>();
  private readonly places: Map<NodeId, number>;
  /** What some forced handle is sure to demand. Reading it brings no write about. */
  private readonly forcedAnyway: Set<NodeId>;

  constructor(
    private readonly draft: Draft,
    private readonly projection: WriteProjection | undefined,
  ) {
    this.places = new Map(draft.order.map((id, index) => [id, index]));
    for (const node of draft.nodes) {
      if (node.kind === "loop") this.parents.set(node.body, node.scope);
    }
    const forced = draft.scopes.flatMap(({ forced }, scope) => {
      const named = forced.flatMap((it) => (it.isResponse ? [] : referencesIn(it.value)));
      return named.filter((id) => draft.nodes[id]!.scope === scope);
    });
    this.forcedAnyway = surelyDemanded(draft, forced);
  }

  planScope(index: number): void {
    const { draft } = this;
    const { checks, steps } = this.forcedIn(index);
    const add = (nodes: NodeId[]): NodeId => {
      return draft.addValue(index, groupOf(nodes.map((id) => [reference(id), null])));
    };

    const turns = [add(checks)];
    draft.scopes[index]!.turns = turns;
    const stages = new Stages(draft, index, (scope) => this.isWithin(scope, index));
    stages.assign(draft.scopes[index]!.guards, GUARD_STAGE);
    for (const step of steps) {
      stages.assignStep(step, turns.length - 1);
      if (step.isAwaited) turns.push(add([turns.at(-1)!, step.node]));
    }

    const { viewed = [] } = draft.scopes[index]!;
    const rest = [...rootsOf(draft.scopes[index]!), ...viewed];
    const lastBody = steps.findLast(({ isAwaited }) => isAwaited)?.body;
    if (lastBody !== undefined) {
      // With no later turn to wait for, an element's other writes need not wait for its siblings'.
      const isInside = (id: NodeId): boolean => this.isWithin(draft.nodes[id]!.scope, lastBody);
      stages.assignEach(draft.writingFrom(rest).filter(isInside), turns.length - 2);
    }
    stages.assign(rest, turns.length - 1);
    stages.addWaits(this.forcedAnyway);

    const detached = steps.filter(({ isAwaited }) => !isAwaited).map(({ node }) => node);
    this.forcing.set(index, {
      checks: checks.length > 0 ? turns[0] : undefined,
      all: checks.length > 0 || turns.length > 1 ? turns.at(-1) : undefined,
      detached: detached.length > 0 ? add(detached) : undefined,
    });
  }

  /** The forced handles of a scope and of its loops: the checks, and the others in written order. */
  private forcedIn(index: number): { checks: NodeId[]; steps: Step[] } {
    const { draft, projection } = this;
    const scope = draft.scopes[index]!;
    const checks: NodeId[] = [];
    const steps: Step[] = [];
    for (const [forced, { value, detached, position, isResponse }] of scope.forced.entries()) {
      if (isResponse) continue;
      // Its turn includes the writes that it would wait for if all fields were selected.
      const writes = projection?.of(value);
      const members = [wholeOf(value), writes && orElse(writes, UNDEFINED)];
      const group = groupOf(members.map((member) => [member, null]));
      const node = draft.addValue(index, { ...group, stopsRun: true });
      if (draft.writes(node)) steps.push({ position, node, isAwaited: !detached, forced });
      else if (!detached) checks.push(node);
    }

    for (const wire of [...scope.forcingWires, ...scope.detachedWires]) {
      for (const [loop] of loopsWrittenIn(draft, wire)) {
        const { body, position } = draft.nodes[loop!] as LoopNode;
        const inner = this.forcing.get(body)!;
        const [ownChecks, detached, all] = [inner.checks, inner.detached, inner.all].map((node) => {
          return node === undefined ? undefined : this.inEachElement(wire, loop!, node);
        });
        if (ownChecks !== undefined && !draft.writes(ownChecks)) checks.push(ownChecks);
        if (detached !== undefined) steps.push({ position, node: detached, isAwaited: false });
        if (all !== undefined && draft.writes(all)) {
          steps.push({ position, node: all, isAwaited: true, body });
        }
      }
    }
    return { checks, steps: steps.sort((a, b) => comparePositions(a.position, b.position)) };
  }

  /** A node that waits for `node` in each kept element, if the wire comes to the loop at all. */
  private inEachElement(wire: NodeId, loop: NodeId, node: NodeId): NodeId {
    const { draft, places } = this;
    const view = draft.addView(loop, { node, isTurn: true });
    const between = draft.order.slice(places.get(loop)! + 1, places.get(wire)! + 1);
    return (new LoopProjection(draft, loop, view, between).of(reference(wire)) as Reference).node;
  }

  private isWithin(scope: number | undefined, outer: number): boolean {
    while (scope !== undefined && scope !== outer) scope = this.parents.get(scope);
    return scope === outer;
  }
}

/** The stages of one scope, for the nodes in it and in its loops that lead to a write. */
class Stages {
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

  assignStep({ node, forced }: Step, stage: number): void {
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
    return {
      kind: "gate",
      operators: ["??"],
      operands: [this.turnFor(stage), expression],
      branches: [],
    };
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
function surelyDemanded(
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
