// The errors of completing a value, in the words of graphql-js, and where they take effect.
import { GraphQLError, isObjectType, locatedError, responsePathAsArray } from "graphql";
import type { GraphQLAbstractType, GraphQLLeafType, GraphQLObjectType } from "graphql";
import { inspect } from "graphql/jsutils/inspect.js";
import { withoutStack } from "../../base/errors.js";
import type { Key } from "../../graph/model.js";
import type { FieldPlan, ValuePlan } from "./plan.js";
import type { Position } from "./position.js";
import { IS_17, SERIALIZE } from "./versions.js";

/**
 * The specification's "Handling Field Errors": record the error and give null. If the type is
 * Non-Null, the error goes on to the parent, which becomes null instead.
 */
export function handleFieldError(
  plan: ValuePlan,
  thrown: unknown,
  parent: Position,
  key: Key,
): null {
  if (!plan.isNonNull && (!parent.isInResponse || parent.builder.omitsError(thrown))) return null;
  const path = responsePathAsArray(parent.pathTo(key, plan));
  const error = withoutStack(() => locatedError(thrown, plan.field.nodes, path));
  if (plan.isNonNull) {
    parent.nullify();
    throw error;
  }
  parent.builder.errors.push(error);
  return null;
}

/** An error that stands as a value is raised, so this lets a failure travel as one. */
export function asError(thrown: unknown): Error {
  return thrown instanceof Error ? thrown : locatedError(thrown, undefined).originalError!;
}

const valueErrors = new WeakSet<Error>();

/** Whether it says that a value does not fit its type. Its message may quote the whole value. */
export function isValueError(error: unknown): boolean {
  return valueErrors.has(error as Error);
}

export function valueError(thrown: unknown): Error {
  const error = asError(thrown);
  valueErrors.add(error);
  return error;
}

function coordinateOf({ parentType, definition }: FieldPlan): string {
  return `${parentType.name}.${definition.name}`;
}

export function nullError(field: FieldPlan): Error {
  return new Error(`Cannot return null for non-nullable field ${coordinateOf(field)}.`);
}

export function notIterable(field: FieldPlan): Error {
  const message = `Expected Iterable, but did not find one for field "${coordinateOf(field)}".`;
  return valueError(new GraphQLError(message));
}

export function notSerialized(type: GraphQLLeafType, value: unknown, result: unknown): Error {
  const call = `${inspect(type)}.${SERIALIZE}(${inspect(value)})`;
  const message = `Expected \`${call}\` to return non-nullable value, returned: ${inspect(result)}`;
  return valueError(new Error(message));
}

export function notOfType({ nodes }: FieldPlan, type: GraphQLObjectType, value: unknown): Error {
  const message = `Expected value of type "${type.name}" but got: ${inspect(value)}.`;
  return valueError(new GraphQLError(message, { nodes }));
}

/** The member of a union or interface that has this name. It throws if there is none. */
export function memberNamed(name: unknown, plan: ValuePlan, value: unknown): GraphQLObjectType {
  const { schema } = plan.field.operation.parts;
  const abstract = plan.type as GraphQLAbstractType;
  const type = typeof name === "string" ? schema.getType(name) : undefined;
  if (isObjectType(type) && schema.isSubType(abstract, type)) return type;
  throw valueError(new GraphQLError(whyNoMember(name, plan, value), { nodes: plan.field.nodes }));
}

function whyNoMember(name: unknown, { field, type }: ValuePlan, value: unknown): string {
  const subject = `Abstract type "${String(type)}"`;
  const rule = `${subject} must resolve to an Object type at runtime for field "${coordinateOf(field)}"`;
  if (name === null || name === undefined) {
    return (
      `${rule}. Either the "${String(type)}" type should provide a "resolveType" function ` +
      'or each possible type should provide an "isTypeOf" function.'
    );
  }
  if (!IS_17 && isObjectType(name)) {
    return "Support for returning GraphQLObjectType from resolveType was removed in graphql-js@16.0.0 please return type name instead.";
  }
  if (typeof name !== "string") {
    const ending = IS_17 ? ", which is not a valid Object type name." : ".";
    return `${rule} with value ${inspect(value)}, received "${inspect(name)}"${ending}`;
  }
  const named = field.operation.parts.schema.getType(name);
  if (!named) {
    return `${subject} was resolved to a type "${name}" that does not exist inside the schema.`;
  }
  if (!isObjectType(named)) return `${subject} was resolved to a non-object type "${name}".`;
  return `Runtime Object type "${name}" is not a possible type for "${String(type)}".`;
}
