// A subscription's field has a bridge, and one source of events: `@poll` or a `__Subscribe` bridge.
import type { GraphQLField, GraphQLSchema } from "graphql";
import { didYouMean } from "../base/suggest.js";
import { pollOn } from "../graphql/schema/polls.js";
import { SUBSCRIBE_PREFIX } from "../graphql/schema/special-bridges.js";
import type { Name } from "../parser/syntax.js";
import type { Check } from "./check.js";

type Field = GraphQLField<unknown, unknown>;

/** The field whose stream a `__Subscribe` bridge gives. */
export function subscribedField(schema: GraphQLSchema, operation: string): Field | undefined {
  if (!operation.startsWith(SUBSCRIBE_PREFIX)) return undefined;
  return schema.getSubscriptionType()?.getFields()[operation.slice(SUBSCRIBE_PREFIX.length)];
}

/** The field that a bridge stands for in a report, as `Type.field`. */
export function coordinateFor(schema: GraphQLSchema | undefined, operation: string): string {
  const field = schema && subscribedField(schema, operation);
  return field ? `${schema.getSubscriptionType()!.name}.${field.name}` : operation;
}

export function isPolled(schema: GraphQLSchema, operation: string): boolean {
  const [typeName, fieldName = ""] = operation.split(".");
  const type = schema.getSubscriptionType();
  const field = type?.name === typeName ? type?.getFields()[fieldName] : undefined;
  return field !== undefined && pollOn(field) !== undefined;
}

export function checkSubscriptions(check: Check, schema: GraphQLSchema): void {
  for (const { name } of check.bridges.values()) {
    if (name.text.startsWith(SUBSCRIBE_PREFIX)) checkStream(check, schema, name);
  }

  const type = schema.getSubscriptionType();
  if (!type || check.mayLackBlocks) return;
  for (const field of Object.values(type.getFields())) {
    const bridge = check.bridges.get(`${type.name}.${field.name}`);
    const stream = SUBSCRIBE_PREFIX + field.name;
    if (!bridge || field.subscribe || pollOn(field) || check.bridges.has(stream)) continue;
    const message = `${bridge.name.text} has no source of events`;
    const hint = `Put @poll(seconds: 5) on the field, or write bridge ${stream}.`;
    // A server of the user's own may have its `subscribe`.
    check.report("subscription", bridge.name.span, message, hint, "warning");
  }
}

function checkStream(check: Check, schema: GraphQLSchema, { text, span }: Name): void {
  const type = schema.getSubscriptionType();
  const field = subscribedField(schema, text);
  const name = text.slice(SUBSCRIBE_PREFIX.length);
  if (!type) {
    const hint = `Add type Subscription with a field "${name}", or remove this bridge.`;
    check.report("unknown-type", span, "The schema has no subscription type", hint);
  } else if (!field) {
    const hint =
      didYouMean(name, Object.keys(type.getFields())) ??
      "Add it to the schema, or remove this bridge.";
    check.report("unknown-field", span, `${type.name} has no field "${name}"`, hint);
  } else if (pollOn(field)) {
    const message = `${type.name}.${name} has @poll, so this bridge never runs`;
    check.report("subscription", span, message, "Remove @poll, or this bridge.");
  }
}
