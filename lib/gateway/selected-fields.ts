// What an operation selects, over all the types that its objects may turn out to have.
import { getNamedType, isCompositeType, Kind } from "graphql";
import type { GraphQLCompositeType, GraphQLField, GraphQLObjectType, GraphQLSchema } from "graphql";
import type { FieldNode, OperationDefinitionNode, SelectionSetNode } from "graphql";
import type { Fields } from "../base/values.js";
import type { Grant } from "../graphql/access/grant.js";
import { membersOf } from "../graphql/producers.js";
import { appliesTo, fragmentsOf, Variants, type Query } from "../graphql/query.js";
import type { Wiring } from "../graphql/wiring.js";
import type { Plan } from "../scheduler/index.js";
import type { Operation } from "./operation.js";

export interface SelectedField {
  type: GraphQLObjectType;
  /** Undefined for `__schema` and `__type`. */
  field: GraphQLField<unknown, unknown> | undefined;
  node: FieldNode;
  query: Query;
  /** One list for each selection set, however often fragments lead to it. */
  inner: SelectedField[];
}

/** Undefined if the field has no bridge. */
export function planOf({ type, node, query }: SelectedField, wiring: Wiring): Plan | undefined {
  const bridged = wiring.fields.get(`${type.name}.${node.name.value}`);
  return bridged?.selectedBy(query, [node]).planFor(bridged.resolveTools());
}

/** Something that is worked out from the selected fields, once for each way that conditions fall. */
export class BySelection<T> {
  private readonly known = new WeakMap<OperationDefinitionNode, Variants<T>>();

  constructor(
    private readonly schema: GraphQLSchema,
    private readonly make: (roots: SelectedField[]) => T,
  ) {}

  /** With a grant, the fields that it denies are left out. */
  for({ document, definition, params }: Operation, grant?: Grant): T {
    let variants = this.known.get(definition!);
    if (!variants) {
      const make = (query: Query): T => this.make(selectedFields(this.schema, query, definition!));
      this.known.set(
        definition!,
        (variants = new Variants(definition!, fragmentsOf(document), make)),
      );
    }
    const hasConditions = variants.names.length > 0;
    return variants.for(
      hasConditions ? { ...defaultsOf(definition!), ...params.variables } : {},
      grant,
    );
  }
}

/** Only a Boolean can be a condition, and coercion leaves those as they are. */
function defaultsOf({ variableDefinitions = [] }: OperationDefinitionNode): Fields {
  const entries = variableDefinitions.flatMap(({ variable, defaultValue }) =>
    defaultValue?.kind === Kind.BOOLEAN ? [[variable.name.value, defaultValue.value]] : [],
  );
  return Object.fromEntries(entries) as Fields;
}

function selectedFields(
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
