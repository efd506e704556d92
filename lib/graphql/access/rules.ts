// Who may see each field. All that guards a field is gathered into one rule for it:
//
//     the field's own directives, and the patterns that fit it
//     the same for that field of each interface that its type implements
//     the directives of its type and of those interfaces
//     the directives of the type that it gives, and of that type's interfaces
//     with an issuer, a token for a root field that is not public
import {
  getNamedType,
  GraphQLError,
  isInterfaceType,
  isIntrospectionType,
  isObjectType,
  type ASTNode,
  type GraphQLField,
  type GraphQLInterfaceType,
  type GraphQLNamedType,
  type GraphQLObjectType,
  type GraphQLSchema,
} from "graphql";
import { didYouMean } from "../../base/suggest.js";
import { messageOf } from "../../base/values.js";
import { readAlternatives, type AccessSetting, type Alternatives } from "../../settings/access.js";
import { argumentsOf, directiveOn, directivesOn } from "../schema/directives.js";
import type { SchemaElement } from "../schema/directives.js";
import { blocksOf, entitiesOf, serviceFieldOf } from "../schema/federation.js";
import { GUARD_NAMES, linkedGuards, type GuardName } from "../schema/gateway-directives.js";
import { lookupOf, POLICY_PREFIX } from "../schema/special-bridges.js";

/** It takes a `context.auth`, and each of these. Fields with the same terms share one. */
export interface Rule {
  id: number;
  scopes: Alternatives[];
  policies: Alternatives[];
}

export interface AccessOptions {
  hasIssuer?: boolean;
  /** Also reads the rules that a subgraph leaves to its router. */
  asRouter?: boolean;
  patterns?: Record<string, AccessSetting>;
  /** The operations that have a bridge, if they are known. */
  bridges?: string[];
}

export interface AccessRules {
  /** By `Type.field`, for object types, and by `lookupOf`. What is not here is open to all. */
  rules: Map<string, Rule>;
  /** With any of these, the rules must not be used. */
  mistakes: GraphQLError[];
}

type Term = Exclude<AccessSetting, string>;
type Field = GraphQLField<unknown, unknown>;
type Owner = GraphQLObjectType | GraphQLInterfaceType;

export function readAccessRules(schema: GraphQLSchema, options: AccessOptions): AccessRules {
  const reader = new RuleReader(schema, options);
  return { rules: reader.readAll(), mistakes: reader.mistakes };
}

class RuleReader {
  readonly mistakes: GraphQLError[] = [];
  private readonly guardNames: Map<string, GuardName>;
  private readonly serviceField: Field | undefined;
  private readonly owners: Owner[];
  private readonly byPattern = new Map<Field, AccessSetting[]>();
  private readonly byDirective = new Map<SchemaElement, Term[]>();
  private readonly distinct = new Map<string, Rule>();

  constructor(
    private readonly schema: GraphQLSchema,
    private readonly options: AccessOptions,
  ) {
    this.serviceField = serviceFieldOf(schema);
    this.guardNames = new Map(GUARD_NAMES.map((name) => [name, name]));
    // A subgraph that cannot tell who is calling leaves the imported ones to its router.
    const isLeftToRouter = !options.hasIssuer && !options.asRouter && this.serviceField;
    for (const [name, guard] of linkedGuards(blocksOf(schema))) {
      if (isLeftToRouter) this.guardNames.delete(name);
      else this.guardNames.set(name, guard);
    }
    this.owners = Object.values(schema.getTypeMap())
      .filter((type) => isObjectType(type) || isInterfaceType(type))
      .filter((type) => !isIntrospectionType(type));
  }

  readAll(): Map<string, Rule> {
    for (const entry of Object.entries(this.options.patterns ?? {})) this.applyPattern(...entry);
    const rules = new Map<string, Rule>();
    for (const type of this.owners.filter(isObjectType)) {
      for (const field of Object.values(type.getFields())) {
        const terms = this.termsFor(type, field);
        if (terms.length > 0) rules.set(`${type.name}.${field.name}`, this.ruleOf(terms));
      }
    }
    for (const type of entitiesOf(this.schema)) {
      const terms = withInterfaces(type).flatMap((owner) => this.termsOn(owner));
      if (terms.length > 0) rules.set(lookupOf(type.name), this.ruleOf(terms));
    }
    return rules;
  }

