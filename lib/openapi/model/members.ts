// The schemas that a value may have, under a `oneOf`, an `anyOf` or a discriminator.
import type { Schema, Schemas } from "./schemas.js";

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
