import {
  buildASTSchema,
  GraphQLError,
  Kind,
  parse,
  printSchema,
  specifiedDirectives,
  validateSchema,
  type DefinitionNode,
  type DocumentNode,
  type GraphQLSchema,
} from "graphql";
// `buildASTSchema` runs this too, but keeps only the messages and drops the places.
import { validateSDL } from "graphql/validation/validate.js";
import { asIntrospected } from "../graphql/selecting/defer.js";
import { federationLink, isSchemaBlock } from "../graphql/schema/federation.js";
import { withGatewayDirectives } from "../graphql/schema/gateway-directives.js";
import { definitionsIn, joinDefinitions } from "../graphql/schema/join.js";
import { readTextFile } from "../node/read-text.js";
import { subgraphError, throwIfAny, withExcerpts } from "./schema-errors.js";

/** The schema that clients get: a subgraph, if it links the federation spec. */
export async function loadServedSchema(files: string[]): Promise<GraphQLSchema> {
  const definitions = await readAll(files);
  if (!linksFederation(definitions)) return build(definitions, files);

  const { buildSubgraph } = await import("./subgraph.js");
  let schema: GraphQLSchema;
  try {
    schema = buildSubgraph(definitions);
  } catch (cause) {
    throw subgraphError(cause, files);
  }
  throwIfAny(validateSchema(schema), files);
  return schema;
}

/** A subgraph's is what a router composes, with its federation directives. */
export async function printForClients(schema: GraphQLSchema): Promise<string> {
  if (!schema.getType("_Service")) return printSchema(asIntrospected(schema));
  const { printSubgraph } = await import("./print-subgraph.js");
  return printSubgraph(schema);
}

/** Merges the files into one schema, as they are written. A type may be spread over several. */
export async function loadSchema(
  files: string[],
  { allowUnknownDirectives = false } = {},
): Promise<GraphQLSchema> {
  const definitions = await readAll(files);
  if (linksFederation(definitions)) definitions.push(...impliedBySubgraph(definitions));
  return build(definitions, files, { allowUnknownDirectives });
}

function build(
  definitions: DefinitionNode[],
  files: string[],
  { allowUnknownDirectives = false } = {},
): GraphQLSchema {
  const merged = withExcerpts(files, () => joinDefinitions(definitions));
  const isAllowed = (error: GraphQLError): boolean =>
    allowUnknownDirectives && isAboutUnknownDirective(error, merged);
  const mistakes = validateSDL(merged).filter((error) => !isAllowed(error));
  throwIfAny(mistakes, files);
  const schema = buildASTSchema(merged, { assumeValidSDL: true });
  throwIfAny(validateSchema(schema), files);
  return schema;
}

/** The errors of graphql-js have no codes, so this goes by what the error points at. */
function isAboutUnknownDirective({ nodes }: GraphQLError, { definitions }: DocumentNode): boolean {
  const node = nodes?.[0];
  if (node?.kind !== Kind.DIRECTIVE) return false;
  const name = node.name.value;
  const isBuiltIn = specifiedDirectives.some((directive) => directive.name === name);
  const isDeclared = definitions.some(
    (it) => it.kind === Kind.DIRECTIVE_DEFINITION && it.name.value === name,
  );
  return !isBuiltIn && !isDeclared;
}

function linksFederation(definitions: DefinitionNode[]): boolean {
  return federationLink(definitions.filter(isSchemaBlock)) !== undefined;
}

/** A subgraph needs no query type of its own, and may extend types that it does not define. */
function impliedBySubgraph(definitions: DefinitionNode[]): readonly DefinitionNode[] {
  const extended = definitions.filter((it) => it.kind === Kind.OBJECT_TYPE_EXTENSION);
  const types = extended.map(({ name }) => `type ${name.value}`);
  return parse(`type Query { _service: String _entities: String } ${types.join(" ")}`, {
    noLocation: true,
  }).definitions;
}

async function readAll(files: string[]): Promise<DefinitionNode[]> {
  const definitions: DefinitionNode[] = [];
  for (const file of files) definitions.push(...(await readDefinitions(file)));
  return withGatewayDirectives(definitions);
}

async function readDefinitions(file: string): Promise<DefinitionNode[]> {
  const { text } = await readTextFile(file);
  return withExcerpts([file], () => definitionsIn(file, text));
}
