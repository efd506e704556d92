// A PATCH sends its null fields, which erase. But an operator, a loop and a standard tool also give
// null for a value that is merely missing, and that must erase nothing:
//
//     api.cents <- i.price * 100      becomes      i.price * 100 ?? (null if i.price is null)
//
// The second is the exact form of the first. Rows cannot be rewritten so, since their other readers
// want the null. Their objects get a note of what each such field is exactly, and a filter on the
// way to the PATCH goes by the notes. A list has no notes, so the filter drops any doubtful item.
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
  NullFilter,
  ObjectExpression,
  Part,
  Reference,
} from "../model.js";
import { withNodesInOrder } from "../order.js";
import { ANY_FIELD, keysInside } from "../parts.js";
import { methodOf, type Known } from "./known-values.js";
import { fillsGap, madeAt, MadeNullFinder, withoutOwn } from "./made-nulls.js";
import type { Traits, TraitsOf } from "./traits.js";

export function keepOnlyGivenNulls(known: Known, traitsOf: TraitsOf): Graph {
  const { graph } = known;
  const patches = graph.order.filter((id) => {
    const node = graph.nodes[id]!;
    if (node.kind !== "call" || traitsOf(node.fn).writes !== "http") return false;
    return (methodOf(known, node.input) ?? "PATCH") === "PATCH";
  });
  return patches.length > 0 ? new ExactForms(graph, traitsOf).addFor(patches) : graph;
}

/** The one place in `http` that holds data. */
const BODY: Key[] = ["body"];

class ExactForms {
  private readonly nodes: GraphNode[];
  /** By what each is made for. Undefined where a node needs none. */
  private readonly added = new Map<string, Reference | undefined>();
  private readonly made: MadeNullFinder;

  constructor(
    private readonly graph: Graph,
    private readonly traitsOf: TraitsOf,
  ) {
    this.nodes = [...graph.nodes];
    this.made = new MadeNullFinder(graph, traitsOf);
  }

  addFor(patches: NodeId[]): Graph {
    const { graph, nodes } = this;
    for (const id of patches) {
      const call = nodes[id] as CallNode;
      nodes[id] = { ...call, input: this.exact(call.input, [ANY_FIELD]) };
    }
    // Adding notes to one node may lead to others, which this loop then comes to.
    for (const id of this.made.searched) {
      const node = nodes[id]!;
      if (node.kind === "call" && !this.traitsOf(node.fn).rearranges) continue;
      const noted = mapExpressions(node, (expression) => this.withNotes(expression));
      // To `memoize`, two inputs that differ only in their notes are equal.
      nodes[id] = noted.kind === "call" ? { ...noted, cache: undefined } : noted;
    }
    return withNodesInOrder(graph, { ...graph, nodes });
  }

  /** Gives the same value, in which each field that may be a made null has a note. */
  private withNotes(expression: Expression): Expression {
    if (expression.kind === "node") return this.notedResultOf(expression) ?? expression;
    const noted = mapChildren(expression, (child) => this.withNotes(child));
    if (expression.kind !== "object") return noted;
    const parts = expression.parts.flatMap(({ mode, path, value, span }, index): Part[] => {
      const part = (noted as ObjectExpression).parts[index]!;
      if (mode !== "set" || path.length === 0 || !this.made.in(value)?.isHere) return [part];
      return [part, { mode: "check", notesNull: true, path, value: this.exact(value, []), span }];
    });
    return { ...expression, parts };
  }

  private notedResultOf(read: Reference): Reference | undefined {
    const repeat = this.repeatOf(read);
    if (!repeat) return undefined;
    return this.once(`notes ${read.node}`, read, () => nulls("note", [read, repeat]));
  }

