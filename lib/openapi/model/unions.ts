// How to tell which member of a `oneOf` an answer is.
import { entriesOf, fieldsOf, textOf } from "../read/loose.js";
import type { MemberTest } from "./api.js";
import type { Schema, Schemas } from "./schemas.js";

type Tag = string | number | boolean;
export type Tests = [member: Schema, test: MemberTest][];

/** A test for each member, in the order in which to try them. Undefined if some cannot be told apart. */
export function memberTests(
  members: Schema[],
  discriminator: unknown,
  schemas: Schemas,
): Tests | undefined {
  const listed = (member: Schema, key: string): Tag[] =>
    (schemas.of(member.properties.get(key) ?? []).values ?? []).filter(isTag);

  const declared = textOf(fieldsOf(discriminator).propertyName ?? discriminator);
  if (declared !== undefined) {
    // The keys of a mapping are text, whatever the property's type.
    const asSent = (tag: string, member: Schema): Tag => {
      const type = schemas.of(member.properties.get(declared) ?? []).types.join();
      if (type === "boolean") return tag === "true";
      return /^(integer|number)$/.test(type) && Number.isFinite(Number(tag)) ? Number(tag) : tag;
    };
    const tagsOf = (member: Schema): Tag[][] => [
      mappedTo(member, fieldsOf(discriminator).mapping).map((tag) => asSent(tag, member)),
      listed(member, declared),
      member.name === undefined ? [] : [member.name],
    ];
    // A list that all members inherit says nothing of any one.
    const isOwn = (tags: Tag[], member: Schema): boolean =>
      members.every((other) => other === member || listed(other, declared).join() !== tags.join());
    const ownTags = (member: Schema): Tag[] =>
      tagsOf(member).find((tags) => tags.length > 0 && isOwn(tags, member)) ?? [];
    const tests = byTag(members, declared, ownTags);
    if (tests) return tests;
  }

  // What is only written is in no answer, though it be required.
  const promised = (member: Schema): string[] =>
    [...member.required].filter(
      (key) => !schemas.remarks(member.properties.get(key) ?? []).isWriteOnly,
    );

  for (const key of members[0]!.properties.keys()) {
    if (!members.every((member) => promised(member).includes(key))) continue;
    const tests = byTag(members, key, (member) => listed(member, key));
    if (tests) return tests;
  }
  return byRequiredKeys(members, promised);
}

function isTag(value: unknown): value is Tag {
  return typeof value !== "object";
}

function mappedTo({ name }: Schema, mapping: unknown): string[] {
  const namesIt = (target: unknown): boolean => target === name || mappedName(target) === name;
  return entriesOf(mapping).flatMap(([tag, target]) => (namesIt(target) ? [tag] : []));
}

/** `Dog`, for each of `Dog`, `#/components/schemas/Dog` and `pets/Dog.yaml`. */
export function mappedName(target: unknown): string {
  const last = String(target).split("/").at(-1)!;
  return String(target).includes("#") ? last : last.replace(/\.(json|ya?ml)$/, "");
}

function byTag(
  members: Schema[],
  key: string,
  tagsOf: (member: Schema) => Tag[],
): Tests | undefined {
  const tags = members.map(tagsOf);
  const all = tags.flat();
  if (tags.some((own) => own.length === 0) || new Set(all).size < all.length) return undefined;
  return members.map((member, index) => [member, { where: { [key]: tags[index]! } }]);
}

/**
 * A member is tried once it requires, for each that is left, a key that the other does not have.
 * So `{ id, deleted }` comes before `{ id }`, which would fit both.
 */
function byRequiredKeys(
  members: Schema[],
  promised: (member: Schema) => string[],
): Tests | undefined {
  const tests: Tests = [];
  const left = new Set(members);
  const keyAgainst = (member: Schema, other: Schema): string | undefined =>
    promised(member).find((key) => !other.properties.has(key) && !other.required.has(key));

  while (left.size > 0) {
    const member = [...left].find((one) =>
      [...left].every((other) => other === one || keyAgainst(one, other) !== undefined),
    );
    if (!member) return undefined;
    left.delete(member);
    const keys = members.flatMap((other) => keyAgainst(member, other) ?? []);
    tests.push([member, keys.length > 0 ? { has: [...new Set(keys)] } : {}]);
  }
  return tests;
}
