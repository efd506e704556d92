// Fits any value to its type, as the specification's CompleteValue does. Generated code takes
// the plain cases, and hands all others back to these functions.
import { defaultTypeResolver } from "graphql";
import type { GraphQLAbstractType, GraphQLLeafType, GraphQLObjectType } from "graphql";
import type { GraphQLResolveInfo } from "graphql";
import { isThenable, type Fields } from "../../base/values.js";
import { failAt, memberNamed, notIterable, notOfType, notSerialized } from "./errors.js";
import { nullError, valueError } from "./errors.js";
import { completeFields } from "./fields.js";
import { generateCompleters } from "./generate.js";
import type { Key, ValuePlan } from "./plan.js";
import { positionIn, type Position } from "./position.js";
import { IS_17, serializerOf } from "./versions.js";

/** Where a value goes in the response. */
export interface Destination {
  plan: ValuePlan;
  parent: Position;
  key: Key;
}

export function completeValue(
  plan: ValuePlan,
  value: unknown,
  parent: Position,
  key: Key,
): unknown {
  try {
    return fit({ plan, parent, key }, value);
  } catch (thrown) {
    return failAt(plan, thrown, parent, key);
  }
}

function fit(destination: Destination, value: unknown): unknown {
  const { plan, parent } = destination;
  if (isThenable(value)) return parent.response.wait(destination, value, fit);
  if (value instanceof Error) throw value;
  if (value === null || value === undefined) {
    if (plan.isNonNull) throw nullError(plan.field);
    return null;
  }
  switch (plan.kind) {
    case "leaf":
      return fitLeaf(destination, value);
    case "list":
      return fitList(destination, value);
    case "object":
      return fitObject(destination, plan.type as GraphQLObjectType, value);
    case "abstract":
      return fitAbstract(destination, value);
  }
}

function fitLeaf(destination: Destination, value: unknown): unknown {
  const type = destination.plan.type as GraphQLLeafType;
  let result: unknown;
  try {
    result = serializerOf(type).call(type, value);
  } catch (thrown) {
    throw valueError(thrown);
  }
  if (result === null || result === undefined) throw notSerialized(type, value, result);
  return isThenable(result)
    ? destination.parent.response.wait(destination, result, (_, it) => it)
    : result;
}

function fitList(destination: Destination, list: NonNullable<unknown>): unknown {
  const { plan, parent, key } = destination;
  if (IS_17 && typeof list === "object" && Symbol.asyncIterator in list) {
    return parent.response.wait(destination, gather(list as AsyncIterable<unknown>), fit);
  }
  if (typeof list !== "object" || typeof (list as unknown[])[Symbol.iterator] !== "function") {
    throw notIterable(plan.field);
  }

  const complete = isIndexed(list) ? plan.item!.completeItems : completeItems;
  return fitItems(list as unknown[], positionIn(parent, key, plan), complete);
}

/** The completer of a list. An array needs none of the questions that other values do. */
export function completeList(plan: ValuePlan, value: unknown, parent: Position, key: Key): unknown {
  try {
    const isPlain = isIndexed(value) && (value as Partial<PromiseLike<unknown>>).then === undefined;
    if (!isPlain) return fit({ plan, parent, key }, value);
    return fitItems(value, positionIn(parent, key, plan), plan.item!.completeItems);
  } catch (thrown) {
    return failAt(plan, thrown, parent, key);
  }
}

/** Whether going through its indexes gives what its iterator would. */
function isIndexed(list: unknown): list is unknown[] {
  return Array.isArray(list) && list[Symbol.iterator] === Array.prototype[Symbol.iterator];
}

function fitItems(list: unknown[], here: Position, complete: typeof completeItems): unknown[] {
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

function fitAbstract(destination: Destination, value: NonNullable<unknown>): unknown {
  const { response } = destination.parent;
  const type = destination.plan.type as GraphQLAbstractType;
  const fitMember = (_: Destination, name: unknown): unknown =>
    fitObject(destination, memberNamed(name, destination.plan, value), value);

  const resolveType = type.resolveType ?? response.args.typeResolver;
  const written = resolveType ? undefined : (value as Fields).__typename;
  if (typeof written === "string" && typeof value === "object") {
    return fitMember(destination, written);
  }

  const resolve = resolveType ?? defaultTypeResolver;
  const name = resolve(value, response.args.contextValue, infoAt(destination), type);
  return isThenable(name)
    ? response.wait(destination, name, fitMember)
    : fitMember(destination, name);
}

function fitObject(destination: Destination, type: GraphQLObjectType, value: unknown): unknown {
  if (!type.isTypeOf) return fitFields(destination, type, value);
  const { response } = destination.parent;
  const fitIf = (_: Destination, isOfType: unknown): unknown => {
    if (isOfType) return fitFields(destination, type, value);
    throw notOfType(destination.plan.field, type, value);
  };
  const verdict = type.isTypeOf(value, response.args.contextValue, infoAt(destination));
  return isThenable(verdict)
    ? response.wait(destination, verdict, fitIf)
    : fitIf(destination, verdict);
}

function fitFields(
  { plan, parent, key }: Destination,
  type: GraphQLObjectType,
  source: unknown,
): unknown {
  const object = plan.objectFor(type);
  const generated = (object.generated ??= generateCompleters(object));
  if (!generated || typeof source !== "object") {
    return completeFields(object, source, positionIn(parent, key, plan));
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
  return owner.response.infoFor(plan.field, owner);
}
