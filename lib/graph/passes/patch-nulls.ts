// A PATCH sends its null fields, which erase. But an operator, a loop and a standard tool also give
// null for a value that is merely missing, and that must erase nothing:
//
//     api.cents <- i.price * 100      becomes      i.price * 100 ?? (null if i.price is null)
import { MAX_NODES } from "../../base/limits.js";
import { childrenOf, expressionsOf, orElse, passesOn, reference, withChildren } from "../edges.js";
import type {
  CallNode,
  Expression,
  Graph,
  GraphNode,
  Key,
  MadeNulls,
  NodeId,
  Reference,
} from "../model.js";
import { withNodesInOrder } from "../order.js";
import { ANY_FIELD, keysInside } from "../parts.js";
import { methodOf, type Known } from "./known-values.js";
import { madeAt, MadeNullFinder } from "./made-nulls.js";
import type { TraitsOf } from "./traits.js";

export function keepOnlyGivenNulls(known: Known, traitsOf: TraitsOf): Graph {
  const { graph } = known;
  const patches = graph.order.filter((id) => {
    const node = graph.nodes[id]!;
    if (node.kind !== "call" || traitsOf(node.fn).writes !== "http") return false;
    return (methodOf(known, node.input) ?? "PATCH") === "PATCH";
  });
  return patches.length > 0 ? new NullSorter(graph, traitsOf).sortFor(patches) : graph;
}

/** A null there may have been made, in rows that other readers share and that cannot be rewritten. */
const DOUBTFUL = Symbol("doubtful");
type Sorted = Expression | typeof DOUBTFUL;

/** The one place in `http` that holds data. */
const BODY: Key[] = ["body"];

class NullSorter {
  private readonly nodes: GraphNode[];
  private readonly sorted = new Map<string, Sorted>();
  private readonly repeats = new Map<CallNode, Reference | undefined>();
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
      nodes[id] = { ...call, input: this.sort(call.input, [ANY_FIELD]) as Expression };
    }
    return withNodesInOrder(graph, { ...graph, nodes });
  }

  /** The very same expression if no null at or beneath `keys` can be made of a missing value. */
  private sort(expression: Expression, keys: Key[]): Sorted {
    const sorted = this.rewrite(expression, keys);
    if (sorted !== DOUBTFUL) return sorted;
    const made = this.made.in(expression);
    if (keys.length === 0) return dropping(made, expression);
    if (keys === BODY) return dropping(inBodyOf(made), expression);
    return isWholeInput(keys) ? dropping(inDataOf(made), expression) : DOUBTFUL;
  }

  private rewrite(expression: Expression, keys: Key[]): Sorted {
    switch (expression.kind) {
      case "node":
        return this.sortNode(expression, keys);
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
  ): Sorted {
    const children = childrenOf(expression);
    const sorted = children.map((child, index) => {
      const keys = keysAt(index);
      return keys ? this.sort(child, keys) : child;
    });
    if (sorted.includes(DOUBTFUL)) return DOUBTFUL;
    const hasChanged = sorted.some((child, index) => child !== children[index]);
    return hasChanged ? withChildren(expression, sorted as Expression[]) : expression;
  }

  private sortNode(read: Reference, keys: Key[]): Sorted {
    const name = `${read.node} ${JSON.stringify(keys)}`;
    if (!this.sorted.has(name)) {
      const node = this.graph.nodes[read.node]!;
      const sorted = this.sortValueOf(node, read, keys);
      const isNew = sorted !== DOUBTFUL && sorted !== read;
      this.sorted.set(name, isNew ? this.addCopy(node, sorted) : sorted);
    }
    const sorted = this.sorted.get(name)!;
    return sorted !== DOUBTFUL && (sorted as Reference).node === read.node ? read : sorted;
  }

  private sortValueOf(node: GraphNode, read: Reference, keys: Key[]): Sorted {
    switch (node.kind) {
      case "value": {
        const sorted = this.sort(node.value, keys);
        return sorted === node.value ? read : sorted;
      }
      case "element":
      case "loop": {
        const made = madeAt(this.made.in(read), keys);
        if (node.kind === "element" || keys.length > 0) return made ? DOUBTFUL : read;
        const rows = dropping(made?.items && { items: made.items }, read);
        return this.madeOf(rows, expressionsOf(this.graph.nodes[node.element]!));
      }
      case "call":
        return this.sortResultOf(node, read, keys);
      default:
        return read;
    }
  }

  private sortResultOf(call: CallNode, read: Reference, keys: Key[]): Sorted {
    const made = this.made.in(read);
    const repeated = hasInner(made) ? this.repeatOnSorted(call) : undefined;
    if (keys.length > 0) return repeated ?? (madeAt(made, keys) ? DOUBTFUL : read);

    if (!this.traitsOf(call.fn).isPure) return repeated ?? dropping(made, read);
    const inner = hasInner(made) ? { ...made, isHere: false } : undefined;
    const given: Expression = { kind: "path", base: call.input, keys: ["in"], span: call.span };
    return this.madeOf(repeated ?? dropping(inner, read), [given]);
  }

  /** A tool that renames keys hides where a null came from, so it is called again without the made ones. */
  private repeatOnSorted(call: CallNode): Reference | undefined {
    const { rearranges } = this.traitsOf(call.fn);
    if (rearranges !== "renamed" && typeof rearranges !== "function") return undefined;
    if (!this.repeats.has(call)) {
      const input = this.sort(call.input, ["in"]);
      this.repeats.set(call, input === DOUBTFUL ? undefined : this.add({ ...call, input }));
    }
    return this.repeats.get(call);
  }

  private madeOf(made: Expression, sources: Expression[]): Expression {
    const operands = sources.map((source) => this.sort(source, []) as Expression);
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

function hasInner(made: MadeNulls | undefined): boolean {
  return Boolean(made?.items ?? made?.otherFields ?? made?.fields?.size);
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

/** Of a call's whole input. In its settings a null means something else: it removes a header. */
function inDataOf(made: MadeNulls | undefined): MadeNulls {
  const fields = new Map(made?.fields);
  fields.set("headers", {}).set("http", inBodyOf(madeAt(made, ["http"])));
  return { fields, otherFields: made?.otherFields };
}

function inBodyOf(settings: MadeNulls | undefined): MadeNulls {
  const body = madeAt(settings, BODY);
  return { fields: new Map(body && [["body", body]]) };
}

function dropping(drops: MadeNulls | undefined, value: Expression): Expression {
  return drops ? { kind: "nulls", operands: [value], drops } : value;
}
