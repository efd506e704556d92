// Gets the values of fields from their object.
import { defaultFieldResolver, type GraphQLFieldResolver } from "graphql";
import { setField, type Fields } from "../../base/values.js";
import { denial } from "../access/grant.js";
import { asError } from "./errors.js";
import type { FieldPlan, ObjectPlan } from "./plan.js";
import type { Position } from "./position.js";

/**
 * The specification's ExecuteSelectionSet. The plan has collected the fields by response key:
 *
 * 1. Start with an empty ordered map.
 * 2. Execute each field, and set its value under its response key.
 */
export function executeSelectionSet(
  { fields }: ObjectPlan,
  source: unknown,
  here: Position,
): Fields {
  const result: Fields = {};
  for (const field of fields) setField(result, field.key, executeField(field, source, here));
  here.container = result;
  return result;
}

/**
 * The specification's ExecuteField:
 *
 * 1. Coerce the field's arguments.
 * 2. Resolve its value from the object and the arguments.
 * 3. Complete that value.
 *
 * A bridged field leaves a null for now, and takes these steps when its parents are gathered.
 */
export function executeField(field: FieldPlan, source: unknown, here: Position): unknown {
  if (field.kind === "typename") return field.parentType.name;
  if (field.kind === "bridge") return here.builder.gatherer.add(field, source, here);
  if (field.kind === "denied") return field.value.complete(field.value, denial(), here, field.key);
  return resolveAndComplete(field, field.definition.resolve, source, here);
}

export function resolveAndComplete(
  field: FieldPlan,
  resolve: GraphQLFieldResolver<unknown, unknown> | undefined,
  source: unknown,
  here: Position,
): unknown {
  const { builder } = here;
  let value: unknown;
  try {
    const args = builder.argumentsOf(field);
    if (resolve && resolve !== defaultFieldResolver) {
      value = resolve(source, args, builder.args.contextValue, builder.infoFor(field, here));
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
  const { builder } = here;
  let value = property;
  try {
    if (typeof property === "function") {
      const given = args ?? builder.argumentsOf(field);
      value = property.call(source, given, builder.args.contextValue, builder.infoFor(field, here));
    }
  } catch (thrown) {
    value = asError(thrown);
  }
  return field.value.complete(field.value, value, here, field.key);
}
