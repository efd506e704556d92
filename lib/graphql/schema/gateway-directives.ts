// The directives that the gateway obeys. A schema may use them without declaring them.
import {
  GraphQLError,
  Kind,
  parse,
  specifiedScalarTypes,
  visit,
  type ASTNode,
  type DefinitionNode,
} from "graphql";
import { federationLink, isSchemaBlock, type SchemaBlock } from "./federation.js";

/** Repeatable, or merging two files would join their lists, and "both" would become "either". */
const GUARD = "repeatable on FIELD_DEFINITION | OBJECT | INTERFACE | SCALAR | ENUM";

const DECLARATIONS = {
  public: "directive @public on FIELD_DEFINITION",
  authenticated: `directive @authenticated ${GUARD}`,
  requiresScopes: `directive @requiresScopes(scopes: [[String!]!]!) ${GUARD}`,
  policy: `directive @policy(policies: [[String!]!]!) ${GUARD}`,
  poll: "directive @poll(seconds: Float!) on FIELD_DEFINITION",
  cacheControl: `
    directive @cacheControl(maxAge: Int, scope: CacheControlScope, inheritMaxAge: Boolean)
      on FIELD_DEFINITION | OBJECT | INTERFACE | UNION
    enum CacheControlScope { PUBLIC PRIVATE }`,
};

export const GUARD_NAMES = ["authenticated", "requiresScopes", "policy"] as const;

export type GuardName = (typeof GUARD_NAMES)[number];

/** Declares those that are used, and neither declared nor imported. */
export function withGatewayDirectives(definitions: readonly DefinitionNode[]): DefinitionNode[] {
  const used = new Set<string>();
  for (const it of definitions) visit(it, { Directive: ({ name }) => void used.add(name.value) });
  const linked = linkedGuards(definitions.filter(isSchemaBlock));
  refuseIdleGuards(definitions, new Set([...GUARD_NAMES, ...linked.keys()]));
  const known = new Set(definitions.map(labelOf));

  const added = Object.entries(DECLARATIONS)
    .filter(([name]) => used.has(name) && !known.has(`@${name}`) && !linked.has(name))
    .flatMap(([, text]) => parse(text, { noLocation: true }).definitions)
    .filter((definition) => !known.has(labelOf(definition)));
  return [...definitions.map(repeatableIfGuard), ...added];
}

/** A schema's own declaration may allow more places, and graphql-js drops a built-in scalar's. */
function refuseIdleGuards(definitions: readonly DefinitionNode[], names: Set<string>): void {
  function enter(node: ASTNode): void {
    const directives = "directives" in node ? [...(node.directives ?? [])] : [];
    const guard = directives.find(({ name }) => names.has(name.value));
    if (!guard || canBeGuarded(node)) return;
    const advice = "Put it on a field, a type, an interface, an enum or a scalar of your own.";
    const message = `@${guard.name.value} would guard nothing here. ${advice}`;
    throw new Error(String(new GraphQLError(message, { nodes: guard })));
  }
  for (const definition of definitions) visit(definition, { enter });
}

function canBeGuarded(node: ASTNode): boolean {
  if (node.kind === Kind.SCALAR_TYPE_DEFINITION) {
    return !specifiedScalarTypes.some(({ name }) => name === node.name.value);
  }
  return /^(Field|(Object|Interface|Enum|Scalar)Type)(Definition|Extension)$/.test(node.kind);
}

export function labelOf(definition: DefinitionNode): string | undefined {
  if (definition.kind === Kind.DIRECTIVE_DEFINITION) return `@${definition.name.value}`;
  return "name" in definition ? definition.name?.value : undefined;
}

function repeatableIfGuard(definition: DefinitionNode): DefinitionNode {
  if (definition.kind !== Kind.DIRECTIVE_DEFINITION) return definition;
  const isGuard = GUARD_NAMES.some((name) => name === definition.name.value);
  return isGuard ? { ...definition, repeatable: true } : definition;
}

/** Federation's own guards, by each name that this schema can call them. */
export function linkedGuards(blocks: readonly SchemaBlock[]): Map<string, GuardName> {
  const link = federationLink(blocks);
  const guards = new Map<string, GuardName>();
  if (!link) return guards;
  const imports = [link.import ?? []].flat() as (string | { name: string; as?: string })[];
  for (const guard of GUARD_NAMES) {
    guards.set(`${String(link.as ?? "federation")}__${guard}`, guard);
    for (const item of imports) {
      const { name, as = name } = typeof item === "string" ? { name: item } : item;
      if (name === `@${guard}`) guards.set(as.slice(1), guard);
    }
  }
  return guards;
}
