// Gives each scope its turns, and makes each write wait for the turn before its own.
//
//     force allowed     turn 0: all the checks
//     force a           turn 1. `a` and the writes that it needs have stage 0: they wait for turn 0
//     force b           turn 2. Stage 1, except for what `a` needs too
//     o.id <- c.id      stage 2
import { reference, referencesIn, rootsOf, UNDEFINED } from "../../graph/edges.js";
import type { LoopNode, NodeId, Position, Reference } from "../../graph/model.js";
import { comparePositions } from "../../graph/order.js";
import { loopsWrittenIn } from "../guards/forcing-loops.js";
import type { Draft } from "./draft.js";
import {
  groupOf,
  LoopProjection,
  orIfFailed,
  wholeOf,
  type WriteProjection,
} from "./projection.js";
import { GUARD_STAGE, Stages, surelyDemanded } from "./stages.js";

/** A forced handle that needs a write, or a loop that has one. */
interface ForcedWrite {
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
      stages.assignForced(step.node, step.forced, turns.length - 1);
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
  private forcedIn(index: number): { checks: NodeId[]; steps: ForcedWrite[] } {
    const { draft, projection } = this;
    const scope = draft.scopes[index]!;
    const checks: NodeId[] = [];
    const steps: ForcedWrite[] = [];
    for (const [forced, { value, detached, position, isResponse }] of scope.forced.entries()) {
      if (isResponse) continue;
      // Its turn includes the writes that it would wait for if all fields were selected.
      const writes = projection?.of(value);
      const members = [wholeOf(value), writes && orIfFailed(writes, UNDEFINED)];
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
