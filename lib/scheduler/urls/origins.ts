// Follows a value back to the templates that can have written it.
import type { ToolFn } from "../../base/tool-types.js";
import { startsWith } from "../../base/values.js";
import { choicesOf, reference } from "../../graph/edges.js";
import type { CallNode, Expression, Graph, NodeId, Part, Template } from "../../graph/model.js";
import { opens, type UrlKind } from "../../graph/passes/url-trust.js";
import {
  after,
  ANY_KEY,
  ANYWHERE,
  ELEMENT,
  inside,
  isPosition,
  type ValuePath,
} from "../../graph/value-paths.js";
import { passedOnBy } from "./passed-on.js";

/**
 * A few lines can read one node at exponentially many paths. Past these, all of the node is
 * searched, once. That keeps the work linear, and may find too much but never too little.
 */
const MAX_PATHS_PER_NODE = 1000;
const MAX_STEPS_PER_PATH = 32;

/** What stands at `path` in the value of an expression. */
export interface Lead {
  graph: Graph;
  value: Expression;
  path: ValuePath;
}

export interface Surroundings {
  findTool(name: string): ToolFn | undefined;
  /** Where other bridges write what this one reads at a path of its `parent`. */
  parentLeads(graph: Graph, path: ValuePath): Lead[];
}

export interface Origin {
  graph: Graph;
  template: Template;
}

export class Origins {
  private readonly visited = new Map<Graph, Map<NodeId, Set<string>>>();

  constructor(
    private readonly surroundings: Surroundings,
    private readonly kind: UrlKind,
  ) {}

  /** The templates whose text can be there, also through a `{+x}`. No route is walked twice. */
  newTemplatesAt(start: Lead): Origin[] {
    const found: Origin[] = [];
    // Chains of aliases are too long for recursion.
    const leads = [start];
    for (const lead of leads) {
      const { graph, value, path } = lead;
      if (value.kind === "template") {
        if (path !== ANYWHERE && path.length > 0) continue;
        found.push({ graph, template: value });
      }
      for (const next of this.follow(lead)) leads.push(next);
    }
    return found;
  }

  private follow({ graph, value, path }: Lead): Lead[] {
    const lead = (inner: Expression, at: ValuePath): Lead => ({ graph, value: inner, path: at });
    switch (value.kind) {
      case "node":
        return this.followNode(graph, value.node, path);
      case "path":
        return [lead(value.base, inside(value.keys.map(String), path))];
      case "lookup":
        return [lead(value.operands[0]!, inside([ANY_KEY], path))];
      case "template":
        return value.placeholders
          .filter(
            ({ reserved }, index) =>
              reserved || (this.kind === "baseUrlInputs" && opens(value, index)),
          )
          .map((it) => lead(it.value, []));
      case "list":
        return itemsAt(value.items, path).map((item) => lead(item, after(1, path)));
      case "object":
        return partsAt(value.parts, path).map((it) => lead(it.value, after(it.path.length, path)));
      default:
        return choicesOf(value).map((child) => lead(child, path));
    }
  }

  private followNode(graph: Graph, id: NodeId, asked: ValuePath): Lead[] {
    const path = this.visit(graph, id, asked);
    if (!path) return [];
    const node = graph.nodes[id]!;
    switch (node.kind) {
      case "value":
        return [{ graph, value: node.value, path }];
      case "element":
        return [{ graph, value: node.list, path: inside([ELEMENT], path) }];
      case "loop": {
        const rows = itemsAt([reference(graph.scopes[node.body]!.result)], anyIndex(path));
        return rows.map((value) => ({ graph, value, path: after(1, path) }));
      }
      case "call":
        return this.followCall(graph, node, path);
      case "parent":
        return this.surroundings.parentLeads(graph, path);
      default:
        return [];
    }
  }

  private followCall(graph: Graph, call: CallNode, path: ValuePath): Lead[] {
    const inputs = passedOnBy(call, this.surroundings.findTool(call.fn), path);
    const leads = inputs.map((at): Lead => ({ graph, value: call.input, path: at }));
    return call.onError ? [...leads, { graph, value: call.onError, path }] : leads;
  }

  /** The path to search in a node, unless that has been done. */
  private visit(graph: Graph, id: NodeId, asked: ValuePath): ValuePath | undefined {
    const nodes = this.visited.get(graph) ?? new Map<NodeId, Set<string>>();
    const paths = nodes.get(id) ?? new Set<string>();
    this.visited.set(graph, nodes.set(id, paths));

    const isDeep = asked !== ANYWHERE && asked.length > MAX_STEPS_PER_PATH;
    const path = isDeep || paths.size >= MAX_PATHS_PER_NODE ? ANYWHERE : asked;
    const name = JSON.stringify(path);
    if (paths.has(name)) return undefined;
    paths.add(name);
    return path;
  }
}

/** A path that ends at a list means its items, as it does when the engine encodes. */
function itemsAt(items: Expression[], path: ValuePath): Expression[] {
  const step = path === ANYWHERE ? ELEMENT : (path[0] ?? ELEMENT);
  if (step === ELEMENT || step === ANY_KEY) return items;
  const item = isPosition(step) ? items.at(Number(step)) : undefined;
  return item ? [item] : [];
}

/** All rows of a loop are written by the same wires. */
function anyIndex(path: ValuePath): ValuePath {
  const step = path === ANYWHERE ? undefined : path[0];
  return typeof step === "string" && isPosition(step) ? [ELEMENT] : path;
}

function partsAt(parts: Part[], wanted: ValuePath): Part[] {
  if (wanted === ANYWHERE) return parts;
  const around = parts.filter(({ path }) =>
    path.every((key, index) => wanted[index] === key || wanted[index] === ANY_KEY),
  );
  // A part that a computed step only may read hides none of the others.
  const lastReplacing = around.findLastIndex(
    ({ mode, path }) => mode === "set" && startsWith(wanted, path),
  );
  return around.slice(Math.max(0, lastReplacing));
}
