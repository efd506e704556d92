// Value completion, for any value and type. Generated code takes the plain cases, and hands all
// others back to these functions.
import {
  defaultTypeResolver,
  type GraphQLAbstractType,
  type GraphQLLeafType,
  type GraphQLObjectType,
  type GraphQLResolveInfo,
} from "graphql";
import { isThenable, type Fields } from "../../base/values.js";
import type { Key } from "../../graph/model.js";
import {
  handleFieldError,
  memberNamed,
  notIterable,
  notOfType,
  notSerialized,
  nullError,
  valueError,
} from "./errors.js";
import { executeSelectionSet } from "./fields.js";
import { generateCompleters } from "./generate.js";
import type { ValuePlan } from "./plan.js";
import { positionIn, type Position } from "./position.js";
import { IS_17, serializerOf } from "./versions.js";

/** Where a value goes in the response. */
export interface Destination {
  plan: ValuePlan;
  parent: Position;
  key: Key;
}

/** Gives the completed value or, after an error where null may stand, null. */
export function completeOrHandleError(
  plan: ValuePlan,
  value: unknown,
  parent: Position,
  key: Key,
): unknown {
  try {
    return completeValue({ plan, parent, key }, value);
  } catch (thrown) {
    return handleFieldError(plan, thrown, parent, key);
  }
}

/**
 * The specification's CompleteValue:
 *
 * 1. If the value is null, give null, or raise an error if the type is Non-Null.
 * 2. For a List, complete each item with the type of the items.
 * 3. For a Scalar or an Enum, coerce the value with the type's serializer.
 * 4. For an Interface or a Union, resolve the value's Object type.
 * 5. For an Object, execute the merged selection sets of the field on the value.
 *
 * As in graphql-js, a promise is waited for first, and an `Error` that stands as a value is raised.
 */
function completeValue(destination: Destination, value: unknown): unknown {
  const { plan, parent } = destination;
  if (isThenable(value)) return parent.builder.wait(destination, value, completeValue);
  if (value instanceof Error) throw value;
  if (value === null || value === undefined) {
    if (plan.isNonNull) throw nullError(plan.field);
    return null;
  }
  switch (plan.kind) {
    case "leaf":
      return completeLeafValue(destination, value);
    case "list":
      return completeListValue(destination, value);
    case "object":
      return completeObjectValue(destination, plan.type as GraphQLObjectType, value);
    case "abstract":
      return completeAbstractValue(destination, value);
  }
}

function completeLeafValue(destination: Destination, value: unknown): unknown {
  const type = destination.plan.type as GraphQLLeafType;
  let result: unknown;
  try {
    result = serializerOf(type).call(type, value);
  } catch (thrown) {
    throw valueError(thrown);
  }
  if (result === null || result === undefined) throw notSerialized(type, value, result);
  return isThenable(result)
    ? destination.parent.builder.wait(destination, result, (_, it) => it)
    : result;
}

function completeListValue(destination: Destination, list: NonNullable<unknown>): unknown {
  const { plan, parent, key } = destination;
  if (IS_17 && typeof list === "object" && Symbol.asyncIterator in list) {
    return parent.builder.wait(destination, gather(list as AsyncIterable<unknown>), completeValue);
  }
  if (typeof list !== "object" || typeof (list as unknown[])[Symbol.iterator] !== "function") {
    throw notIterable(plan.field);
  }

  const complete = isIndexed(list) ? plan.item!.completeItems : completeItems;
  return completeListItems(list as unknown[], positionIn(parent, key, plan), complete);
}

/** The completer of a list. An array needs none of the questions that other values do. */
export function completeList(plan: ValuePlan, value: unknown, parent: Position, key: Key): unknown {
  try {
    const isPlain = isIndexed(value) && (value as Partial<PromiseLike<unknown>>).then === undefined;
    if (!isPlain) return completeValue({ plan, parent, key }, value);
    return completeListItems(value, positionIn(parent, key, plan), plan.item!.completeItems);
  } catch (thrown) {
    return handleFieldError(plan, thrown, parent, key);
  }
}

