// From what a client selects to what a bridge must supply. Nothing is read until a bridge asks
// about it, and then once, so the work stays in line with the query's text.
import { getNamedType, isAbstractType, isLeafType } from "graphql";
import type { GraphQLCompositeType, GraphQLType, SelectionSetNode } from "graphql";
import { ALL, selectionAt, unionOf } from "../../graph/selection.js";
import type { SelectedFields, Selection } from "../../graph/selection.js";
import type { BridgedField } from "../bridged-field.js";
import { listDepth, membersOf } from "../schema/types.js";
import type { Wiring } from "../wiring.js";
import { appliesTo, type Query } from "./query.js";

const TYPENAME = selectionAt(["__typename"], ALL);

/**
 * What the GraphQL executor itself reads of a value, which decides where an error can stand in it.
 * For `{ tags author { name } }`, with `tags: [String]`:
 *
 *     field("tags")    a scalar inside one list, so an error can replace one tag
 *     field("author")  an object, so an error can replace its `name`
 *     field("id")      undefined: at most resolvers and child bridges will look
 */
export type ResponseShape =
  | { kind: "scalar"; lists: number }
  | { kind: "object"; field(name: string): ResponseShape | undefined };

export const WHOLE_SCALAR: ResponseShape = { kind: "scalar", lists: 0 };

/** One mention of a field: the number of lists around a scalar, or what is selected of an object. */
type Mention = number | SelectedObject;

/** Reads one query for the bridges of one wiring. */
export class QueryReader {
  private readonly objects = new WeakMap<SelectionSetNode, Map<GraphQLType, SelectedObject>>();

  constructor(
    readonly wiring: Wiring,
    readonly query: Query,
  ) {}

  /** What a bridge must supply for a value of this type, and what GraphQL itself reads of it. */
  read(
    type: GraphQLType,
    sets: (SelectionSetNode | undefined)[],
  ): { selection: Selection; shape: ResponseShape } {
    const mentions = sets.map((set) => this.mentionOf(type, set));
    return { selection: unionOf(mentions.map(selectionOf)), shape: shapeOf(mentions) };
  }

  mentionOf(type: GraphQLType, set: SelectionSetNode | undefined): Mention {
    const named = getNamedType(type);
    if (isLeafType(named) || !set) return listDepth(type);
    let byType = this.objects.get(set);
    if (!byType) this.objects.set(set, (byType = new Map()));
    if (!byType.has(named)) {
      byType.set(named, new SelectedObject(this, named as GraphQLCompositeType, set));
    }
    return byType.get(named)!;
  }
}

interface Contents {
  /** The fields that the GraphQL executor reads itself, by name. */
  fields: Map<string, Set<Mention>>;
  /** The fields that have bridges of their own. */
  children: Map<BridgedField, Set<Mention>>;
  /** What hand-written code reads. */
  needs: Set<Selection>;
}

/** One selection set on one type, over all the types that the object may turn out to have. */
class SelectedObject implements SelectedFields {
  private readContents: Contents | undefined = undefined;
  private readByOthers: Selection | undefined = undefined;

  constructor(
    private readonly reader: QueryReader,
    private readonly type: GraphQLCompositeType,
    private readonly set: SelectionSetNode,
  ) {}

  get(name: string): Selection | undefined {
    const others = (this.readByOthers ??= this.whatOthersRead());
    if (others === ALL) return ALL;
    const found = [...this.mentionsOf(name).map(selectionOf), others.get(name) ?? []].flat();
    return found.length > 0 ? unionOf(found) : undefined;
  }

  mentionsOf(name: string): Mention[] {
    return [...(this.contents.fields.get(name) ?? [])];
  }

  private whatOthersRead(): Selection {
    const { children, needs } = this.contents;
    const ofChildren = [...children].map(([child, mentions]) => {
      return child.readOfParent(unionOf([...mentions].map(selectionOf)));
    });
    return unionOf([...needs, ...ofChildren]);
  }

  private get contents(): Contents {
    return (this.readContents ??= this.readSet());
  }

  private readSet(): Contents {
    const { reader, type, set } = this;
    const { schema, fields: bridges, needs } = reader.wiring;
    const contents: Contents = { fields: new Map(), children: new Map(), needs: new Set() };
    if (isAbstractType(type)) contents.needs.add(TYPENAME);
    if (needs.has(type.name)) contents.needs.add(needs.get(type.name)!);

    for (const member of membersOf(schema, type)) {
      for (const node of reader.query.collect([set], appliesTo(schema, member))) {
        const field = member.getFields()[node.name.value];
        if (!field) continue;
        const coordinate = `${member.name}.${field.name}`;
        if (reader.query.denies(coordinate)) continue;
        const child = bridges.get(coordinate);
        const mention = reader.mentionOf(field.type, node.selectionSet);
        if (child) addTo(contents.children, child, mention);
        else if (needs.has(coordinate)) contents.needs.add(needs.get(coordinate)!);
        else addTo(contents.fields, field.name, mention);
      }
    }
    return contents;
  }
}

function addTo<Key>(groups: Map<Key, Set<Mention>>, key: Key, mention: Mention): void {
  groups.set(key, (groups.get(key) ?? new Set<Mention>()).add(mention));
}

function selectionOf(mention: Mention): Selection {
  return typeof mention === "number" ? ALL : mention;
}

function shapeOf(mentions: Mention[]): ResponseShape {
  const lists = mentions.find((mention) => typeof mention === "number");
  if (lists !== undefined) return { kind: "scalar", lists };
  return {
    kind: "object",
    field(name): ResponseShape | undefined {
      const inner = new Set((mentions as SelectedObject[]).flatMap((it) => it.mentionsOf(name)));
      return inner.size > 0 ? shapeOf([...inner]) : undefined;
    },
  };
}
