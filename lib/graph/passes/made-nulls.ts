// Where in a value an operator, a loop or a standard tool may have put a null of its own.
import type { Rearrangement } from "../../base/call-handle.js";
import { groupBy } from "../../base/group-by.js";
import { choicesOf } from "../edges.js";
import type { Expression, Graph, Key, MadeNulls, NodeId } from "../model.js";
import { ANY_FIELD } from "../parts.js";
import type { TraitsOf } from "./traits.js";

const HERE: MadeNulls = { isHere: true };

export class MadeNullFinder {
  private readonly ofNodes = new Map<NodeId, MadeNulls | undefined>();

  constructor(
    private readonly graph: Graph,
    private readonly traitsOf: TraitsOf,
  ) {}

  /** The nodes that it has looked into. A loop over them also comes to those that are added meanwhile. */
  get searched(): Iterable<NodeId> {
    return this.ofNodes.keys();
  }

  /** Undefined if there is none. */
  in(expression: Expression): MadeNulls | undefined {
    switch (expression.kind) {
      case "node":
        return this.inNode(expression.node);
      case "operation":
      case "unary":
        return HERE;
      case "path":
        return madeAt(this.in(expression.base), expression.keys);
      case "lookup":
        return madeAt(this.in(expression.operands[0]!), [ANY_FIELD]);
      case "list":
        return asItems(unite(expression.items.map((item) => this.in(item))));
      case "object":
        return unite(expression.parts.map(({ path, value }) => under(path, this.in(value))));
      case "gate": {
        if (fillsGap(expression)) return unite([HERE, this.in(expression.operands[0]!)]);
        // A null goes no further than the next operand.
        const made = expression.operands.map((operand) => this.in(operand));
        return unite([...made.slice(0, -1).map(withoutOwn), made.at(-1)]);
      }
      default:
        return unite(choicesOf(expression).map((choice) => this.in(choice)));
    }
  }

  private inNode(id: NodeId): MadeNulls | undefined {
    if (!this.ofNodes.has(id)) this.ofNodes.set(id, this.inValueOf(id));
    return this.ofNodes.get(id);
  }

  private inValueOf(id: NodeId): MadeNulls | undefined {
    const node = this.graph.nodes[id]!;
    switch (node.kind) {
      case "value":
        return this.in(node.value);
      case "element":
        return this.in(node.list)?.items;
      case "loop":
        return { isHere: true, items: this.inNode(this.graph.scopes[node.body]!.result) };
      case "call": {
        const { isPure, rearranges } = this.traitsOf(node.fn);
        if (rearranges === "wholeInput") return this.in(node.input);
        const given = rearranges && madeAt(this.in(node.input), ["in"]);
        return unite([isPure ? HERE : undefined, given && rearranged(given, rearranges)]);
      }
      default:
        return undefined;
    }
  }
}

/** The `?? null` that nobody has written, by which `rows[].price` keeps a place for each row. */
export function fillsGap(expression: Expression): boolean {
  if (expression.kind !== "gate" || expression.branches.length > 0) return false;
  const fallback = expression.operands[1]!;
  return fallback.kind === "literal" && fallback.value === null;
}

export function madeAt(made: MadeNulls | undefined, keys: Key[]): MadeNulls | undefined {
  return keys.reduce(madeInside, made);
}

/** What is left without the value's own null. */
export function withoutOwn(made: MadeNulls | undefined): MadeNulls | undefined {
  const hasInner = made?.items ?? made?.otherFields ?? made?.fields?.size;
  return hasInner ? { ...made, isHere: false } : undefined;
}

function madeInside(made: MadeNulls | undefined, key: Key): MadeNulls | undefined {
  if (!made) return undefined;
  if (key === ANY_FIELD) return unite([made.items, inAnyField(made)]);
  return unite([typeof key === "number" ? made.items : undefined, inField(made, String(key))]);
}

