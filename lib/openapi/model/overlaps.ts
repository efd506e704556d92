// A value may fit several members of an `anyOf`. No one of them then has all its fields.
import type { Fields } from "../../base/values.js";
import { isAnyOf, type Member } from "./members.js";
import { allowsMore, type Schema, type Schemas } from "./schemas.js";
import { declaredTags, excludeEachOther, listedTags } from "./tags.js";

/** Whether a value may fit two members, each of which has a property that the other lacks. */
export function overlap(members: Member[], schemas: Schemas): boolean {
  if (!members.some(({ groups }) => groups.some(({ schema }) => isAnyOf(schema)))) return false;
  const tags = declaredTags(members, schemas);
  return members.some((one, index) =>
    members.slice(0, index).some((other, otherIndex) => {
      const shared = one.groups.findLast((group) => other.groups.includes(group))!;
      return (
        isAnyOf(shared.schema) &&
        !excludeEachOther(tags[index]!, tags[otherIndex]!) &&
        addsTo(one.schema, other.schema, schemas) &&
        addsTo(other.schema, one.schema, schemas)
      );
    }),
  );
}

/** Whether an object that is the other may be this one too, and so have more properties. */
function addsTo(one: Schema, other: Schema, schemas: Schemas): boolean {
  const isApart = (key: string): boolean => {
    const own = listedTags(one, key, schemas);
    // A mark such as `deleted: true` says what the object is.
    if (!other.properties.has(key)) return own.length === 1 && one.required.has(key);
    const others = listedTags(other, key, schemas);
    return own.length > 0 && others.length > 0 && !own.some((tag) => others.includes(tag));
  };
  const keys = [...one.properties.keys()];
  const isOpen = other.keywords.additionalProperties !== false;
  return isOpen && keys.some((key) => !other.properties.has(key)) && !keys.some(isApart);
}

/** Makes one object of several. The same members give the same object, so that recursion ends. */
export class Combinations {
  private readonly known = new Map<string, Schema>();
  private readonly ids = new Map<Schema, number>();

  constructor(private readonly schemas: Schemas) {}

  of({ name, keywords: { title, description } }: Schema, members: Schema[]): Schema {
    const identity = JSON.stringify([name, members.map((it) => this.idOf(it)).sort()]);
    if (!this.known.has(identity)) {
      const written = { ...this.combine(members), title, description };
      this.known.set(identity, { ...this.schemas.of([written]), name });
    }
    return this.known.get(identity)!;
  }

  private combine(members: Schema[]): Fields {
    const keys = [...new Set(members.flatMap(({ properties }) => [...properties.keys()]))];
    const isUndescribed = (key: string): boolean => !keys.includes(key);
    const needsMore = members.some((it) => allowsMore(it) || [...it.required].some(isUndescribed));
    return {
      type: "object",
      properties: Object.fromEntries(keys.map((key) => [key, this.property(key, members)])),
      required: keys.filter((key) => members.every(({ required }) => required.has(key))),
      ...(needsMore && { additionalProperties: true }),
    };
  }

  private property(key: string, members: Schema[]): Fields {
    const versions = members.map(({ properties }) => properties.get(key)).filter((it) => !!it);
    const remarks = versions.map((written) => this.schemas.remarks(written));
    const distinct = new Map(versions.map((allOf) => [this.schemas.of(allOf), { allOf }]));
    return {
      anyOf: [...distinct.values()],
      nullable: remarks.some(({ isNullable }) => isNullable),
      readOnly: remarks.every(({ isReadOnly }) => isReadOnly),
      writeOnly: remarks.some(({ isWriteOnly }) => isWriteOnly),
    };
  }

  private idOf(schema: Schema): number {
    if (!this.ids.has(schema)) this.ids.set(schema, this.ids.size);
    return this.ids.get(schema)!;
  }
}
