// From what a client selects to what a bridge must supply.
import { getNamedType, getNullableType, isAbstractType, isLeafType, isListType } from "graphql";
import type { FieldNode, GraphQLCompositeType, GraphQLObjectType, GraphQLType } from "graphql";
import { ALL, NO_FIELDS, selectionAt, unionOf, type Selection } from "../graph/selection.js";
import type { BridgedField } from "./bridged-field.js";
import type { FieldCollector } from "./fields.js";
import type { Wiring } from "./wiring.js";

/** A few fragments can select exponentially many fields. Past this many, all the rest is demanded. */
const MAX_FIELDS = 10_000;

/**
 * The fields that the executor itself reads from a value. A number stands for a scalar, and says
 * how many lists are around it.
 */
export type Shown = ReadonlyMap<string, Shown> | number;

export interface Wanted {
  selection: Selection;
  shown: Shown;
}

/** The mentions of one field, on any of the types that an object may turn out to have. */
interface Mentions {
  name: string;
  type: GraphQLType;
  nodes: Set<FieldNode>;
  /** Set if the field has a bridge of its own. */
  child: BridgedField | undefined;
}

export class DemandBuilder {
  private fieldCount = 0;

  constructor(
    private readonly wiring: Wiring,
    private readonly collector: FieldCollector,
  ) {}

  /** What a bridge must supply for a value of this type, selected by these nodes. */
  wantedOf(type: GraphQLType, nodes: readonly FieldNode[]): Wanted {
    const named = getNamedType(type);
    if (isLeafType(named) || this.fieldCount > MAX_FIELDS) {
      return { selection: ALL, shown: listDepth(type) };
    }

    const { mentions, needs } = this.read(named as GraphQLCompositeType, nodes);
    const selections = [NO_FIELDS, ...needs];
    if (isAbstractType(named)) {
      selections.push(
        selectionAt(["__typename"], ALL),
        this.wiring.needs.get(named.name) ?? NO_FIELDS,
      );
    }

    const shown = new Map<string, Shown>();
    for (const { name, type: fieldType, nodes: fieldNodes, child } of mentions) {
      const inner = this.wantedOf(fieldType, [...fieldNodes]);
      if (child) {
        selections.push(child.parentDemand(inner.selection));
      } else {
        selections.push(selectionAt([name], inner.selection));
        shown.set(name, mergeShown(shown.get(name), inner.shown));
      }
    }
    return { selection: unionOf(selections), shown };
  }

  /** The selected fields, and what the hand-written resolvers among them need. */
  private read(
    type: GraphQLCompositeType,
    nodes: readonly FieldNode[],
  ): { mentions: Mentions[]; needs: Selection[] } {
    const { schema, fields: bridges } = this.wiring;
    const sets = nodes.map((node) => node.selectionSet);
    const mentions = new Map<string, Mentions>();
    const needs: Selection[] = [];

    for (const member of isAbstractType(type) ? schema.getPossibleTypes(type) : [type]) {
      for (const node of this.collector.collect(sets, (name) => this.isA(member, name))) {
        this.fieldCount++;
        const field = member.getFields()[node.name.value];
        if (!field) continue;
        const { name, type: fieldType } = field;
        const coordinate = `${member.name}.${name}`;
        const child = bridges.get(coordinate);
        const need = child ? undefined : this.wiring.needs.get(coordinate);
        if (need) {
          needs.push(need);
          continue;
        }
        const key = child ? coordinate : `${name}: ${String(fieldType)}`;
        if (!mentions.has(key))
          mentions.set(key, { name, type: fieldType, nodes: new Set(), child });
        mentions.get(key)!.nodes.add(node);
      }
    }
    return { mentions: [...mentions.values()], needs };
  }

  private isA(member: GraphQLObjectType, typeName: string): boolean {
    const { schema } = this.wiring;
    const type = schema.getType(typeName);
    return member.name === typeName || (isAbstractType(type) && schema.isSubType(type, member));
  }
}

function listDepth(type: GraphQLType): number {
  const nullable = getNullableType(type);
  return isListType(nullable) ? 1 + listDepth(nullable.ofType) : 0;
}

function mergeShown(a: Shown | undefined, b: Shown): Shown {
  if (a === undefined || typeof b === "number") return b;
  if (typeof a === "number") return a;
  const merged = new Map(a);
  for (const [name, inner] of b) merged.set(name, mergeShown(a.get(name), inner));
  return merged;
}
