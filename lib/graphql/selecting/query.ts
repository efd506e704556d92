// Which fields an operation selects, once fragments and `@skip` and `@include` are applied.
import { isAbstractType, Kind, visit } from "graphql";
import type {
  DirectiveNode,
  DocumentNode,
  FieldNode,
  FragmentDefinitionNode,
  FragmentSpreadNode,
  GraphQLObjectType,
  GraphQLSchema,
  OperationDefinitionNode,
  SelectionNode,
  SelectionSetNode,
} from "graphql";
import type { Fields } from "../../base/values.js";
import type { Grant } from "../access/grant.js";

export type Fragments = Readonly<Record<string, FragmentDefinitionNode>>;

/** Judges a type condition, by the name in it. */
export type Applies = (typeName: string) => boolean;

/** Each variable in a condition doubles the ways in which an operation can be read. */
const MAX_VARIANTS = 32;

/** An operation with its conditions and its access rules decided. It holds no other data of a request. */
export class Query {
  constructor(
    readonly fragments: Fragments,
    private readonly conditions: Fields,
    private readonly grant?: Grant,
  ) {}

  denies(coordinate: string): boolean {
    return this.grant?.denies(coordinate) === true;
  }

  /** The included fields of these selection sets, in the order of the response. */
  collect(sets: Iterable<SelectionSetNode | undefined>, applies: Applies): FieldNode[] {
    const fields: FieldNode[] = [];
    const seen = new Set<SelectionSetNode>();
    const add = (set: SelectionSetNode | undefined): void => {
      if (!set || seen.has(set)) return;
      seen.add(set);
      for (const selection of set.selections) {
        if (!this.isIncluded(selection)) continue;
        if (selection.kind === Kind.FIELD) {
          fields.push(selection);
          continue;
        }
        const isInline = selection.kind === Kind.INLINE_FRAGMENT;
        const fragment = isInline ? selection : this.fragments[selection.name.value];
        const condition = fragment?.typeCondition?.name.value;
        if (condition === undefined || applies(condition)) add(fragment?.selectionSet);
      }
    };
    for (const set of sets) add(set);
    return fields;
  }

  /** The set of the fragment that this one does nothing but spread, or else the set itself. */
  unwrap(set: SelectionSetNode | undefined, applies: Applies): SelectionSetNode | undefined {
    const only = set?.selections.length === 1 ? set.selections[0]! : undefined;
    if (only?.kind !== Kind.FRAGMENT_SPREAD || !this.isIncluded(only)) return set;
    const fragment = this.fragments[only.name.value];
    return fragment && applies(fragment.typeCondition.name.value) ? fragment.selectionSet : set;
  }

  isIncluded({ directives }: SelectionNode): boolean {
    return (directives ?? []).every((directive) => {
      if (!isCondition(directive)) return true;
      const node = directive.arguments?.[0]?.value;
      const literal = node?.kind === Kind.BOOLEAN ? node.value : undefined;
      const value = node?.kind === Kind.VARIABLE ? this.conditions[node.name.value] : literal;
      return value !== (directive.name.value === "skip");
    });
  }
}

function isCondition({ name }: DirectiveNode): boolean {
  return name.value === "skip" || name.value === "include";
}

export function fragmentsOf({ definitions }: DocumentNode): Fragments {
  const fragments = Object.create(null) as Record<string, FragmentDefinitionNode>;
  for (const definition of definitions) {
    if (definition.kind === Kind.FRAGMENT_DEFINITION) fragments[definition.name.value] = definition;
  }
  return fragments;
}

/** The variables over their defaults. Only a Boolean can be a condition, and coercion leaves those as they are. */
export function conditionsOf(
  { variableDefinitions = [] }: OperationDefinitionNode,
  variables: Fields | null | undefined,
): Fields {
  const defaults = variableDefinitions.flatMap(({ variable, defaultValue }) =>
    defaultValue?.kind === Kind.BOOLEAN ? [[variable.name.value, defaultValue.value]] : [],
  );
  return { ...(Object.fromEntries(defaults) as Fields), ...variables };
}

export function responseKeyOf({ alias, name }: FieldNode): string {
  return (alias ?? name).value;
}

export function appliesTo(schema: GraphQLSchema, member: GraphQLObjectType): Applies {
  return (typeName) => {
    if (typeName === member.name) return true;
    const type = schema.getType(typeName);
    return isAbstractType(type) && schema.isSubType(type, member);
  };
}

/** Something that is worked out once for each way in which an operation's conditions can fall. */
export class Variants<T> {
  /** The variables in conditions. */
  readonly names: string[];
  /** A condition is neither a Boolean nor a variable, which validation would have refused. */
  private hasOddCondition = false;
  private readonly made = new Map<string, T>();

  constructor(
    operation: OperationDefinitionNode,
    readonly fragments: Fragments,
    private readonly make: (query: Query) => T,
    private readonly onAdded?: () => void,
  ) {
    const names = new Set<string>();
    const note = (directive: DirectiveNode): void => {
      if (!isCondition(directive)) return;
      const [argument] = directive.arguments ?? [];
      const value = argument?.name.value === "if" ? argument.value : undefined;
      if (value?.kind === Kind.VARIABLE) names.add(value.name.value);
      else if (value?.kind !== Kind.BOOLEAN) this.hasOddCondition = true;
    };
    const reached = new Set([operation.selectionSet]);
    const follow = ({ name }: FragmentSpreadNode): void => {
      const fragment = fragments[name.value];
      if (fragment) reached.add(fragment.selectionSet);
    };
    for (const set of reached) visit(set, { Directive: note, FragmentSpread: follow });
    this.names = [...names];
  }

  /** Whether every condition is true or false. An explicit null is an error where it is met. */
  areDecidedBy(variables: Fields): boolean {
    for (const name of this.names) if (typeof variables[name] !== "boolean") return false;
    return !this.hasOddCondition;
  }

  get kept(): T[] {
    return [...this.made.values()];
  }

  for(variables: Fields, grant?: Grant): T {
    let key = "";
    for (const name of this.names) key += letterFor(variables[name]);
    if (grant) key += grant.key;
    return this.made.get(key) ?? this.add(key, variables, grant);
  }

  private add(key: string, variables: Fields, grant: Grant | undefined): T {
    const conditions = Object.fromEntries(this.names.map((name) => [name, variables[name]]));
    const made = this.make(new Query(this.fragments, conditions, grant));
    if (this.made.size === MAX_VARIANTS) this.made.delete(this.made.keys().next().value!);
    this.made.set(key, made);
    this.onAdded?.();
    return made;
  }
}

function letterFor(condition: unknown): string {
  if (typeof condition !== "boolean") return "-";
  return condition ? "t" : "f";
}