  /** The very same expression if no null at or beneath `keys` can be made of a missing value. */
  private exact(expression: Expression, keys: Key[]): Expression {
    if (fillsGap(expression)) return this.exact(childrenOf(expression)[0]!, keys);
    switch (expression.kind) {
      case "node":
        return this.exactNode(expression, keys) ?? expression;
      case "operation":
      case "unary":
        return keys.length === 0 ? this.madeOf(expression, childrenOf(expression)) : expression;
      case "path":
        return this.exactChildren(expression, () => [...expression.keys, ...keys]);
      case "lookup":
        return this.exactChildren(expression, (index) =>
          index === 0 ? [ANY_FIELD, ...keys] : undefined,
        );
      case "list":
        return this.exactChildren(expression, () => keys.slice(1));
      case "object":
        return this.exactChildren(expression, (index) =>
          keysInPart(keys, expression.parts[index]!.path),
        );
      default:
        return this.exactChildren(expression, (index) =>
          passesOn(expression, index) ? keys : undefined,
        );
    }
  }

  /** `keysAt` says where the field stands in each child, if it can at all. */
  private exactChildren(
    expression: Expression,
    keysAt: (index: number) => Key[] | undefined,
  ): Expression {
    const children = childrenOf(expression);
    const exact = children.map((child, index) => {
      const keys = keysAt(index);
      return keys ? this.exact(child, keys) : child;
    });
    const hasChanged = exact.some((child, index) => child !== children[index]);
    return hasChanged ? withChildren(expression, exact) : expression;
  }

  /** Undefined if the node is exact as it is. */
  private exactNode(read: Reference, keys: Key[]): Reference | undefined {
    const node = this.graph.nodes[read.node]!;
    if (node.kind === "value") {
      return this.once(`${read.node} ${JSON.stringify(keys)}`, read, () => {
        const exact = this.exact(node.value, keys);
        return exact === node.value ? undefined : exact;
      });
    }
    const made = this.made.in(read);
    if (!madeAt(made, keys)) return undefined;
    if (node.kind === "element") return this.filtered(read, made!);

    const inner = withoutOwn(made);
    const inside = inner && (this.repeatOf(read) ?? this.filtered(read, inner));
    if (keys.length > 0 || !made!.isHere) return inside;
    return this.once(`${read.node}`, read, () => this.madeOf(inside ?? read, this.sourcesOf(node)));
  }

  /** A loop or a standard tool gives null if this is null or missing. */
  private sourcesOf(node: GraphNode): Expression[] {
    if (node.kind === "loop") return expressionsOf(this.graph.nodes[node.element]!);
    return [{ kind: "path", base: (node as CallNode).input, keys: ["in"], span: node.span }];
  }

  private filtered(read: Reference, drops: MadeNulls): Reference | undefined {
    return this.once(`filter ${read.node}`, read, () => ({ ...nulls("filter", [read]), drops }));
  }

  /** A tool that takes objects apart loses their notes, so it is called again with its exact input. */
  private repeatOf(read: Reference): Reference | undefined {
    const node = this.graph.nodes[read.node]!;
    if (node.kind !== "call" || !takesObjectsApart(this.traitsOf(node.fn))) return undefined;
    if (!withoutOwn(this.made.in(read))) return undefined;
    return this.once(`repeat ${read.node}`, read, () => {
      return this.add({ ...node, input: this.exact(node.input, ["in"]) });
    });
  }

  /** `made`, or else a null if its sources were given one. */
  private madeOf(made: Expression, sources: Expression[]): Expression {
    const operands = sources.map((source) => this.exact(source, []));
    return orElse(made, nulls("test", operands));
  }

  /** Gives the value a node beside the one that is read, so that all its readers share it. */
  private once(
    name: string,
    read: Reference,
    make: () => Expression | undefined,
  ): Reference | undefined {
    if (!this.added.has(name)) {
      const { label, scope, span } = this.graph.nodes[read.node]!;
      const value = make();
      this.added.set(
        name,
        value && this.add({ kind: "value", role: "argument", label, scope, span, value }),
      );
    }
    return this.added.get(name);
  }

  private add(node: GraphNode): Reference {
    if (this.nodes.length > 2 * MAX_NODES) {
      throw new RangeError(`Too many nodes flow into PATCH calls: the limit is ${MAX_NODES}`);
    }
    return reference(this.nodes.push(node) - 1);
  }
}

function takesObjectsApart({ rearranges }: Traits): boolean {
  const ways: unknown[] = ["someFields", "values", "entries", "fromEntries", "renamed"];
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

function nulls(job: NullFilter["job"], operands: Expression[]): NullFilter {
  return { kind: "nulls", job, operands };
}
