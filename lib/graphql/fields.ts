// Which fields a query selects, once fragments and `@skip` and `@include` are applied.
import { Kind } from "graphql";
import type {
  FieldNode,
  FragmentDefinitionNode,
  GraphQLResolveInfo,
  SelectionNode,
  SelectionSetNode,
} from "graphql";
import { hasFields, type Fields } from "../base/values.js";

/** graphql-jit is the one executor whose paths do not name their types. */
export function isCompiledQuery(info: GraphQLResolveInfo): boolean {
  return !("typename" in info.path);
}

function variablesOf({ variableValues }: GraphQLResolveInfo): Fields {
  // graphql 17 keeps the values beside their sources.
  const { coerced, sources } = variableValues as Fields;
  return hasFields(coerced) && hasFields(sources) ? coerced : (variableValues as Fields);
}

/** Reads a query, and remembers what it looked at, so that a cache can tell when it still holds. */
export class FieldCollector {
  private readonly variablesRead = new Map<string, unknown>();
  private readonly fragmentsRead = new Map<string, FragmentDefinitionNode | undefined>();

  constructor(private readonly info: GraphQLResolveInfo) {}

  /** The included fields of these selection sets. `applies` judges each type condition. */
  collect(
    sets: readonly (SelectionSetNode | undefined)[],
    applies: (typeName: string) => boolean,
  ): FieldNode[] {
    const fields: FieldNode[] = [];
    const unique = new Set(sets);
    for (const set of unique) {
      for (const selection of set?.selections ?? []) {
        if (!this.isIncluded(selection)) continue;
        if (selection.kind === Kind.FIELD) {
          fields.push(selection);
          continue;
        }
        const isInline = selection.kind === Kind.INLINE_FRAGMENT;
        const fragment = isInline ? selection : this.fragment(selection.name.value);
        const condition = fragment?.typeCondition?.name.value;
        if (condition === undefined || applies(condition)) unique.add(fragment?.selectionSet);
      }
    }
    return fields;
  }

  /** A test of whether another request would read the same. It holds on to no request's data. */
  toCheck(): (info: GraphQLResolveInfo) => boolean {
    return sameReadings([...this.variablesRead], [...this.fragmentsRead]);
  }

  private isIncluded({ directives = [] }: SelectionNode): boolean {
    return directives.every(({ name, arguments: [condition] = [] }) => {
      if (name.value !== "skip" && name.value !== "include") return true;
      const node = condition?.value;
      const literal = node?.kind === Kind.BOOLEAN ? node.value : undefined;
      const value = node?.kind === Kind.VARIABLE ? this.variable(node.name.value) : literal;
      return value !== (name.value === "skip");
    });
  }

  private variable(name: string): unknown {
    this.variablesRead.set(name, variablesOf(this.info)[name]);
    return this.variablesRead.get(name);
  }

  private fragment(name: string): FragmentDefinitionNode | undefined {
    this.fragmentsRead.set(name, this.info.fragments[name]);
    return this.fragmentsRead.get(name);
  }
}

function sameReadings(
  variables: [string, unknown][],
  fragments: [string, FragmentDefinitionNode | undefined][],
): (info: GraphQLResolveInfo) => boolean {
  return (info) =>
    variables.every(([name, value]) => variablesOf(info)[name] === value) &&
    fragments.every(([name, fragment]) => info.fragments[name] === fragment);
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
export function includedFieldNodes(info: GraphQLResolveInfo): readonly FieldNode[] {
  const collector = new FieldCollector(info);
  let sets: (SelectionSetNode | undefined)[] = [info.operation.selectionSet];
  let included: FieldNode[] = [];
  for (const key of responseKeys(info)) {
    const fields = collector.collect(sets, () => true);
    included = fields.filter(({ alias, name }) => (alias ?? name).value === key);
    sets = included.map((field) => field.selectionSet);
  }
  return info.fieldNodes.filter((node) => included.includes(node));
}
