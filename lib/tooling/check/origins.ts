// Follows a value back to the templates that can have written it.
import { childrenOf, passesOn, reference } from "../../graph/edges.js";
import type { CallNode, Expression, Graph, NodeId, Part, Template } from "../../graph/model.js";
import type { ToolFn } from "../../base/tool-types.js";
import { startsWith } from "../../base/values.js";
import { passedOnBy } from "./passed-on.js";
import { after, ANY_KEY, ANYWHERE, ELEMENT, inside, type Place } from "./places.js";

/**
 * A few lines can read one node at exponentially many places. Past these, all of the node is
 * searched, once. That keeps the work linear, and may find too much but never too little.
 */
const MAX_PLACES_PER_NODE = 1000;
const MAX_STEPS_PER_PLACE = 32;

/** What stands at `place` in the value of an expression. */
export interface Lead {
  graph: Graph;
  value: Expression;
  place: Place;
}

export interface Surroundings {
  findTool(name: string): ToolFn | undefined;
  /** Where other bridges write what this one reads at a place of its `parent`. */
  parentLeads(graph: Graph, place: Place): Lead[];
}

export interface Origin {
  graph: Graph;
  template: Template;
}

export class Origins {
  private readonly visited = new Map<Graph, Map<NodeId, Set<string>>>();

  constructor(private readonly surroundings: Surroundings) {}

  /** The templates whose text can be there, also through a `{+x}`. No route is walked twice. */
  newTemplatesAt(start: Lead): Origin[] {
    const found: Origin[] = [];
    // Chains of aliases are too long for recursion.
    const leads = [start];
    for (const lead of leads) {
      const { graph, value, place } = lead;
      if (value.kind === "template") {
        if (place !== ANYWHERE && place.length > 0) continue;
        found.push({ graph, template: value });
      }
      for (const next of this.follow(lead)) leads.push(next);
    }
    return found;
  }

  private follow({ graph, value, place }: Lead): Lead[] {
    const lead = (inner: Expression, at: Place): Lead => ({ graph, value: inner, place: at });
    switch (value.kind) {
      case "node":
        return this.followNode(graph, value.node, place);
      case "path":
        return [lead(value.base, inside(value.keys.map(String), place))];
      case "lookup":
        return [lead(value.operands[0]!, inside([ANY_KEY], place))];
      case "template":
        return value.placeholders.filter((it) => it.reserved).map((it) => lead(it.value, []));
      case "list":
        return itemsAt(value.items, place).map((item) => lead(item, after(1, place)));
      case "object":
        return partsAt(value.parts, place).map((it) =>
          lead(it.value, after(it.path.length, place)),
        );
      default:
        return childrenOf(value)
          .filter((_, index) => passesOn(value, index))
          .map((child) => lead(child, place));
    }
  }

  private followNode(graph: Graph, id: NodeId, asked: Place): Lead[] {
    const place = this.visit(graph, id, asked);
    if (!place) return [];
    const node = graph.nodes[id]!;
    switch (node.kind) {
      case "value":
        return [{ graph, value: node.value, place }];
      case "element":
        return [{ graph, value: node.list, place: inside([ELEMENT], place) }];
      case "loop": {
        const rows = itemsAt([reference(graph.scopes[node.body]!.result)], anyIndex(place));
        return rows.map((value) => ({ graph, value, place: after(1, place) }));
      }
      case "call":
        return this.followCall(graph, node, place);
      case "parent":
        return this.surroundings.parentLeads(graph, place);
      default:
        return [];
    }
  }

  private followCall(graph: Graph, call: CallNode, place: Place): Lead[] {
    const inputs = passedOnBy(call, this.surroundings.findTool(call.fn), place);
    const leads = inputs.map((at): Lead => ({ graph, value: call.input, place: at }));
    return call.onError ? [...leads, { graph, value: call.onError, place }] : leads;
  }

  /** The place to search in a node, unless that has been done. */
  private visit(graph: Graph, id: NodeId, asked: Place): Place | undefined {
    const nodes = this.visited.get(graph) ?? new Map<NodeId, Set<string>>();
    const places = nodes.get(id) ?? new Set<string>();
    this.visited.set(graph, nodes.set(id, places));

    const isDeep = asked !== ANYWHERE && asked.length > MAX_STEPS_PER_PLACE;
    const place = isDeep || places.size >= MAX_PLACES_PER_NODE ? ANYWHERE : asked;
    const name = JSON.stringify(place);
    if (places.has(name)) return undefined;
    places.add(name);
    return place;
  }
}

/** A place that ends at a list means its items, as it does when the engine encodes. */
function itemsAt(items: Expression[], place: Place): Expression[] {
  const step = place === ANYWHERE ? ELEMENT : (place[0] ?? ELEMENT);
  if (step === ELEMENT || step === ANY_KEY) return items;
  const item = isIndex(step) ? items.at(Number(step)) : undefined;
  return item ? [item] : [];
}

/** All rows of a loop are written by the same wires. */
function anyIndex(place: Place): Place {
  const step = place === ANYWHERE ? undefined : place[0];
  return typeof step === "string" && isIndex(step) ? [ELEMENT] : place;
}

function isIndex(step: string): boolean {
  return /^-?\d+$/.test(step);
}

function partsAt(parts: Part[], place: Place): Part[] {
  if (place === ANYWHERE) return parts;
  const around = parts.filter(({ path }) =>
    path.every((key, index) => place[index] === key || place[index] === ANY_KEY),
  );
  // A part that a computed step only may read hides none of the others.
  const lastReplacing = around.findLastIndex(
    ({ mode, path }) => mode === "set" && startsWith(place, path),
  );
  return around.slice(Math.max(0, lastReplacing));
}
