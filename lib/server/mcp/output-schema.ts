// A tool's result is a GraphQL response, whose data has the shape of the operation's selection.
import { getNullableType, isLeafType, isListType, isNonNullType, Kind } from "graphql";
import { SchemaMetaFieldDef, TypeMetaFieldDef } from "graphql";
import type { FieldNode, GraphQLCompositeType, GraphQLObjectType } from "graphql";
import type { GraphQLOutputType, GraphQLSchema, SelectionNode, SelectionSetNode } from "graphql";
import { groupBy } from "../../base/group-by.js";
import { membersOf } from "../../graphql/schema/types.js";
import { appliesTo, fragmentsOf, Query, responseKeyOf } from "../../graphql/selecting/query.js";
import { described, leafSchema, orNull, type JsonSchema } from "./json-schema.js";
import type { NamedOperation } from "./operations.js";

/** It is sure unless a variable can skip it, or something on the way to it. */
interface Mention<Node> {
  node: Node;
  isSure: boolean;
}

type Sets = Mention<SelectionSetNode>[];

const META_FIELDS = [SchemaMetaFieldDef, TypeMetaFieldDef];

const ERRORS: JsonSchema = {
  description: "What failed. The field at an error's path is null, or else an object around it.",
  type: "array",
  items: {
    type: "object",
    properties: { message: { type: "string" }, path: { type: "array" } },
    required: ["message"],
  },
};

export function outputSchemaOf(operation: NamedOperation, schema: GraphQLSchema): JsonSchema {
  const { definition, document } = operation;
  const shapes = new Shapes(schema, new Query(fragmentsOf(document), {}));
  const root = schema.getRootType(definition.operation)!;
  const data = shapes.of(root, [{ node: definition.selectionSet, isSure: true }]);
  return { type: "object", properties: { data, errors: ERRORS } };
}

class Shapes {
  /** Or each level of interfaces would multiply the work by the number of their types. */
  private readonly known = new Map<string, JsonSchema>();

  constructor(
    private readonly schema: GraphQLSchema,
    private readonly query: Query,
  ) {}

  of(type: GraphQLOutputType, sets: Sets): JsonSchema {
    const inner = getNullableType(type);
    let shape: JsonSchema;
    if (isListType(inner)) shape = { type: "array", items: this.of(inner.ofType, sets) };
    else shape = isLeafType(inner) ? leafSchema(inner) : this.ofComposite(inner, sets);
    return isNonNullType(type) ? shape : orNull(shape);
  }

  private ofComposite(type: GraphQLCompositeType, sets: Sets): JsonSchema {
    const places = sets.map(({ node: { loc }, isSure }) => [loc!.source.name, loc!.start, isSure]);
    const key = JSON.stringify([type.name, places]);
    if (!this.known.has(key)) this.known.set(key, this.ofMembers(type, sets));
    return this.known.get(key)!;
  }

  /** The types that differ in nothing but their names share one alternative. */
  private ofMembers(parent: GraphQLCompositeType, sets: Sets): JsonSchema {
    const groups = groupBy(membersOf(this.schema, parent), (member) =>
      JSON.stringify(this.ofObject(member, parent, sets, [])),
    );
    const alternatives = [...groups.values()].map((members) => {
      const names = members.map(({ name }) => name);
      return this.ofObject(members[0]!, parent, sets, names);
    });
    return alternatives.length > 1 ? { anyOf: alternatives } : (alternatives[0] ?? {});
  }

  private ofObject(
    type: GraphQLObjectType,
    parent: GraphQLCompositeType,
    sets: Sets,
    typeNames: string[],
  ): JsonSchema {
    const fields = [...this.collect(type, sets)];
    const properties = fields.map(([key, mentions]) => {
      const name = mentions[0]!.node.name.value;
      if (name === "__typename") return [key, { type: "string", enum: typeNames }];
      const field = type.getFields()[name] ?? META_FIELDS.find((it) => it.name === name)!;
      const declared = "getFields" in parent ? parent.getFields()[name] : undefined;
      const shape = this.of(field.type, innerSets(mentions));
      return [key, described(shape, declared?.description ?? field.description)];
    });
    const sure = fields.filter(([, mentions]) => mentions.some(({ isSure }) => isSure));
    const required = sure.map(([key]) => key);
    return { type: "object", properties: Object.fromEntries(properties), required };
  }

  /** By response key. */
  private collect(type: GraphQLObjectType, sets: Sets): Map<string, Mention<FieldNode>[]> {
    const fields = new Map<string, Mention<FieldNode>[]>();
    const applies = appliesTo(this.schema, type);
    const add = ({ selections }: SelectionSetNode, isSetSure: boolean): void => {
      for (const node of selections.filter((it) => this.query.isIncluded(it))) {
        const isSure = isSetSure && !dependsOnVariable(node);
        if (node.kind === Kind.FIELD) {
          const key = responseKeyOf(node);
          fields.set(key, [...(fields.get(key) ?? []), { node, isSure }]);
          continue;
        }
        const isInline = node.kind === Kind.INLINE_FRAGMENT;
        const fragment = isInline ? node : this.query.fragments[node.name.value]!;
        const condition = fragment.typeCondition?.name.value;
        if (condition === undefined || applies(condition)) add(fragment.selectionSet, isSure);
      }
    };
    for (const { node, isSure } of sets) add(node, isSure);
    return fields;
  }
}

/** A field that is mentioned once has all of that selection, if it is there at all. */
function innerSets(mentions: Mention<FieldNode>[]): Sets {
  return mentions.flatMap(({ node: { selectionSet }, isSure }) =>
    selectionSet ? { node: selectionSet, isSure: isSure || mentions.length === 1 } : [],
  );
}

function dependsOnVariable({ directives = [] }: SelectionNode): boolean {
  return directives
    .filter(({ name }) => name.value === "skip" || name.value === "include")
    .some((condition) => condition.arguments?.[0]?.value.kind === Kind.VARIABLE);
}
