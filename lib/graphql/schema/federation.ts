// What makes a schema a subgraph of Apollo Federation, and what it then has.
import {
  isUnionType,
  Kind,
  type DefinitionNode,
  type GraphQLField,
  type GraphQLObjectType,
  type GraphQLSchema,
  type SchemaDefinitionNode,
  type SchemaExtensionNode,
} from "graphql";
import type { Fields } from "../../base/values.js";
import { argumentsOf } from "./directives.js";

const FEDERATION_SPEC = "https://specs.apollo.dev/federation/";

export type SchemaBlock = SchemaDefinitionNode | SchemaExtensionNode;

export function isSchemaBlock(node: DefinitionNode): node is SchemaBlock {
  return node.kind === Kind.SCHEMA_DEFINITION || node.kind === Kind.SCHEMA_EXTENSION;
}

/** The arguments of the `@link` that makes a schema a subgraph, if it has one. */
export function federationLink(blocks: readonly SchemaBlock[]): Fields | undefined {
  return blocks
    .flatMap(({ directives }) => directives ?? [])
    .map(argumentsOf)
    .find(({ url }) => typeof url === "string" && url.startsWith(FEDERATION_SPEC));
}

export function entitiesOf(schema: GraphQLSchema): readonly GraphQLObjectType[] {
  const union = schema.getType("_Entity");
  return isUnionType(union) ? union.getTypes() : [];
}

/** Only a subgraph has it. Any other field of that name is one like the rest. */
export function serviceFieldOf(schema: GraphQLSchema): GraphQLField<unknown, unknown> | undefined {
  return federationLink(blocksOf(schema)) && schema.getQueryType()?.getFields()._service;
}

export function blocksOf({ astNode, extensionASTNodes }: GraphQLSchema): SchemaBlock[] {
  return [astNode ?? [], extensionASTNodes].flat();
}
