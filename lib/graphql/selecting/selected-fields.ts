// What an operation selects, over all the types that its objects may turn out to have.
import {
  getNamedType,
  isCompositeType,
  type FieldNode,
  type GraphQLCompositeType,
  type GraphQLField,
  type GraphQLObjectType,
  type GraphQLSchema,
  type OperationDefinitionNode,
  type SelectionSetNode,
} from "graphql";
import type { Plan } from "../../scheduler/index.js";
import { membersOf } from "../schema/types.js";
import type { Wiring } from "../wiring.js";
import { appliesTo, type Query } from "./query.js";

export interface SelectedField {
  type: GraphQLObjectType;
  /** Undefined for `__schema` and `__type`. */
  field: GraphQLField<unknown, unknown> | undefined;
  node: FieldNode;
  query: Query;
  /** One list for each selection set, however often fragments lead to it. */
  inner: SelectedField[];
}

export function coordinateOf({ type, node }: SelectedField): string {
  return `${type.name}.${node.name.value}`;
}

/** Undefined if the field has no bridge. */
export function planOf(field: SelectedField, wiring: Wiring): Plan | undefined {
  const bridged = wiring.fields.get(coordinateOf(field));
  return bridged?.selectedBy(field.query, [field.node]).planFor(bridged.resolveTools());
}

export function selectedFields(
  schema: GraphQLSchema,
  query: Query,
  { operation, selectionSet }: OperationDefinitionNode,
): SelectedField[] {
  const read = new Map<SelectionSetNode, Map<GraphQLCompositeType, SelectedField[]>>();

  function fieldsIn(set: SelectionSetNode, parent: GraphQLCompositeType): SelectedField[] {
    const byType = read.get(set) ?? new Map<GraphQLCompositeType, SelectedField[]>();
    read.set(set, byType);
    if (!byType.has(parent)) {
      byType.set(
        parent,
        membersOf(schema, parent).flatMap((type) => fieldsOf(type, set)),
      );
    }
    return byType.get(parent)!;
  }

  function fieldsOf(type: GraphQLObjectType, set: SelectionSetNode): SelectedField[] {
    const nodes = query.collect([set], appliesTo(schema, type));
    return nodes.flatMap((node) => {
      const { name, selectionSet: innerSet } = node;
      if (name.value === "__typename" || query.denies(`${type.name}.${name.value}`)) return [];
      const field = type.getFields()[name.value];
      const result = getNamedType(field?.type);
      const inner = innerSet && isCompositeType(result) ? fieldsIn(innerSet, result) : [];
      return { type, field, node, query, inner };
    });
  }

  const root = schema.getRootType(operation);
  return root ? fieldsIn(selectionSet, root) : [];
}
