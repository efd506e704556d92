import { MAX_NODES } from "../../base/limits.js";
import {
  contains,
  isPipeScope,
  mapChildren,
  ownInputsOf,
  passesOn,
  reference,
  referencesIn,
} from "../edges.js";
import type { Expression, Graph, GraphNode, Key, NodeId, Template } from "../model.js";
import type { TraitsOf } from "./traits.js";

/**
 * Marks the placeholders of every template that flows into one of a tool's `urlInputs`.
 * The aliases on the way are copied, since they may be read as plain text elsewhere. A pipe is
 * not, since it must be called once: all its readers get what it made of the encoded text.
 */
export function encodeUrlTemplates(graph: Graph, traitsOf: TraitsOf): Graph {
  const hasUrl = (node: GraphNode): boolean =>
    node.kind === "call" && traitsOf(node.fn).urlInputs.length > 0;
  return graph.nodes.some(hasUrl) ? new UrlEncoder(graph, traitsOf).encodeAll() : graph;
}

/** Stands for a computed step, which may read any field. No written index is infinite. */
const ANY_KEY = Infinity;

function leadsInto(keys: Key[], path: string[]): boolean {
  const matches = (key: Key, index: number): boolean =>
    key === ANY_KEY || String(key) === path[index];
  return path.length <= keys.length && keys.slice(0, path.length).every(matches);
}

/** A copy of a node in which the value at `keys` is a URL. */
interface Copy {
  id: NodeId;
  keys: Key[];
}

class UrlEncoder {
  private readonly nodes: GraphNode[];
  private readonly copies = new Map<NodeId, Map<string, Copy>>();
  /** The pipes whose result is a URL. */
  private readonly urlPipes = new Set<NodeId>();
  /** For a pipe into a define that forces: its result, and the keys at which that is a URL. */
  private readonly urlRows = new Map<NodeId, Key[][]>();
  /** The nodes that read nothing but constants. */
  private readonly constant = new Set<NodeId>();
  /** The nodes that a template may come out of. */
  private readonly templated = new Set<NodeId>();

  constructor(
    private readonly graph: Graph,
    private readonly traitsOf: TraitsOf,
  ) {
    this.nodes = [...graph.nodes];
    for (const id of graph.order) {
      const node = this.nodes[id]!;
      if (node.kind === "constant" || (node.kind === "value" && this.isConstant(node.value))) {
        this.constant.add(id);
      } else if (this.mayGiveTemplate(node)) {
        this.templated.add(id);
      }
    }
  }

  encodeAll(): Graph {
    const { nodes, copies, graph, traitsOf } = this;
    // In reverse order, every copy of a node has been asked for before the node's turn.
    for (const id of graph.order.toReversed()) {
      const node = nodes[id]!;
      if (node.kind === "call") {
        const paths = traitsOf(node.fn).urlInputs.map((name): Key[] => name.split("."));
        if (this.urlPipes.has(id)) paths.push(...ownInputsOf(node));
        nodes[id] = {
          ...node,
          input: paths.reduce((it, path) => this.encode(it, path), node.input),
        };
      } else if (node.kind === "value") {
        const rowPaths = this.urlRows.get(id) ?? [];
        const value = rowPaths.reduce((it, path) => this.encode(it, path), node.value);
        nodes[id] = { ...node, value };
        for (const copy of copies.get(id)?.values() ?? []) {
          nodes[copy.id] = { ...node, value: this.encode(value, copy.keys) };
        }
      }
    }
    const copyIds = (id: NodeId): NodeId[] =>
      [...(copies.get(id)?.values() ?? [])].map((it) => it.id);
    return { ...graph, nodes, order: graph.order.flatMap((id) => [id, ...copyIds(id)]) };
  }

  /** The expression, with any template that can end up at `keys` of its value marked. */
  private encode(expression: Expression, keys: Key[]): Expression {
    switch (expression.kind) {
      case "template":
        return keys.length === 0 ? this.mark(expression) : expression;
      case "node":
        return reference(this.askForCopy(expression.node, keys));
      case "path":
        return { ...expression, base: this.encode(expression.base, [...expression.keys, ...keys]) };
      case "lookup":
        return mapChildren(expression, (it, index) =>
          index === 0 ? this.encode(it, [ANY_KEY, ...keys]) : it,
        );
      case "list":
        return mapChildren(expression, (item) => this.encode(item, keys.slice(1)));
      case "object":
        return mapChildren(expression, (value, index) => {
          const { path } = expression.parts[index]!;
          return leadsInto(keys, path) ? this.encode(value, keys.slice(path.length)) : value;
        });
      default:
        return mapChildren(expression, (child, index) => {
          return passesOn(expression, index) ? this.encode(child, keys) : child;
        });
    }
  }

  private mark(template: Template): Template {
    const placeholders = template.placeholders.map(({ value, reserved }) => ({
      // The text of a `{+x}` is part of the URL as it stands, so its own templates are too.
      value: reserved ? this.encode(value, []) : value,
      reserved,
      encoded: !this.isConstant(value),
    }));
    return { ...template, placeholders };
  }

  private askForCopy(id: NodeId, keys: Key[]): NodeId {
    const node = this.nodes[id]!;
    if (!this.templated.has(id)) return id;
    // A pipe passes text on only if its whole result is the URL.
    if (node.kind === "call" && keys.length === 0) this.urlPipes.add(id);
    if (node.kind === "loop") {
      const { result } = this.graph.scopes[node.body]!;
      this.urlRows.set(result, [...(this.urlRows.get(result) ?? []), keys.slice(1)]);
    }
    if (node.kind !== "value") return id;
    if (this.nodes.length > 2 * MAX_NODES) {
      throw new RangeError(`Too many nodes flow into URLs: the limit is ${MAX_NODES}`);
    }

    const copies = this.copies.get(id) ?? new Map<string, Copy>();
    const name = JSON.stringify(keys);
    if (!copies.has(name)) copies.set(name, { id: this.nodes.push(node) - 1, keys });
    this.copies.set(id, copies);
    return copies.get(name)!.id;
  }

  private isConstant(expression: Expression): boolean {
    return referencesIn(expression).every((id) => this.constant.has(id));
  }

  private mayGiveTemplate(node: GraphNode): boolean {
    const isTemplate = (inner: Expression): boolean =>
      inner.kind === "template" || (inner.kind === "node" && this.templated.has(inner.node));
    if (node.kind === "value") return contains(node.value, isTemplate);
    if (node.kind === "loop") {
      return (
        isPipeScope(this.graph, node) && this.templated.has(this.graph.scopes[node.body]!.result)
      );
    }
    if (node.kind !== "call" || node.input.kind !== "object") return false;
    const own = new Set(ownInputsOf(node).map((path) => JSON.stringify(path)));
    const ownParts = node.input.parts.filter(({ path }) => own.has(JSON.stringify(path)));
    const passesText = !this.traitsOf(node.fn).takesPlainText;
    return passesText && ownParts.some(({ value }) => contains(value, isTemplate));
  }
}