function inField({ fields, otherFields }: MadeNulls, name: string): MadeNulls | undefined {
  return fields?.get(name) ?? otherFields;
}

function inAnyField({ fields, otherFields }: MadeNulls): MadeNulls | undefined {
  return unite([otherFields, ...(fields?.values() ?? [])]);
}

function rearranged(
  made: MadeNulls,
  how: Exclude<Rearrangement, "wholeInput">,
): MadeNulls | undefined {
  const { items } = made;
  switch (how) {
    case "someItems":
    case "someFields":
      return withoutOwn(made);
    case "oneItem":
      return items;
    case "flattened":
      return asItems(unite([items, items?.items]));
    case "asList":
      return asItems(unite([items, { ...made, items: undefined }]));
    case "itemsByKey":
      return asFields(items);
    case "groupsByKey":
      return asFields(asItems(items));
    case "values":
      return asItems(inAnyField(made));
    case "entries":
      return asItems(under(["value"], inAnyField(made)));
    case "fromEntries":
      return asFields(madeInside(items, "value"));
    default:
      return renamed(made, how === "renamed" ? undefined : how);
  }
}

/** If the new names are not known, any field may hold what one of them did. */
function renamed(root: MadeNulls, respell: ((key: string) => string) | undefined): MadeNulls {
  const known = new Map<MadeNulls, MadeNulls>();
  function inner(made: MadeNulls | undefined): MadeNulls | undefined {
    if (made && !known.has(made)) known.set(made, rename(made));
    return made && known.get(made);
  }
  function rename(made: MadeNulls): MadeNulls {
    const outer = { isHere: made.isHere, items: inner(made.items) };
    if (!respell) return { ...outer, otherFields: inner(inAnyField(made)) };
    const fields = [...(made.fields ?? [])].map(([name, part]) =>
      under([respell(name)], inner(part)),
    );
    return unite([{ ...outer, otherFields: inner(made.otherFields) }, ...fields])!;
  }
  return rename(root);
}

function asFields(otherFields: MadeNulls | undefined): MadeNulls | undefined {
  return otherFields && { otherFields };
}

function asItems(items: MadeNulls | undefined): MadeNulls | undefined {
  return items && { items };
}

function under(path: string[], made: MadeNulls | undefined): MadeNulls | undefined {
  return made && path.reduceRight((inner, key) => ({ fields: new Map([[key, inner]]) }), made);
}

function unite(all: (MadeNulls | undefined)[]): MadeNulls | undefined {
  return new Uniter().unite(all);
}

/** Values that share parts lead to the same parts in exponentially many ways, which are united once. */
class Uniter {
  private readonly numbers = new Map<MadeNulls, number>();
  private readonly known = new Map<string, MadeNulls>();

  unite(all: (MadeNulls | undefined)[]): MadeNulls | undefined {
    const found = [...new Set(all)].filter((made) => made !== undefined);
    if (found.length < 2) return found[0];
    const key = found.map((made) => this.numberOf(made)).join();
    if (!this.known.has(key)) this.known.set(key, this.merge(found));
    return this.known.get(key);
  }

  private merge(all: MadeNulls[]): MadeNulls {
    const others = all.map(({ otherFields }) => otherFields).filter((made) => made !== undefined);
    const named = groupBy(
      all.flatMap(({ fields = [] }) => [...fields]),
      ([name]) => name,
    );
    const fields = new Map<string, MadeNulls>();
    for (const [name, entries] of named) {
      fields.set(name, this.unite([...entries.map(([, made]) => made), ...others])!);
    }
    return {
      isHere: all.some(({ isHere }) => isHere),
      items: this.unite(all.map(({ items }) => items)),
      otherFields: this.unite(others),
      fields,
    };
  }

  private numberOf(made: MadeNulls): number {
    if (!this.numbers.has(made)) this.numbers.set(made, this.numbers.size);
    return this.numbers.get(made)!;
  }
}
