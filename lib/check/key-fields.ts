// What an entity has from its representation, whatever its `__resolveReference` bridge wires.
import {
  getNamedType,
  isInterfaceType,
  isObjectType,
  Kind,
  parse,
  type ConstDirectiveNode,
  type GraphQLNamedType,
  type OperationDefinitionNode,
  type SelectionSetNode,
} from "graphql";

/** Each as `Type.field`. A router may send any one `@key`, so only what all of them hold counts. */
export function keyFieldsOf(entity: GraphQLNamedType): string[] {
  const [first = [], ...others] = [entity.astNode, ...entity.extensionASTNodes]
    .flatMap((node) => node?.directives ?? [])
    .filter(({ name }) => name.value === "key" || name.value === "federation__key")
    .map((key) => coordinatesIn(entity, selectionSetOf(key)));
  return first.filter((coordinate) => others.every((key) => key.includes(coordinate)));
}

function selectionSetOf(key: ConstDirectiveNode): SelectionSetNode | undefined {
  const fields = key.arguments?.find(({ name }) => name.value === "fields")?.value;
  if (fields?.kind !== Kind.STRING) return undefined;
  try {
    return (parse(`{${fields.value}}`).definitions[0] as OperationDefinitionNode).selectionSet;
  } catch {
    // Composition reports a malformed key.
    return undefined;
  }
}

function coordinatesIn(type: GraphQLNamedType, set: SelectionSetNode | undefined): string[] {
  if (!set || !(isObjectType(type) || isInterfaceType(type))) return [];
  return set.selections.flatMap((node) => {
    if (node.kind !== Kind.FIELD) return [];
    const field = type.getFields()[node.name.value];
    if (!field) return [];
    const inner = coordinatesIn(getNamedType(field.type), node.selectionSet);
    return [`${type.name}.${field.name}`, ...inner];
  });
}
