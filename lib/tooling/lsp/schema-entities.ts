import { getNullableType, isInputObjectType, isInterfaceType, isListType } from "graphql";
import { isObjectType, isUnionType } from "graphql";
import type { GraphQLArgument, GraphQLField, GraphQLInputField } from "graphql";
import type { GraphQLSchema, GraphQLType, NameNode } from "graphql";
import { CompletionItemKind } from "vscode-languageserver";
import { subscribedField } from "../../check/subscriptions.js";
import { SUBSCRIBE_PREFIX } from "../../graphql/schema/special-bridges.js";
import { distinct, type Entity, type Place } from "./entity.js";

type Field = GraphQLField<unknown, unknown> | GraphQLArgument | GraphQLInputField;

/** The types that a bridge can be written on. */
export function schemaTypes(schema: GraphQLSchema | undefined): Entity[] {
  return Object.values(schema?.getTypeMap() ?? {})
    .filter((type) => isObjectType(type) && !type.name.startsWith("__"))
    .map((type) => ({
      name: type.name,
      kind: CompletionItemKind.Class,
      signature: `type ${type.name}`,
      documentation: type.description ?? undefined,
      place: placeOf(type.astNode?.name),
      members: () => fieldsOf(type),
    }));
}

/** What the bridge that gives a stream is written on, if the schema has subscriptions. */
export function subscribeType(schema: GraphQLSchema | undefined): Entity[] {
  const type = schema?.getSubscriptionType();
  if (!type) return [];
  const name = SUBSCRIBE_PREFIX.slice(0, -1);
  return [
    {
      name,
      kind: CompletionItemKind.Class,
      signature: name,
      documentation: `The streams of the fields of \`${type.name}\`.`,
      place: placeOf(type.astNode?.name),
      members: () => fieldsOf(type),
    },
  ];
}

/** What `input`, `output` and `parent` hold in the bridge on `Type.field`. */
export function bridgeShapes(
  schema: GraphQLSchema | undefined,
  bridgeName: string,
): Record<string, Partial<Entity>> {
  const streamed = schema && subscribedField(schema, bridgeName);
  if (streamed) return { input: { members: () => streamed.args.map(fieldEntity) } };
  const [typeName = "", fieldName = ""] = bridgeName.split(".");
  const type = schema?.getType(typeName);
  if (!isObjectType(type)) return {};
  // The parent of a subscription's field is an event, of which the schema says nothing.
  const parent = type === schema!.getSubscriptionType() ? {} : shapeOf(type);
  if (fieldName === "__resolveReference") return { input: parent, output: parent };
  const field = type.getFields()[fieldName];
  if (!field) return { parent };
  const input = { members: (): Entity[] => field.args.map(fieldEntity) };
  return { parent, input, output: shapeOf(field.type) };
}

function shapeOf(type: GraphQLType): Pick<Entity, "members" | "element"> {
  const bare = getNullableType(type);
  if (!isListType(bare)) return { members: () => fieldsOf(bare) };
  return {
    element: () => ({ name: "", kind: CompletionItemKind.Field, ...shapeOf(bare.ofType) }),
  };
}

function fieldsOf(type: GraphQLType): Entity[] {
  if (isUnionType(type)) return distinct(type.getTypes().flatMap(fieldsOf));
  const hasFields = isObjectType(type) || isInterfaceType(type) || isInputObjectType(type);
  return hasFields ? Object.values<Field>(type.getFields()).map(fieldEntity) : [];
}

function fieldEntity(field: Field): Entity {
  const args = "args" in field ? field.args.map(({ name, type }) => `${name}: ${type}`) : [];
  return {
    name: field.name,
    kind: CompletionItemKind.Field,
    signature: `${field.name}${args.length > 0 ? `(${args.join(", ")})` : ""}: ${field.type}`,
    documentation: field.description ?? undefined,
    place: placeOf(field.astNode?.name),
    ...shapeOf(field.type),
  };
}

function placeOf(name: NameNode | undefined): Place | undefined {
  const loc = name?.loc;
  return loc && { filename: loc.source.name, start: loc.start, end: loc.end };
}
