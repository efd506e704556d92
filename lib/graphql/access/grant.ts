import { GraphQLError } from "graphql";
import type { Rule } from "./rules.js";

/** The gateway puts an operation's grant in its GraphQL context under this key. */
export const GRANT = Symbol("grant");

/**
 * What one caller may see of one operation. It is part of how the operation is read, as `@skip` is,
 * so a denied field is in no plan, and no plan serves a caller with another grant.
 */
export class Grant {
  /** Equal for two grants that deny the same. */
  readonly key: string;

  constructor(
    private readonly rules: ReadonlyMap<string, Rule>,
    /** A rule that was never judged is not among them, and so denies. */
    private readonly passed: readonly Rule[],
    /** Whether the operation selects anything that is denied. */
    readonly deniesSome: boolean,
  ) {
    const ids = passed.map(({ id }) => id);
    this.key = `:${ids.sort((a, b) => a - b).join()}`;
  }

  denies(coordinate: string): boolean {
    const rule = this.rules.get(coordinate);
    return rule !== undefined && !this.passed.includes(rule);
  }
}

export function grantIn(context: unknown): Grant | undefined {
  return (context as { [GRANT]?: Grant } | null | undefined)?.[GRANT];
}

export function denial(): GraphQLError {
  const extensions = { code: "UNAUTHORIZED_FIELD_OR_TYPE" };
  return new GraphQLError("Unauthorized field or type", { extensions });
}
