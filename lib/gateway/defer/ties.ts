// Finds the fragments that would change the answer if they ran as parts of their own.
import type { FieldNode } from "graphql";
import type { Fields } from "../../base/values.js";
import { referencesIn, undosOf } from "../../graph/edges.js";
import type { Expression, Graph, NodeId } from "../../graph/model.js";
import { fallbacksFor, prune } from "../../graph/passes/prune.js";
import { NO_FIELDS, type Selection } from "../../graph/selection.js";
import type { QueryPart } from "../../graphql/selecting/defer.js";
import { Query, responseKeyOf } from "../../graphql/selecting/query.js";
import {
  coordinateOf,
  selectedFields,
  type SelectedField,
} from "../../graphql/selecting/selected-fields.js";
import { resultType, type Wiring } from "../../graphql/wiring.js";
import { inCurrentFormat } from "../../parser/index.js";

/** One field at one place of the answer, with what each part selects of it. */
interface Place {
  coordinate: string;
  nodes: Map<QueryPart, FieldNode[]>;
}

/** What one part makes of a bridge. */
interface Use extends ReturnType<typeof fallbacksFor> {
  selectedGuards: NodeId[];
}

/** `parts` starts with the first, which is never among those that it gives. */
export function tiedParts(parts: QueryPart[], variables: Fields, wiring: Wiring): QueryPart[] {
  const query = new Query({}, variables);
  const { operations } = inCurrentFormat(wiring.document);

  function tiedAt({ coordinate, nodes }: Place): QueryPart[] {
    const users = [...nodes.keys()];
    const graph = wiring.fields.has(coordinate) ? operations[coordinate] : undefined;
    // Headers go out with the first part. A subgraph's lookups of entities may set some too.
    const maySetHeaders = graph ? setsHeaders(graph) : coordinate.endsWith("._entities");
    if (maySetHeaders && !nodes.has(parts[0]!)) return users;
    // Each part would call a resolver again, such as that of `_entities`.
    if (!graph) return wiring.needs.has(coordinate) ? users.slice(1) : [];
    if (users.length === 1) return [];
    if (wiring.options.partialSuccess === false || undosOf(graph).length > 0) return users.slice(1);

    const uses = [...nodes.values()].map((own) => {
      const sets = own.map((node) => node.selectionSet);
      const type = resultType(wiring.schema, coordinate)!;
      return useOf(graph, wiring.readerOf(query).read(type, sets).selection);
    });
    return users.filter((_, at) => uses.slice(0, at).some((it) => differ(graph, it, uses[at]!)));
  }
  return placesIn(parts, query, wiring).flatMap(tiedAt);
}

function placesIn(parts: QueryPart[], query: Query, { schema }: Wiring): Place[] {
  const places = new Map<string, Place>();
  // The members of a union lead to the same lists.
  const seen = new Set<SelectedField[]>();

  function add(part: QueryPart, fields: SelectedField[], above: string): void {
    if (seen.has(fields)) return;
    seen.add(fields);
    for (const field of fields) {
      const coordinate = coordinateOf(field);
      const path = `${above}.${responseKeyOf(field.node)}`;
      const key = `${path} ${coordinate}`;
      if (!places.has(key)) places.set(key, { coordinate, nodes: new Map() });
      const { nodes } = places.get(key)!;
      if (!nodes.has(part)) nodes.set(part, []);
      nodes.get(part)!.push(field.node);
      add(part, field.inner, path);
    }
  }
  for (const part of parts) add(part, selectedFields(schema, query, part.operation), "");
  return [...places.values()];
}

function setsHeaders({ scopes }: Graph): boolean {
  return scopes.some(({ forced }) => forced.some(({ isResponse }) => isResponse));
}

function useOf(graph: Graph, selection: Selection): Use {
  const { needed } = prune(graph, selection);
  const guards = graph.scopes.flatMap((scope) => scope.guards);
  const selectedGuards = guards.filter((id) => (needed.get(id) ?? NO_FIELDS) !== NO_FIELDS);
  return { ...fallbacksFor(graph, selection), selectedGuards };
}

/**
 * A `catch` around an object sees only the fields that are selected, so one part could get the
 * object and another its fallback. And a guard that fails takes its row, unless it is selected.
 */
function differ(graph: Graph, earlier: Use, later: Use): boolean {
  if (later.selectedGuards.some((id) => !earlier.selectedGuards.includes(id))) return true;
  const common = [...later.reached].filter((fallback) => earlier.reached.has(fallback));
  // The parent's bridge has built only what is selected, too.
  const readsParent = (fallback: Expression): boolean =>
    referencesIn(fallback).some((id) => graph.nodes[id]!.kind === "parent");
  return common.some((it) => earlier.isNarrowed || later.isNarrowed || readsParent(it));
}
