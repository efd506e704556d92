// The values that say which member an object is: those of a discriminator, or fixed ones.
import { entriesOf, fieldsOf, textOf } from "../read/loose.js";
import type { Tag } from "./api.js";
import type { Member } from "./members.js";
import type { Schema, Schemas } from "./schemas.js";

interface Tagging {
  values: Tag[];
  /** Whether it is only the component's name, which many descriptions do not mean. */
  isImplied: boolean;
}

/** By the property that holds them. */
export type Tags = Map<string, Tagging>;

/** What the discriminators say of each member: those of its choices, and those that it inherits. */
export function declaredTags(members: Member[], schemas: Schemas): Tags[] {
  return members.map((member) => {
    const mappings = new Map<string, [tag: string, target: unknown][]>();
    const parts = [...member.groups, member].flatMap(({ schema }) => schema.parts);
    for (const { discriminator } of parts) {
      const { propertyName = discriminator, mapping } = fieldsOf(discriminator);
      const key = textOf(propertyName);
      if (key) mappings.set(key, [...(mappings.get(key) ?? []), ...entriesOf(mapping)]);
    }
    const tags: Tags = new Map();
    for (const [key, mapping] of mappings) {
      const tagging = taggingOf(member, key, mapping, members, schemas);
      if (tagging) tags.set(key, tagging);
    }
    return tags;
  });
}

function taggingOf(
  member: Member,
  key: string,
  mapping: [tag: string, target: unknown][],
  members: Member[],
  schemas: Schemas,
): Tagging | undefined {
  const mappedTo = (schema: Schema, listedAs?: string): Tag[] => {
    const tags = mapping.flatMap(([tag, target]) => {
      const name = mappedName(target);
      const isIt = name === schema.name || name === listedAs || schemas.named(name) === schema;
      return isIt ? [tag] : [];
    });
    return [...new Set(tags)].map((tag) => asSent(tag, member.schema, key, schemas));
  };
  const listed = listedTags(member.schema, key, schemas);
  // A list that all members inherit says nothing of any one.
  const isOwnList = (): boolean =>
    members.every(
      (other) =>
        other === member || listedTags(other.schema, key, schemas).join() !== listed.join(),
    );

  const values = [
    mappedTo(member.alone, member.listedAs),
    listed.length > 0 && isOwnList() ? listed : [],
    ...member.groups.slice(1).map(({ alone }) => mappedTo(alone)),
  ].find((tags) => tags.length > 0);
  if (values) return { values, isImplied: false };
  const names = new Set([member.listedAs, member.alone.name].filter((it) => it !== undefined));
  return names.size > 0 ? { values: [...names], isImplied: true } : undefined;
}

/** The keys of a mapping are text, whatever the property's type. */
function asSent(tag: string, { properties }: Schema, key: string, schemas: Schemas): Tag {
  const type = schemas.of(properties.get(key) ?? []).types.join();
  if (type === "boolean") return tag === "true";
  return /^(integer|number)$/.test(type) && Number.isFinite(Number(tag)) ? Number(tag) : tag;
}

export function listedTags({ properties }: Schema, key: string, schemas: Schemas): Tag[] {
  const { values = [] } = schemas.of(properties.get(key) ?? []);
  return values.filter((value): value is Tag => typeof value !== "object");
}

/** The properties for which each member lists values that no other does. */
export function fixedKeys(members: Schema[], schemas: Schemas): string[] {
  return [...members[0]!.properties.keys()].filter((key) => {
    const tags = members.map((member) => listedTags(member, key, schemas));
    const all = tags.flat();
    return tags.every((own) => own.length > 0) && new Set(all).size === all.length;
  });
}

/** Whether no object can have the tags of both. */
export function excludeEachOther(one: Tags, other: Tags): boolean {
  return [...one].some(([key, { values }]) =>
    other.get(key)?.values.every((value) => !values.includes(value)),
  );
}

/** What each member of an input is sent with. */
export function tagsToSend(members: Member[], schemas: Schemas): Tags[] {
  const tags = declaredTags(members, schemas);
  const shapes = members.map(({ schema }) => schema);
  const [key] = tags.some(({ size }) => size > 0) ? [] : fixedKeys(shapes, schemas);
  if (key === undefined) return tags;
  return shapes.map((schema): Tags => {
    const values = listedTags(schema, key, schemas);
    return new Map(values.length === 1 ? [[key, { values, isImplied: false }]] : []);
  });
}

/** `Dog`, for each of `Dog`, `#/components/schemas/Dog` and `pets/Dog.yaml`. */
export function mappedName(target: unknown): string {
  const last = String(target).split("/").at(-1)!;
  return String(target).includes("#") ? last : last.replace(/\.(json|ya?ml)$/, "");
}
