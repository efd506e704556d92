// A PATCH sends its null fields, which erase. But an operator, a loop and a standard tool also give
// null for a value that is merely missing, and that must erase nothing:
//
//     api.cents <- i.price * 100      becomes      i.price * 100 ?? (null if i.price is null)
//
// Rows cannot be rewritten so, since their other readers want the null. Their objects note which of
// their nulls were given instead, and a filter on the way to the PATCH drops the others.
import { MAX_NODES } from "../../base/limits.js";
import {
  childrenOf,
  expressionsOf,
  mapChildren,
  mapExpressions,
  orElse,
  passesOn,
  reference,
  withChildren,
} from "../edges.js";
import type {
  CallNode,
  Expression,
  Graph,
  GraphNode,
  Key,
  MadeNulls,
  NodeId,
  ObjectExpression,
  Part,
  Reference,
} from "../model.js";
import { withNodesInOrder } from "../order.js";
import { ANY_FIELD, keysInside } from "../parts.js";
import { methodOf, type Known } from "./known-values.js";
import { madeAt, MadeNullFinder, withoutOwn } from "./made-nulls.js";
import type { Traits, TraitsOf } from "./traits.js";

export function keepOnlyGivenNulls(known: Known, traitsOf: TraitsOf): Graph {
  const { graph } = known;
  const patches = graph.order.filter((id) => {
    const node = graph.nodes[id]!;
    if (node.kind !== "call" || traitsOf(node.fn).writes !== "http") return false;
    return (methodOf(known, node.input) ?? "PATCH") === "PATCH";
  });
  return patches.length > 0 ? new NullSorter(graph, traitsOf).sortFor(patches) : graph;
}

/** The one place in `http` that holds data. */
const BODY: Key[] = ["body"];

class NullSorter {
  private readonly nodes: GraphNode[];
  private readonly sorted = new Map<string, Reference | undefined>();
  private readonly repeats = new Map<CallNode, Reference>();
  private readonly made: MadeNullFinder;

  constructor(
    private readonly graph: Graph,
    private readonly traitsOf: TraitsOf,
  ) {
    this.nodes = [...graph.nodes];
    this.made = new MadeNullFinder(graph, traitsOf);
  }

  sortFor(patches: NodeId[]): Graph {
    const { graph, nodes } = this;
    for (const id of patches) {
      const call = nodes[id] as CallNode;
      nodes[id] = { ...call, input: this.sort(call.input, [ANY_FIELD]) };
    }
    // The list grows on the way.
    for (const id of this.made.searched) {
      const node = nodes[id]!;
      if (node.kind === "call" && !this.traitsOf(node.fn).rearranges) continue;
      nodes[id] = mapExpressions(node, (expression) => this.withNotes(expression));
    }
    return withNodesInOrder(graph, { ...graph, nodes });
  }

  /** Each field that may be a made null is followed by a part that tells whether it was given. */
  private withNotes(expression: Expression): Expression {
    const noted = mapChildren(expression, (child) => this.withNotes(child));
    if (expression.kind !== "object") return noted;
    const parts = expression.parts.flatMap(({ mode, path, value, span }, index): Part[] => {
      const part = (noted as ObjectExpression).parts[index]!;
      if (mode !== "set" || path.length === 0 || !this.made.in(value)?.isHere) return [part];
      return [part, { mode: "check", notesNull: true, path, value: this.sort(value, []), span }];
    });
    return { ...expression, parts };
  }

  /** The very same expression if no null at or beneath `keys` can be made of a missing value. */
  private sort(expression: Expression, keys: Key[]): Expression {
    switch (expression.kind) {
      case "node":
        return this.sortNode(expression, keys) ?? expression;
      case "operation":
      case "unary":
        return keys.length === 0 ? this.madeOf(expression, childrenOf(expression)) : expression;
      case "path":
        return this.sortChildren(expression, () => [...expression.keys, ...keys]);
      case "lookup":
        return this.sortChildren(expression, (index) =>
          index === 0 ? [ANY_FIELD, ...keys] : undefined,
        );
      case "list":
        return this.sortChildren(expression, () => keys.slice(1));
      case "object":
        return this.sortChildren(expression, (index) =>
          keysInPart(keys, expression.parts[index]!.path),
        );
      default:
        return this.sortChildren(expression, (index) =>
          passesOn(expression, index) ? keys : undefined,
        );
    }
  }

