// How to tell which member of a `oneOf` an answer is.
import type { MemberTest } from "./api.js";
import type { Member } from "./members.js";
import type { Schema, Schemas } from "./schemas.js";
import { declaredTags, excludeEachOther, fixedKeys, listedTags } from "./tags.js";

export type Tests = [member: Schema, test: MemberTest][];
type Promised = (member: Schema) => string[];

/** Tests for each member, in the order in which to try them. Undefined if some cannot be told apart. */
export function memberTests(listed: Member[], schemas: Schemas): Tests | undefined {
  const declared = byDiscriminator(listed, schemas);
  if (declared) return declared;

  const members = listed.map(({ schema }) => schema);
  // What is only written is in no answer, though it be required.
  const promised: Promised = (member) =>
    [...member.required].filter(
      (key) => !schemas.remarks(member.properties.get(key) ?? []).isWriteOnly,
    );
  const byValue = (key: string): Tests =>
    members.map((member) => [member, { where: { [key]: listedTags(member, key, schemas) } }]);

  const keys = fixedKeys(members, schemas);
  const required = keys.find((key) => members.every((it) => promised(it).includes(key)));
  if (required !== undefined) return byValue(required);
  const [optional] = keys;
  if (optional === undefined) return byRequiredKeys(members, promised);
  return [...byValue(optional), ...withoutValue(optional, members, promised)];
}

export function byDiscriminator(members: Member[], schemas: Schemas): Tests | undefined {
  const tags = declaredTags(members, schemas);
  const areDistinct = tags.every(
    (own, index) => own.size > 0 && tags.slice(0, index).every((it) => excludeEachOther(own, it)),
  );
  if (!areDistinct) return undefined;
  // A member may inherit further discriminators, which are not needed here.
  const keys = [...tags[0]!.keys()];
  const enough = keys.find((key) => {
    const values = tags.map((own) => own.get(key)?.values);
    return values.every(Boolean) && new Set(values.flat()).size === values.flat().length;
  });
  return members.map(({ schema }, index) => {
    const needed = [...tags[index]!].filter(([key]) => key === (enough ?? key));
    return [schema, { where: Object.fromEntries(needed.map(([key, it]) => [key, it.values])) }];
  });
}

/** An answer that leaves out the fixed value is known by its other keys. */
function withoutValue(key: string, all: Schema[], promised: Promised): Tests {
  const members = all.filter((member) => !promised(member).includes(key));
  const byOwnKeys = members.flatMap((member): Tests => {
    const isOwn = (name: string): boolean =>
      members.every((other) => other === member || !other.properties.has(name));
    const hasAny = [...member.properties.keys()].filter(isOwn);
    return hasAny.length > 0 ? [[member, { hasAny }]] : [];
  });
  const plainest = members.find((it) => byOwnKeys.every(([other]) => other !== it)) ?? members[0]!;
  const tests = byRequiredKeys(members, promised) ?? [...byOwnKeys, [plainest, {}]];
  return tests.map(([member, test]) => [member, { ...test, where: { [key]: [null] } }]);
}

/**
 * A member is tried once it requires, for each that is left, a key that the other does not have.
 * So `{ id, deleted }` comes before `{ id }`, which would fit both.
 */
function byRequiredKeys(members: Schema[], promised: Promised): Tests | undefined {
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
