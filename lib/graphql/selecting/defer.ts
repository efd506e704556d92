// `@defer` splits a query into several that run side by side and share their calls:
//
//     { order { id ... @defer { customer } } }       { order { id } }   and   { order { customer } }
//
// Each has a plan of its own, so a slow wire holds back only the part that selects it. In the second,
// `order` is a carrier: it only leads to the fragment, and a null does not climb past it.
import {
  DirectiveLocation,
  GraphQLBoolean,
  GraphQLDirective,
  GraphQLNonNull,
  GraphQLSchema,
  GraphQLString,
  Kind,
  visit,
  type DirectiveNode,
  type DocumentNode,
  type FieldNode,
  type FragmentSpreadNode,
  type InlineFragmentNode,
  type OperationDefinitionNode,
  type SelectionNode,
  type SelectionSetNode,
  type ValueNode,
} from "graphql";
import type { Fields } from "../../base/values.js";
import { IS_17 } from "../execute/versions.js";
import { fragmentsOf, Query, responseKeyOf, type Fragments } from "./query.js";

/** Each part goes through its carriers again. Any more fragments come with what is around them. */
const MAX_PARTS = 16;

const DEFER = new GraphQLDirective({
  name: "defer",
  description: "Lets the answer come first without this fragment.",
  locations: [DirectiveLocation.FRAGMENT_SPREAD, DirectiveLocation.INLINE_FRAGMENT],
  args: {
    if: { type: new GraphQLNonNull(GraphQLBoolean), defaultValue: true },
    label: { type: GraphQLString },
  },
});

export interface QueryPart {
  /** Counts the deferred fragments in the order of the query. The first part has 0. */
  number: number;
  operation: OperationDefinitionNode;
  document: DocumentNode;
  /** The response keys of its carriers. */
  keys: string[];
  label: string | undefined;
  /** The fragments that are deferred within it. */
  inner: QueryPart[];
}

interface Split {
  own: SelectionSetNode;
  deferred: Deferred[];
}

interface Deferred extends Omit<QueryPart, "document" | "operation" | "inner"> {
  set: SelectionSetNode;
  inner: Deferred[];
}

export function withDefer(schema: GraphQLSchema): GraphQLSchema {
  if (schema.getDirective("defer")) return schema;
  const config = schema.toConfig();
  return new GraphQLSchema({ ...config, directives: [...config.directives, DEFER] });
}

/** What introspection shows. graphql 17 refuses to execute a schema that has the directive. */
export function asIntrospected(schema: GraphQLSchema): GraphQLSchema {
  return IS_17 ? schema : withDefer(schema);
}

export function isCarrier(node: FieldNode): boolean {
  return "isCarrier" in node;
}

/** The variables that decide how it is split. Undefined if it has no `@defer`. */
export function deferVariablesOf(document: DocumentNode): string[] | undefined {
  const directives: DirectiveNode[] = [];
  visit(document, { Directive: (node) => void directives.push(node) });
  if (!directives.some(({ name }) => name.value === "defer")) return undefined;
  const values = directives.flatMap((it) => it.arguments ?? []).map(({ value }) => value);
  return values.flatMap((value) => (value.kind === Kind.VARIABLE ? value.name.value : []));
}

/** Gives the part that comes first. Those with a number in `joined` come with what is around them. */
export function splitQuery(
  document: DocumentNode,
  operation: OperationDefinitionNode,
  variables: Fields,
  joined: ReadonlySet<number>,
): QueryPart {
  function partOf({ set, inner, ...rest }: Deferred): QueryPart {
    const own = { ...operation, selectionSet: set };
    const alone = { ...document, definitions: [own] };
    return { ...rest, operation: own, document: alone, inner: inner.map(partOf) };
  }
  const splitter = new Splitter(fragmentsOf(document), variables, joined);
  const { own, deferred } = splitter.split(operation.selectionSet);
  return partOf({ number: 0, set: own, keys: [], label: undefined, inner: deferred });
}

/** Each comes after the one that it is deferred within. */
export function allPartsOf(first: QueryPart): QueryPart[] {
  return [first, ...first.inner.flatMap(allPartsOf)];
}

class Splitter {
  private readonly query: Query;
  private partCount = 0;

  constructor(
    private readonly fragments: Fragments,
    private readonly variables: Fields,
    private readonly joined: ReadonlySet<number>,
  ) {
    this.query = new Query(fragments, variables);
  }

  split({ selections }: SelectionSetNode): Split {
    const own: SelectionNode[] = [];
    const deferred: Deferred[] = [];
    for (const node of selections.filter((it) => this.query.isIncluded(it))) {
      if (node.kind === Kind.FIELD) this.addField(node, own, deferred);
      else this.addFragment(node, own, deferred);
    }
    return { own: setOf(own), deferred };
  }

  private addField(node: FieldNode, own: SelectionNode[], deferred: Deferred[]): void {
    if (!node.selectionSet) return void own.push(node);
    const inside = this.split(node.selectionSet);
    own.push({ ...node, selectionSet: inside.own });
    const carry = (selectionSet: SelectionSetNode): SelectionNode =>
      Object.assign({ ...node, selectionSet }, { isCarrier: true });
    deferred.push(...inside.deferred.map((it) => wrapped(it, carry, [responseKeyOf(node)])));
  }

  private addFragment(
    node: FragmentSpreadNode | InlineFragmentNode,
    own: SelectionNode[],
    deferred: Deferred[],
  ): void {
    const fragment = node.kind === Kind.INLINE_FRAGMENT ? node : this.fragments[node.name.value]!;
    const directive = node.directives?.find(({ name }) => name.value === "defer");
    const isAsked = directive !== undefined && this.argumentOf(directive, "if") !== false;
    const number = isAsked ? ++this.partCount : 0;
    const isDeferred = isAsked && number <= MAX_PARTS && !this.joined.has(number);

    const { typeCondition } = fragment;
    const around = (selectionSet: SelectionSetNode): SelectionNode => {
      return { kind: Kind.INLINE_FRAGMENT, typeCondition, selectionSet };
    };
    const inside = this.split(fragment.selectionSet);
    const inner = inside.deferred.map((it) => wrapped(it, around, []));
    if (isDeferred) {
      const label = this.argumentOf(directive, "label") as string | undefined;
      deferred.push({ number, set: setOf([around(inside.own)]), keys: [], label, inner });
    } else {
      own.push(around(inside.own));
      deferred.push(...inner);
    }
  }

  private argumentOf({ arguments: given }: DirectiveNode, name: string): unknown {
    const node: ValueNode | undefined = given?.find((it) => it.name.value === name)?.value;
    if (node?.kind === Kind.VARIABLE) return this.variables[node.name.value] ?? undefined;
    return node && "value" in node ? node.value : undefined;
  }
}

function wrapped(
  part: Deferred,
  wrap: (set: SelectionSetNode) => SelectionNode,
  keys: string[],
): Deferred {
  const inner = part.inner.map((it) => wrapped(it, wrap, keys));
  return { ...part, set: setOf([wrap(part.set)]), keys: [...keys, ...part.keys], inner };
}

function setOf(selections: SelectionNode[]): SelectionSetNode {
  return { kind: Kind.SELECTION_SET, selections };
}