/** Whether going through its indexes gives what its iterator would. */
function isIndexed(list: unknown): list is unknown[] {
  return Array.isArray(list) && list[Symbol.iterator] === Array.prototype[Symbol.iterator];
}

function completeListItems(
  list: unknown[],
  here: Position,
  complete: typeof completeItems,
): unknown[] {
  if (here.builder.spend(Array.isArray(list) ? list.length : 0, here.plan!)) return [];
  try {
    const items = complete(here.plan!.item!, list, here);
    here.container = items as unknown as Fields;
    return items;
  } catch (thrown) {
    here.nullify();
    // The items that were not reached may be promises that fail.
    if (Array.isArray(list)) void Promise.allSettled(list.filter((it) => it instanceof Promise));
    throw thrown;
  }
}

export function completeItems(item: ValuePlan, list: unknown[], here: Position): unknown[] {
  const items: unknown[] = [];
  for (const value of list) items.push(item.complete(item, value, here, items.length));
  return items;
}

async function gather(stream: AsyncIterable<unknown>): Promise<unknown[]> {
  const items: unknown[] = [];
  for await (const item of stream) items.push(item);
  return items;
}

/** ResolveAbstractType: ask the type's resolver, or else the value, which Object type it has. */
function completeAbstractValue(destination: Destination, value: NonNullable<unknown>): unknown {
  const { builder } = destination.parent;
  const type = destination.plan.type as GraphQLAbstractType;
  const completeMember = (_: Destination, name: unknown): unknown =>
    completeObjectValue(destination, memberNamed(name, destination.plan, value), value);

  const resolveType = type.resolveType ?? builder.args.typeResolver;
  const written = resolveType ? undefined : (value as Fields).__typename;
  if (typeof written === "string" && typeof value === "object") {
    return completeMember(destination, written);
  }

  const resolve = resolveType ?? defaultTypeResolver;
  const name = resolve(value, builder.args.contextValue, infoAt(destination), type);
  return isThenable(name)
    ? builder.wait(destination, name, completeMember)
    : completeMember(destination, name);
}

function completeObjectValue(
  destination: Destination,
  type: GraphQLObjectType,
  value: unknown,
): unknown {
  if (!type.isTypeOf) return executeSubfields(destination, type, value);
  const { builder } = destination.parent;
  const completeIf = (_: Destination, isOfType: unknown): unknown => {
    if (isOfType) return executeSubfields(destination, type, value);
    throw notOfType(destination.plan.field, type, value);
  };
  const verdict = type.isTypeOf(value, builder.args.contextValue, infoAt(destination));
  return isThenable(verdict)
    ? builder.wait(destination, verdict, completeIf)
    : completeIf(destination, verdict);
}

function executeSubfields(
  { plan, parent, key }: Destination,
  type: GraphQLObjectType,
  source: unknown,
): unknown {
  const object = plan.objectFor(type);
  const generated = (object.generated ??= generateCompleters(object));
  if (!generated || typeof source !== "object") {
    if (parent.builder.spend(object.fields.length, plan)) return null;
    return executeSelectionSet(object, source, positionIn(parent, key, plan));
  }
  // With nothing to ask about the type, later values can go straight to the generated code.
  if (plan.kind === "object" && !type.isTypeOf) {
    plan.complete = generated.complete;
    plan.completeItems = generated.completeItems;
  }
  return generated.complete(plan, source, parent, key);
}

/** The `info` of the field that a value belongs to, which may be some lists further out. */
function infoAt({ plan, parent, key }: Destination): GraphQLResolveInfo {
  let owner = parent;
  for (let inner = key; typeof inner === "number"; owner = owner.parent!) inner = owner.key;
  return owner.builder.infoFor(plan.field, owner);
}
