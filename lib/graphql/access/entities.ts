import { isObjectType, type GraphQLResolveInfo } from "graphql";
import { queryOf } from "../resolve-info.js";
import { lookupOf } from "../schema/special-bridges.js";
import { appliesTo } from "../selecting/query.js";
import { grantIn } from "./grant.js";

/**
 * Whether `_entities` selects nothing but denied fields of this type. To look such an entity up
 * would be a call for them alone, and would tell the caller whether it exists. With no field but
 * `__typename`, the rules of the type itself decide.
 */
export function selectsOnlyDenied(
  typeName: string,
  context: unknown,
  info: GraphQLResolveInfo,
): boolean {
  const grant = grantIn(context);
  if (!grant) return false;
  const isTypeDenied = grant.denies(lookupOf(typeName));
  if (!grant.deniesSome && !isTypeDenied) return false;
  const type = info.schema.getType(typeName);
  if (!isObjectType(type)) return false;

  const sets = info.fieldNodes.map((node) => node.selectionSet);
  const names = queryOf(info, grant)
    .collect(sets, appliesTo(info.schema, type))
    .map((node) => node.name.value)
    .filter((name) => name !== "__typename");
  if (names.length === 0) return isTypeDenied;
  return names.every((name) => grant.denies(`${typeName}.${name}`));
}
