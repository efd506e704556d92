// The schemas that a value may have, under a `oneOf`, an `anyOf` or a discriminator.
import { hasProperties, type Schema, type Schemas } from "./schemas.js";

export interface Member {
  /** With the properties that all members share. */
  schema: Schema;
  /** As its component has it. */
  alone: Schema;
  /** The name by which it was listed, which may be that of a reference to it. */
  listedAs: string | undefined;
  /** The choices that lead to it, outermost first. */
  groups: Group[];
}

type Group = Pick<Member, "schema" | "alone">;

/** A member that has alternatives itself is replaced by its own members. */
export function membersOf(
  schemas: Schemas,
  schema: Schema,
  alternatives = schema.alternatives,
): Member[] {
  const passed = new Set([schema]);

  function expand(listed: unknown[], groups: Group[]): Member[] {
    return listed.flatMap((written) => {
      const alone = schemas.of([written]);
      if (passed.has(alone)) return [];
      passed.add(alone);
      const member = { schema: schemas.member(groups.at(-1)!.schema, written), alone };
      const inner = member.schema.alternatives;
      if (inner.length > 0) return expand(inner, [...groups, member]);
      return [{ ...member, listedAs: schemas.listedName(written), groups }];
    });
  }

  return expand(alternatives, [{ schema, alone: schema }]);
}

export function isAnyOf({ keywords }: Schema): boolean {
  return keywords.anyOf !== undefined && keywords.oneOf === undefined;
}

/**
 * A form has no null, so some APIs let a property be `""` beside its real type, to clear it.
 * This is its schema without that member, if that member alone keeps it from having a type.
 */
export function withoutBlank(written: unknown[], schemas: Schemas): unknown[] | undefined {
  const { alternatives, properties } = schemas.of(written);
  const others = alternatives.filter((member) => !isBlank(schemas.of([member])));
  if (alternatives.length !== 2 || others.length !== 1 || properties.size > 0) return undefined;
  const other = schemas.of(others);
  const isTyped = /^(array|integer|number|boolean)$/.test(other.types.join());
  return isTyped || hasProperties(other) ? others : undefined;
}

function isBlank({ values }: Schema): boolean {
  return values?.length === 1 && values[0] === "";
}