  /** `keysAt` says where the field stands in each child, if it can at all. */
  private sortChildren(
    expression: Expression,
    keysAt: (index: number) => Key[] | undefined,
  ): Expression {
    const children = childrenOf(expression);
    const sorted = children.map((child, index) => {
      const keys = keysAt(index);
      return keys ? this.sort(child, keys) : child;
    });
    const hasChanged = sorted.some((child, index) => child !== children[index]);
    return hasChanged ? withChildren(expression, sorted) : expression;
  }

  /** Undefined if the node needs no sorted copy. */
  private sortNode(read: Reference, keys: Key[]): Reference | undefined {
    const name = `${read.node} ${JSON.stringify(keys)}`;
    if (!this.sorted.has(name)) {
      const node = this.graph.nodes[read.node]!;
      const sorted = this.sortValueOf(node, read, keys);
      this.sorted.set(name, sorted === read ? undefined : this.addCopy(node, sorted));
    }
    return this.sorted.get(name);
  }

  private sortValueOf(node: GraphNode, read: Reference, keys: Key[]): Expression {
    if (node.kind === "value") {
      const sorted = this.sort(node.value, keys);
      return sorted === node.value ? read : sorted;
    }
    const made = this.made.in(read);
    if (!madeAt(made, keys)) return read;
    if (node.kind === "element") return dropping(made!, read);

    const inner = withoutOwn(made);
    const value = inner ? (this.repeatOnSorted(node) ?? dropping(inner, read)) : read;
    if (keys.length > 0 || !made!.isHere) return value;
    if (node.kind === "loop") {
      return this.madeOf(value, expressionsOf(this.graph.nodes[node.element]!));
    }

    const { input, span } = node as CallNode;
    return this.madeOf(value, [{ kind: "path", base: input, keys: ["in"], span }]);
  }

  /** A tool that makes new objects loses their notes, so it is called again without the made nulls. */
  private repeatOnSorted(node: GraphNode): Reference | undefined {
    if (node.kind !== "call" || !makesObjects(this.traitsOf(node.fn))) return undefined;
    if (!this.repeats.has(node)) {
      this.repeats.set(node, this.add({ ...node, input: this.sort(node.input, ["in"]) }));
    }
    return this.repeats.get(node);
  }

  /** `made`, or else a null if its sources were given one. */
  private madeOf(made: Expression, sources: Expression[]): Expression {
    const operands = sources.map((source) => this.sort(source, []));
    return orElse(made, { kind: "nulls", operands });
  }

  private addCopy({ label, scope, span }: GraphNode, value: Expression): Reference {
    return this.add({ kind: "value", role: "argument", label, scope, span, value });
  }

  private add(node: GraphNode): Reference {
    if (this.nodes.length > 2 * MAX_NODES) {
      throw new RangeError(`Too many nodes flow into PATCH calls: the limit is ${MAX_NODES}`);
    }
    return reference(this.nodes.push(node) - 1);
  }
}

function makesObjects({ rearranges }: Traits): boolean {
  const ways: unknown[] = ["someFields", "entries", "fromEntries", "renamed"];
  return typeof rearranges === "function" || ways.includes(rearranges);
}

function isWholeInput(keys: Key[]): boolean {
  return keys.length === 1 && keys[0] === ANY_FIELD;
}

/** A null erases at any depth (RFC 7396), so a part that lies beneath `keys` counts as a whole. */
function keysInPart(keys: Key[], path: string[]): Key[] | undefined {
  if (isWholeInput(keys) && path[0] === "headers") return undefined;
  if (isWholeInput(keys) && path[0] === "http") {
    return path.length === 1 ? BODY : keysInPart(BODY, path.slice(1));
  }
  return keysInside(keys, path.slice(0, keys.length));
}

function dropping(drops: MadeNulls, value: Expression): Expression {
  return { kind: "nulls", operands: [value], drops };
}
