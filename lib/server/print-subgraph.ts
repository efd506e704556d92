// Apollo prints a subgraph for its own tools, which know what federation declares. Any other tool
// needs each directive and type to be defined.
import { printSubgraphSchema } from "@apollo/subgraph";
import {
  isTypeDefinitionNode,
  isTypeExtensionNode,
  Kind,
  parse,
  print,
  printSchema,
  visit,
  type ConstDirectiveNode,
  type DefinitionNode,
  type GraphQLSchema,
} from "graphql";
import { labelOf } from "../graphql/schema/gateway-directives.js";

export function printSubgraph(schema: GraphQLSchema): string {
  const own = withTypesDefined(parse(printSubgraphSchema(schema)).definitions, schema);
  const spare = new Map(parse(printSchema(schema)).definitions.map((it) => [labelOf(it), it]));
  for (const definition of own) spare.delete(labelOf(definition));

  // What is added is visited in its turn.
  const definitions = new Set(own);
  function add(label: string): void {
    const definition = spare.get(label);
    if (definition) definitions.add(definition);
  }
  for (const definition of definitions) {
    visit(definition, {
      Directive: ({ name }) => add(`@${name.value}`),
      NamedType: ({ name }) => add(name.value),
    });
  }
  return print({ kind: Kind.DOCUMENT, definitions: [...definitions] });
}

/** A subgraph may extend a type that it does not define. `@extends` says the same in valid SDL. */
function withTypesDefined(all: readonly DefinitionNode[], schema: GraphQLSchema): DefinitionNode[] {
  const defined = new Set(all.filter(isTypeDefinitionNode).map(labelOf));
  const marks = schema
    .getDirectives()
    .filter(({ name }) => /(^|__)extends$/.test(name))
    .map(({ name }): ConstDirectiveNode => {
      return { kind: Kind.DIRECTIVE, name: { kind: Kind.NAME, value: name } };
    });

  return all.map((node) => {
    if (!isTypeExtensionNode(node) || defined.has(node.name.value)) return node;
    defined.add(node.name.value);
    const isEntity = node.kind === Kind.OBJECT_TYPE_EXTENSION && Boolean(node.directives?.length);
    const directives = [...(node.directives ?? []), ...(isEntity ? marks : [])];
    const kind = node.kind.replace("Extension", "Definition");
    return { ...node, kind, directives } as DefinitionNode;
  });
}
