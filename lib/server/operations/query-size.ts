import { Kind } from "graphql";
import type { DocumentNode, SelectionNode, SelectionSetNode } from "graphql";

/** The size of a selection once its fragments are written out. */
export interface QuerySize {
  /** Introspection counts as one field deep. graphql-js has its own limit for that. */
  depth: number;
  fields: number;
}

const EMPTY: QuerySize = { depth: 0, fields: 0 };

/** Measures each fragment once, so the time is linear however often fragments are spread. */
export class QueryMeasurer {
  private readonly fragments = new Map<string, SelectionSetNode>();
  private readonly sizes = new Map<SelectionSetNode, QuerySize>();

  constructor(document: DocumentNode) {
    for (const definition of document.definitions) {
      if (definition.kind !== Kind.FRAGMENT_DEFINITION) continue;
      this.fragments.set(definition.name.value, definition.selectionSet);
    }
  }

  sizeOf(set: SelectionSetNode | undefined): QuerySize {
    if (!set) return EMPTY;
    const known = this.sizes.get(set);
    if (known) return known;
    // This ends a cycle of fragments, which validation then refuses.
    this.sizes.set(set, EMPTY);

    const size = { ...EMPTY };
    for (const selection of set.selections) {
      const { depth, fields } = this.sizeOfSelection(selection);
      size.depth = Math.max(size.depth, depth);
      size.fields += fields;
    }
    this.sizes.set(set, size);
    return size;
  }

  private sizeOfSelection(selection: SelectionNode): QuerySize {
    if (selection.kind === Kind.INLINE_FRAGMENT) return this.sizeOf(selection.selectionSet);
    const name = selection.name.value;
    if (selection.kind === Kind.FRAGMENT_SPREAD) return this.sizeOf(this.fragments.get(name));
    const { depth, fields } = this.sizeOf(selection.selectionSet);
    return { depth: name.startsWith("__") ? 1 : depth + 1, fields: fields + 1 };
  }
}
