import { buildSubgraphSchema } from "@apollo/subgraph";
import { isTypeDefinitionNode, Kind, type DefinitionNode, type GraphQLSchema } from "graphql";

const EXTENSION_KINDS = {
  [Kind.SCALAR_TYPE_DEFINITION]: Kind.SCALAR_TYPE_EXTENSION,
  [Kind.OBJECT_TYPE_DEFINITION]: Kind.OBJECT_TYPE_EXTENSION,
  [Kind.INTERFACE_TYPE_DEFINITION]: Kind.INTERFACE_TYPE_EXTENSION,
  [Kind.UNION_TYPE_DEFINITION]: Kind.UNION_TYPE_EXTENSION,
  [Kind.ENUM_TYPE_DEFINITION]: Kind.ENUM_TYPE_EXTENSION,
  [Kind.INPUT_OBJECT_TYPE_DEFINITION]: Kind.INPUT_OBJECT_TYPE_EXTENSION,
};

/** A schema with `_service` and `_entities`, and with the directives that its links import. */
export function buildSubgraph(definitions: DefinitionNode[]): GraphQLSchema {
  return buildSubgraphSchema([
    { typeDefs: { kind: Kind.DOCUMENT, definitions: withRepeatsAsExtensions(definitions) } },
  ]);
}

/** Merging a type's parts would spread a `@shareable` or `@external` on one over all their fields. */
function withRepeatsAsExtensions(definitions: DefinitionNode[]): DefinitionNode[] {
  const defined = new Set<string>();
  return definitions.map((definition) => {
    if (!isTypeDefinitionNode(definition)) return definition;
    const isRepeat = defined.has(definition.name.value);
    defined.add(definition.name.value);
    if (!isRepeat) return definition;
    return { ...definition, kind: EXTENSION_KINDS[definition.kind] } as DefinitionNode;
  });
}
