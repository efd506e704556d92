// The names of the bridges that resolve no field of the schema.

export const RESOLVE_REFERENCE = "__resolveReference";
export const SUBSCRIBE_PREFIX = "__Subscribe.";
export const POLICY_PREFIX = "__Policy.";

/** The bridge that looks up an entity of this type. Its access rule goes by the same name. */
export function lookupOf(typeName: string): string {
  return `${typeName}.${RESOLVE_REFERENCE}`;
}
