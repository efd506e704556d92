// Reading the directives that are written in a schema.
import { valueFromASTUntyped, type ConstDirectiveNode, type GraphQLSchema } from "graphql";
import type { Fields } from "../../base/values.js";
import { allFieldsOf } from "./types.js";

export function argumentsOf(directive: ConstDirectiveNode): Fields {
  const given = directive.arguments ?? [];
  return Object.fromEntries(given.map((it) => [it.name.value, valueFromASTUntyped(it.value)]));
}

interface WithDirectives {
  readonly directives?: readonly ConstDirectiveNode[];
}

export interface SchemaElement {
  astNode?: WithDirectives | null;
  extensionASTNodes?: readonly WithDirectives[];
}

export function directivesOn({
  astNode,
  extensionASTNodes = [],
}: SchemaElement): ConstDirectiveNode[] {
  return [astNode, ...extensionASTNodes].flatMap((node) => node?.directives ?? []);
}

export function directiveOn(element: SchemaElement, name: string): ConstDirectiveNode | undefined {
  return directivesOn(element).find((directive) => directive.name.value === name);
}

/** Those on the schema's types and on their fields. */
export function allDirectivesIn(schema: GraphQLSchema): ConstDirectiveNode[] {
  const fields = allFieldsOf(schema).map(([, field]) => field);
  return [...Object.values(schema.getTypeMap()), ...fields].flatMap(directivesOn);
}
