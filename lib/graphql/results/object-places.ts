// Where a query expects objects in the result of a bridge. A place is worked out when data first
// reaches it, since fragments can lead to exponentially many.
import { getNamedType, isLeafType } from "graphql";
import type { FieldNode, GraphQLObjectType, GraphQLType, SelectionSetNode } from "graphql";
import type { Fields } from "../../base/values.js";
import { listDepth, membersOf } from "../schema/types.js";
import { appliesTo } from "../selecting/query.js";
import type { QueryReader } from "../selecting/selections.js";

/** A field as one object type has it, and as the query selects it there. */
export interface FieldOfMember {
  /** As `Type.field`. */
  coordinate: string;
  type: GraphQLType;
  nodes: readonly FieldNode[];
}

export interface InnerPlace {
  name: string;
  place: ObjectPlace;
}

/** A field whose type is an object, a union or an interface, perhaps inside lists. */
export class ObjectPlace {
  private readonly members: readonly GraphQLObjectType[];
  private readonly sets: Set<SelectionSetNode | undefined>;
  private readonly innerByMember = new Map<unknown, InnerPlace[]>();
  private innerOfAll: InnerPlace[] | undefined = undefined;

  private constructor(
    private readonly reader: QueryReader,
    readonly coordinate: string,
    readonly lists: number,
    fields: FieldOfMember[],
  ) {
    const { schema } = reader.wiring;
    const members = fields.flatMap(({ type }) => membersOf(schema, getNamedType(type)));
    this.members = [...new Set(members)];
    this.sets = new Set(fields.flatMap(({ nodes }) => nodes.map((node) => node.selectionSet)));
  }

  /** Undefined unless each of these fields, which have one name, expects objects in the same form. */
  static of(reader: QueryReader, fields: FieldOfMember[]): ObjectPlace | undefined {
    const { coordinate, type: firstType } = fields[0]!;
    const lists = listDepth(firstType);
    const agrees = ({ type }: FieldOfMember): boolean =>
      !isLeafType(getNamedType(type)) && listDepth(type) === lists;
    return fields.every(agrees) ? new ObjectPlace(reader, coordinate, lists, fields) : undefined;
  }

  /** If the object does not say which member it is, those on which all members agree. */
  placesIn(object: Fields): InnerPlace[] {
    const typename = this.members.length > 1 ? readUnlessFailed(object, "__typename") : undefined;
    const ofMember = typename === undefined ? undefined : this.placesInMember(typename);
    return ofMember ?? (this.innerOfAll ??= this.findPlaces(this.members));
  }

  private placesInMember(typename: unknown): InnerPlace[] | undefined {
    let places = this.innerByMember.get(typename);
    if (places) return places;
    const member = this.members.find(({ name }) => name === typename);
    if (member) this.innerByMember.set(typename, (places = this.findPlaces([member])));
    return places;
  }

  private findPlaces(members: readonly GraphQLObjectType[]): InnerPlace[] {
    const { query, wiring } = this.reader;
    const selected = new Map<string, FieldOfMember[]>();
    // Such a field may well make an object of the id that stands under its name.
    const resolvedElsewhere = new Set<string>();
    for (const member of members) {
      for (const node of query.collect(this.sets, appliesTo(wiring.schema, member))) {
        const field = member.getFields()[node.name.value];
        if (!field) continue;
        const { name, type } = field;
        const coordinate = `${member.name}.${name}`;
        if (wiring.fields.has(coordinate) || wiring.needs.has(coordinate)) {
          resolvedElsewhere.add(name);
        }
        if (!selected.has(name)) selected.set(name, []);
        selected.get(name)!.push({ coordinate, type, nodes: [node] });
      }
    }
    return [...selected].flatMap(([name, fields]) => {
      const place = resolvedElsewhere.has(name) ? undefined : ObjectPlace.of(this.reader, fields);
      return place ? [{ name, place }] : [];
    });
  }
}

/** A field that failed throws when it is read, and the executor reports that in its place. */
export function readUnlessFailed(object: Fields, name: string): unknown {
  try {
    return object[name];
  } catch {
    return undefined;
  }
}
