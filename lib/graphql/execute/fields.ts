// Gets the value of a field from its object, as the specification's ExecuteField does.
import { defaultFieldResolver, type GraphQLFieldResolver } from "graphql";
import { setField, type Fields } from "../../base/values.js";
import { asError } from "./errors.js";
import type { FieldPlan, ObjectPlan } from "./plan.js";
import type { Position } from "./position.js";

export function completeFields({ fields }: ObjectPlan, source: unknown, here: Position): Fields {
  const result: Fields = {};
  here.container = result;
  for (const field of fields) setField(result, field.key, completeField(field, source, here));
  return result;
}

export function completeField(field: FieldPlan, source: unknown, here: Position): unknown {
  if (field.kind === "typename") return field.parentType.name;
  if (field.kind === "bridge") return here.response.gatherer.add(field, source, here);
  return completeResolved(field, field.definition.resolve, source, here);
}

export function completeResolved(
  field: FieldPlan,
  resolve: GraphQLFieldResolver<unknown, unknown> | undefined,
  source: unknown,
  here: Position,
): unknown {
  const { response } = here;
  let value: unknown;
  try {
    const args = response.argumentsOf(field);
    if (resolve && resolve !== defaultFieldResolver) {
      value = resolve(source, args, response.args.contextValue, response.infoFor(field, here));
    } else if ((typeof source === "object" && source !== null) || typeof source === "function") {
      return completeProperty(field, source, (source as Fields)[field.definition.name], here, args);
    }
  } catch (thrown) {
    value = asError(thrown);
  }
  return field.value.complete(field.value, value, here, field.key);
}

/** A property that is a method stands for its result. */
export function completeProperty(
  field: FieldPlan,
  source: unknown,
  property: unknown,
  here: Position,
  args?: Fields,
): unknown {
  const { response } = here;
  let value = property;
  try {
    if (typeof property === "function") {
      const given = args ?? response.argumentsOf(field);
      value = property.call(
        source,
        given,
        response.args.contextValue,
        response.infoFor(field, here),
      );
    }
  } catch (thrown) {
    value = asError(thrown);
  }
  return field.value.complete(field.value, value, here, field.key);
}
