// What other executors tell a resolver, and how they differ in it.
import type {
  FieldNode,
  GraphQLResolveInfo,
  OperationDefinitionNode,
  SelectionSetNode,
} from "graphql";
import { hasFields, type Fields } from "../base/values.js";
import type { Grant } from "./access/grant.js";
import { responseKeyOf, Variants, type Fragments, type Query } from "./selecting/query.js";

/** graphql-jit is the one executor whose paths do not name their types. */
export function isCompiledQuery(info: GraphQLResolveInfo): boolean {
  return !("typename" in info.path);
}

/** graphql 17 keeps the values beside their sources. */
export function coercedValues(variableValues: unknown): Fields {
  const { coerced, sources } = variableValues as Fields;
  return hasFields(coerced) && hasFields(sources) ? coerced : (variableValues as Fields);
}

/** Keyed on the query's own node, so that it is dropped when the server drops the query. */
const queries = new WeakMap<OperationDefinitionNode, Variants<Query>>();

export function queryOf(
  { operation, fragments, variableValues }: GraphQLResolveInfo,
  grant?: Grant,
): Query {
  let variants = queries.get(operation);
  if (!variants || !sameFragments(variants.fragments, fragments)) {
    variants = new Variants(operation, fragments, (query) => query);
    queries.set(operation, variants);
  }
  return variants.for(coercedValues(variableValues), grant);
}

function sameFragments(a: Fragments, b: Fragments): boolean {
  const names = Object.keys(a);
  return names.length === Object.keys(b).length && names.every((name) => a[name] === b[name]);
}

/** The response keys from the root to the field being resolved. */
export function responseKeys(info: GraphQLResolveInfo): string[] {
  const keys: string[] = [];
  for (let path: typeof info.path | undefined = info.path; path; path = path.prev) {
    if (typeof path.key === "string") keys.unshift(path.key);
  }
  return keys;
}

/** graphql-jit lists every mention of a field in `fieldNodes`, even those that are skipped. */
export function includedFieldNodes(info: GraphQLResolveInfo, query: Query): readonly FieldNode[] {
  let sets: (SelectionSetNode | undefined)[] = [info.operation.selectionSet];
  let included: FieldNode[] = [];
  for (const key of responseKeys(info)) {
    included = query.collect(sets, () => true).filter((node) => responseKeyOf(node) === key);
    sets = included.map((field) => field.selectionSet);
  }
  return info.fieldNodes.filter((node) => included.includes(node));
}

/** The same payload may be published twice, but each event has a new path to its one root field. */
export function eventOf(info: GraphQLResolveInfo): unknown {
  // graphql-jit makes new paths for each resolver, but also new variables for each event.
  if (info.operation.operation !== "subscription" || isCompiledQuery(info)) return info.rootValue;
  let root = info.path;
  while (root.prev) root = root.prev;
  return root;
}
