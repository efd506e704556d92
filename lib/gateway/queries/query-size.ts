import {
  Kind,
  type ArgumentNode,
  type DocumentNode,
  type FieldNode,
  type FragmentDefinitionNode,
  type SelectionNode,
  type SelectionSetNode,
  type ValueNode,
} from "graphql";
import { fragmentsOf, type Fragments } from "../../graphql/selecting/query.js";

/** The size of a selection once its fragments are written out. */
export interface QuerySize {
  /** Introspection counts as one field deep. graphql-js has its own limit for that. */
  depth: number;
  fields: number;
  /** Those beneath `__schema` and `__type`, each of which may be answered for the whole schema. */
  introspectionFields: number;
  /** All that is not a field: spreads, inline fragments, directives and the values of arguments. */
  otherParts: number;
}

const EMPTY: QuerySize = { depth: 0, fields: 0, introspectionFields: 0, otherParts: 0 };
const BEING_MEASURED: QuerySize = { ...EMPTY };

/** Measures each fragment once, so the time is linear however often fragments are spread. */
export class QueryMeasurer {
  /** Then the sizes are too small. */
  foundCycle = false;
  readonly fragments: Fragments;
  private readonly sizes = new Map<FragmentDefinitionNode, QuerySize>();

  constructor(private readonly document: DocumentNode) {
    this.fragments = fragmentsOf(document);
  }

  /** The depth of the deepest operation, and the counts of them all. */
  measure(): QuerySize {
    const total = { ...EMPTY };
    for (const definition of this.document.definitions) {
      if (definition.kind !== Kind.OPERATION_DEFINITION) continue;
      add(total, this.sizeOf(definition.selectionSet));
    }
    return total;
  }

  private sizeOf(set: SelectionSetNode | undefined): QuerySize {
    if (!set) return EMPTY;
    const size = { ...EMPTY };
    for (const selection of set.selections) {
      add(size, this.sizeOfSelection(selection));
      size.otherParts += countDirectives(selection);
      size.otherParts += selection.kind === Kind.FIELD ? countValues(selection.arguments) : 1;
    }
    return size;
  }

  private sizeOfSelection(selection: SelectionNode): QuerySize {
    if (selection.kind === Kind.FIELD) return this.sizeOfField(selection);
    if (selection.kind === Kind.INLINE_FRAGMENT) return this.sizeOf(selection.selectionSet);
    const fragment = this.fragments[selection.name.value];
    return fragment ? this.sizeOfFragment(fragment) : EMPTY;
  }

  private sizeOfField({ name, selectionSet }: FieldNode): QuerySize {
    const inner = this.sizeOf(selectionSet);
    const isIntrospection = name.value.startsWith("__");
    return {
      depth: isIntrospection ? 1 : inner.depth + 1,
      fields: inner.fields + 1,
      introspectionFields: isIntrospection ? inner.fields : inner.introspectionFields,
      otherParts: inner.otherParts,
    };
  }

  private sizeOfFragment(fragment: FragmentDefinitionNode): QuerySize {
    const known = this.sizes.get(fragment);
    if (known === BEING_MEASURED) this.foundCycle = true;
    if (known) return known;

    this.sizes.set(fragment, BEING_MEASURED);
    const size = this.sizeOf(fragment.selectionSet);
    size.otherParts += countDirectives(fragment);
    this.sizes.set(fragment, size);
    return size;
  }
}

function add(total: QuerySize, size: QuerySize): void {
  total.depth = Math.max(total.depth, size.depth);
  total.fields += size.fields;
  total.introspectionFields += size.introspectionFields;
  total.otherParts += size.otherParts;
}

function countDirectives({ directives = [] }: SelectionNode | FragmentDefinitionNode): number {
  return directives.reduce((count, directive) => count + 1 + countValues(directive.arguments), 0);
}

export function countValues(entries: readonly Pick<ArgumentNode, "value">[] = []): number {
  return entries.reduce((count, { value }) => count + sizeOfValue(value), 0);
}

/** Long text is copied and compared, so it counts as several values. */
const CHARACTERS_PER_VALUE = 100;

function sizeOfValue(value: ValueNode): number {
  if (value.kind === Kind.OBJECT) return 1 + countValues(value.fields);
  if (value.kind === Kind.LIST) return value.values.reduce((sum, it) => sum + sizeOfValue(it), 1);
  if (value.kind === Kind.STRING) return 1 + Math.floor(value.value.length / CHARACTERS_PER_VALUE);
  return 1;
}
