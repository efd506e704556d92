import type { GraphQLSchema } from "graphql";
import { CompletionItemKind } from "vscode-languageserver";
import { argumentsOf, directivesOn } from "../../graphql/schema/directives.js";
import type { SchemaElement } from "../../graphql/schema/directives.js";
import { linkedGuards } from "../../graphql/schema/gateway-directives.js";
import { POLICY_PREFIX } from "../../graphql/schema/special-bridges.js";
import { distinct, type Entity } from "./entity.js";

/** What a policy's bridge is written on, if the schema uses any policy. */
export function policyType(schema: GraphQLSchema | undefined): Entity[] {
  const policies = schema ? distinct(policiesIn(schema)) : [];
  if (policies.length === 0) return [];
  const name = POLICY_PREFIX.slice(0, -1);
  const documentation = "The policies that `@policy` names.";
  return [
    {
      name,
      kind: CompletionItemKind.Class,
      signature: name,
      documentation,
      members: () => policies,
    },
  ];
}

/** The schema may be a draft, so this takes no argument's shape for granted. */
function policiesIn(schema: GraphQLSchema): Entity[] {
  const linked = linkedGuards([schema.astNode ?? [], schema.extensionASTNodes].flat());
  const directives = Object.values(schema.getTypeMap())
    .flatMap((type): SchemaElement[] => [
      type,
      ...("getFields" in type ? Object.values(type.getFields()) : []),
    ])
    .flatMap(directivesOn)
    .filter(({ name }) => (linked.get(name.value) ?? name.value) === "policy");

  return directives.flatMap((directive) => {
    const { loc } = directive;
    const names = [argumentsOf(directive).policies].flat(2).filter((it) => typeof it === "string");
    return names.map((name) => ({
      name,
      kind: CompletionItemKind.Function,
      signature: POLICY_PREFIX + name,
      documentation: "A policy. A caller passes if its bridge gives exactly `true`.",
      place: loc && { filename: loc.source.name, start: loc.start, end: loc.end },
    }));
  });
}