  private termsFor(type: GraphQLObjectType, field: Field): Term[] {
    const owners = withInterfaces(type) as Owner[];
    const fields = owners.flatMap((owner) => owner.getFields()[field.name] ?? []);
    const ofPatterns = fields.flatMap((it) => this.byPattern.get(it) ?? []).flatMap(termOf);
    // A router fetches it with no token, so only a pattern guards it.
    if (field === this.serviceField) return ofPatterns;

    const elements = [...fields, ...owners, ...withInterfaces(getNamedType(field.type))];
    return [
      ...elements.flatMap((element) => this.termsOn(element)),
      ...ofPatterns,
      ...(this.needsTokenByDefault(type, field) ? [{}] : []),
    ];
  }

  private needsTokenByDefault(type: GraphQLObjectType, field: Field): boolean {
    const { schema, options } = this;
    const roots = [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()];
    if (!options.hasIssuer || !roots.includes(type)) return false;
    return !directiveOn(field, "public") && !this.byPattern.get(field)?.includes("public");
  }

  private termsOn(element: SchemaElement): Term[] {
    if (!this.byDirective.has(element)) this.byDirective.set(element, this.readTerms(element));
    return this.byDirective.get(element)!;
  }

  private readTerms(element: SchemaElement): Term[] {
    return directivesOn(element).flatMap((directive): Term | [] => {
      const guard = this.guardNames.get(directive.name.value);
      if (guard === undefined) return [];
      if (guard === "authenticated") return {};
      try {
        const { scopes, policies } = argumentsOf(directive);
        if (guard === "requiresScopes") return { scopes: readAlternatives(scopes) };
        return { policies: this.checkPolicies(readAlternatives(policies), directive) };
      } catch (error) {
        this.report(`@${directive.name.value} is invalid. ${messageOf(error)}`, directive);
        return [];
      }
    });
  }

  private applyPattern(pattern: string, setting: AccessSetting): void {
    const fits = new RegExp(`^${pattern.replace(".", "\\.").replace(/\*+/g, "\\w*")}$`);
    const fields = new Map<string, Field>();
    for (const type of this.owners) {
      for (const it of Object.values(type.getFields())) fields.set(`${type.name}.${it.name}`, it);
    }
    const fitting = [...fields].filter(([coordinate]) => fits.test(coordinate));
    for (const [, field] of fitting) {
      this.byPattern.set(field, [...(this.byPattern.get(field) ?? []), setting]);
    }
    if (typeof setting === "object") this.checkPolicies(setting.policies ?? [], undefined);
    if (fitting.length > 0) return;
    const hint = didYouMean(pattern, fields.keys()) ?? "Mend it, or remove it.";
    this.report(`The access pattern ${pattern} fits no field. ${hint}`, undefined);
  }

  private checkPolicies(policies: Alternatives, place: ASTNode | undefined): Alternatives {
    const { bridges } = this.options;
    for (const name of new Set(policies.flat())) {
      const operation = POLICY_PREFIX + name;
      if (!bridges || bridges.includes(operation)) continue;
      const hint = didYouMean(operation, bridges) ?? `Write bridge ${operation}.`;
      this.report(`The policy "${name}" has no bridge. ${hint}`, place);
    }
    return policies;
  }

  private ruleOf(terms: Term[]): Rule {
    const scopes = terms.flatMap((term) => (term.scopes ? [term.scopes] : []));
    const policies = terms.flatMap((term) => (term.policies ? [term.policies] : []));
    const key = JSON.stringify([scopes, policies]);
    if (!this.distinct.has(key)) {
      this.distinct.set(key, { id: this.distinct.size, scopes, policies });
    }
    return this.distinct.get(key)!;
  }

  private report(message: string, nodes: ASTNode | undefined): void {
    this.mistakes.push(new GraphQLError(message, { nodes }));
  }
}

function termOf(setting: AccessSetting): Term | [] {
  if (setting === "public") return [];
  return setting === "authenticated" ? {} : setting;
}

/** GraphQL makes a type list the interfaces of its interfaces too. */
function withInterfaces(type: GraphQLNamedType): GraphQLNamedType[] {
  return isObjectType(type) || isInterfaceType(type) ? [type, ...type.getInterfaces()] : [type];
}
