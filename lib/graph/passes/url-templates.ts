import { MAX_NODES } from "../../base/limits.js";
import { contains, mapChildren, passesOn, reference } from "../edges.js";
import { isPipeScope, ownInputsOf } from "../lowered.js";
import type { Expression, Graph, GraphNode, Key, NodeId, Template } from "../model.js";
import { ANY_FIELD, keysInside } from "../parts.js";
import type { TraitsOf } from "./traits.js";
import { opens, Trust, URL_KINDS, type UrlKind } from "./url-trust.js";

/**
 * Marks the placeholders of every template that flows into one of a tool's URLs.
 * The aliases on the way are copied, since they may be read as plain text elsewhere. A pipe is
 * not, since it must be called once: all its readers get what it made of the encoded text.
 */
export function encodeUrlTemplates(written: Graph, traitsOf: TraitsOf): Graph {
  return URL_KINDS.reduce((graph, kind) => {
    const hasUrl = (node: GraphNode): boolean =>
      node.kind === "call" && traitsOf(node.fn)[kind].length > 0;
    return graph.nodes.some(hasUrl) ? new UrlEncoder(graph, traitsOf, kind).encodeAll() : graph;
  }, written);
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
  private readonly trust: Trust;
  /** The nodes that a template may come out of. */
  private readonly templated = new Set<NodeId>();

  constructor(
    private readonly graph: Graph,
    private readonly traitsOf: TraitsOf,
    private readonly kind: UrlKind,
  ) {
    this.nodes = [...graph.nodes];
    this.trust = new Trust(graph);
    for (const id of graph.order) {
      const isConstant = this.trust.isConstant(reference(id));
      if (!isConstant && this.mayGiveTemplate(this.nodes[id]!)) this.templated.add(id);
    }
  }

  encodeAll(): Graph {
    const { nodes, copies, graph, traitsOf } = this;
    // In reverse order, every copy of a node has been asked for before the node's turn.
    for (const id of graph.order.toReversed()) {
      const node = nodes[id]!;
      if (node.kind === "call") {
        const paths = traitsOf(node.fn)[this.kind].map((name): Key[] => name.split("."));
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
          index === 0 ? this.encode(it, [ANY_FIELD, ...keys]) : it,
        );
      case "list":
        return mapChildren(expression, (item) => this.encode(item, keys.slice(1)));
      case "object":
        return mapChildren(expression, (value, index) => {
          const inside = keysInside(keys, expression.parts[index]!.path);
          return inside ? this.encode(value, inside) : value;
        });
      default:
        return mapChildren(expression, (child, index) => {
          return passesOn(expression, index) ? this.encode(child, keys) : child;
        });
    }
  }

  private mark(template: Template): Template {
    const isBaseUrl = this.kind === "baseUrlInputs";
    const placeholders = template.placeholders.map(({ value, reserved }, index) => {
      // Such text is part of the URL as it stands, so its own templates are too.
      const isVerbatim = reserved || (isBaseUrl && opens(template, index));
      const encoded = this.trust.mustEncode(template, index, this.kind);
      return { value: isVerbatim ? this.encode(value, []) : value, reserved, encoded };
    });
    return { ...template, placeholders, isBaseUrl };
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
