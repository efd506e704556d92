// Validation compares every two fields that answer under one key, and every two fragments that meet.
// This estimates that work without doing it.
import {
  isExecutableDefinitionNode,
  Kind,
  type ASTNode,
  type DocumentNode,
  type FieldNode,
  type FragmentDefinitionNode,
  type SelectionSetNode,
} from "graphql";
import { responseKeyOf, type Fragments } from "../../graphql/selecting/query.js";
import { countValues } from "./query-size.js";

/** Some versions of graphql-js print both values for each comparison. */
const COST_OF_A_VALUE = 10;

/** What is selected of one object, by all the selection sets that apply to it. */
interface Merged {
  fieldsByKey: Map<string, FieldNode[]>;
  spreads: string[];
  fragments: Set<FragmentDefinitionNode>;
  selections: number;
  /** The fields of an inline fragment are compared again for each one around it. */
  nesting: number;
}

export class OverlapCounter {
  private comparisons = 0;
  private readonly reached = new Set<SelectionSetNode>();
  private readonly counted = new Set<string>();

  constructor(
    private readonly fragments: Fragments,
    private readonly limit: number,
  ) {}

  /** Stops at the limit, which thus bounds its own time too. */
  exceedsLimit(document: DocumentNode): boolean {
    const definitions = document.definitions.filter(isExecutableDefinitionNode);
    const operations = definitions.filter(({ kind }) => kind === Kind.OPERATION_DEFINITION);
    // A fragment that no operation uses is validated all the same.
    for (const { selectionSet } of [...operations, ...definitions]) {
      if (!this.reached.has(selectionSet)) this.count([selectionSet]);
    }
    return this.comparisons > this.limit;
  }

  private count(sets: SelectionSetNode[]): void {
    if (this.comparisons > this.limit || !this.isNew(sets)) return;
    const merged: Merged = {
      fieldsByKey: new Map(),
      spreads: [],
      fragments: new Set(),
      selections: 0,
      nesting: 1,
    };
    for (const set of sets) this.collect(set, merged, 1);
    const own = { selections: merged.selections, spreads: merged.spreads.length };
    const ownCounts = new Map([...merged.fieldsByKey].map(([key, { length }]) => [key, length]));
    this.collectFragments(merged);

    // Fragments that have met before are compared only with what surrounds them here.
    const haveMet = merged.fragments.size > 0 && !this.isNew([...merged.fragments]);
    const compared = haveMet ? own.selections : merged.selections;
    const spreads = haveMet ? own.spreads : merged.spreads.length;
    this.comparisons += merged.selections * sets.length;
    this.comparisons += (compared * merged.fragments.size + spreads ** 2) / 2;

    for (const [key, fields] of merged.fieldsByKey) {
      const fresh = haveMet ? (ownCounts.get(key) ?? 0) : fields.length;
      const rounds = Math.min(fresh, (fields.length - 1) / 2);
      if (rounds > 0) this.comparisons += merged.nesting * rounds * costOfRound(fields);
      const inner = fields.flatMap(({ selectionSet }) => selectionSet ?? []);
      if (inner.length > 0) this.count(inner);
    }
  }

  /** Validation too remembers what it has compared. */
  private isNew(nodes: ASTNode[]): boolean {
    const key = nodes.map(({ loc }) => loc!.start).join();
    if (this.counted.has(key)) return false;
    this.counted.add(key);
    return true;
  }

  private collect(set: SelectionSetNode, merged: Merged, nesting: number): void {
    this.reached.add(set);
    merged.selections += set.selections.length;
    merged.nesting = Math.max(merged.nesting, nesting);
    // Each inline fragment around these collects them again.
    this.comparisons += set.selections.length * (nesting - 1);

    for (const selection of set.selections) {
      if (selection.kind === Kind.FIELD) {
        const key = responseKeyOf(selection);
        if (!merged.fieldsByKey.has(key)) merged.fieldsByKey.set(key, []);
        merged.fieldsByKey.get(key)!.push(selection);
      } else if (selection.kind === Kind.INLINE_FRAGMENT) {
        this.collect(selection.selectionSet, merged, nesting + 1);
      } else {
        merged.spreads.push(selection.name.value);
      }
    }
  }

  private collectFragments(merged: Merged): void {
    // The list grows as fragments spread others.
    for (const name of merged.spreads) {
      const fragment = this.fragments[name];
      if (!fragment || merged.fragments.has(fragment)) continue;
      merged.fragments.add(fragment);
      this.collect(fragment.selectionSet, merged, 1);
    }
  }
}

/** Of comparing one field with each of these. */
function costOfRound(fields: FieldNode[]): number {
  return fields.reduce((sum, field) => sum + 1 + COST_OF_A_VALUE * countValues(field.arguments), 0);
}
