// How long an answer may be kept, and by whom. The directives give the age, as they do in Apollo
// Server. The scope is not left to them: an answer that may differ by caller is private.
import { getNamedType, GraphQLError, isCompositeType } from "graphql";
import type { GraphQLSchema } from "graphql";
import { readAccessRules, type Rule } from "../graphql/access/rules.js";
import {
  allDirectivesIn,
  argumentsOf,
  directiveOn,
  type SchemaElement,
} from "../graphql/schema/directives.js";
import { coordinateOf, type SelectedField } from "../graphql/selecting/selected-fields.js";
import type { SerializedResult } from "./answers/answer.js";
import { BySelection } from "./by-selection.js";
import { mergeHeaders } from "./http/exchange.js";
import type { Caller, Operation } from "./operation.js";
import type { GatewayParts } from "./parts.js";

interface Hint {
  maxAge?: number | null;
  scope?: string | null;
  inheritMaxAge?: boolean | null;
}

interface Policy {
  maxAge: number;
  isPrivate: boolean;
}

export class CacheControl {
  /** Undefined for a schema that does not use the directive. */
  private readonly hinted: BySelection<Policy> | undefined;

  constructor(private readonly parts: GatewayParts) {
    const { schema } = parts;
    if (!checkHints(schema)) return;
    const { rules } = readAccessRules(schema, { asRouter: true });
    this.hinted = new BySelection(schema, (roots) => policyOf(roots, rules));
  }

  /** For the whole request, which may be a batch, or may have been refused. */
  addTo(result: SerializedResult, caller: Caller): SerializedResult {
    const given = result.headers?.["cache-control"];
    if (!this.hinted && given === undefined) return result;
    const value = this.headerFor(result, caller, given && String(given));
    // A browser may be used by one person after another.
    const vary = /\bprivate\b/.test(value) ? "accept, authorization, cookie" : "accept";
    const added = value === "no-store" ? undefined : { vary };
    return { ...result, headers: mergeHeaders(result.headers, added, { "cache-control": value }) };
  }

  /** `given` is what a bridge or an error has set. */
  private headerFor(result: SerializedResult, { operations }: Caller, given?: string): string {
    const areQueries = operations.every(({ isQuery }) => isQuery);
    if (this.hinted && (result.errorCount > 0 || !areQueries)) return "no-store";

    const policies = operations.flatMap((operation) => this.hinted?.for(operation) ?? []);
    const isPrivate =
      result.headers?.["set-cookie"] !== undefined ||
      policies.some((policy) => policy.isPrivate) ||
      operations.some((operation) => this.dependsOnCaller(operation));
    if (given) return isPrivate ? asPrivate(given) : given;

    const maxAge = Math.min(...policies.map((policy) => policy.maxAge));
    if (maxAge === 0 || maxAge === Infinity) return "no-store";
    return `max-age=${maxAge}, ${isPrivate ? "private" : "public"}`;
  }

  private dependsOnCaller(operation: Operation): boolean {
    const { needsToken, context, leader = operation } = operation;
    const { engine } = leader;
    if (needsToken || engine?.hasReadCaller) return true;
    // The user's own functions may make anything of a caller, even `env`.
    const { document, env, context: addition } = this.parts;
    if (typeof document === "function" || this.parts.engine.contextMapper) return true;
    return typeof addition === "function" && context?.env !== env;
  }
}

/** One field's own header does not know what else the query selects. */
function asPrivate(header: string): string {
  const directives = header.split(",").map((it) => it.trim());
  if (directives.some((it) => /^no-store$/i.test(it))) return header;
  const kept = directives.filter((it) => !/^(public|private|s-maxage=.*)$/i.test(it));
  return [...kept, "private"].join(", ");
}

/** `guarded` holds the fields that need a token, be it only at a subgraph's router. */
function policyOf(roots: SelectedField[], guarded: ReadonlyMap<string, Rule>): Policy {
  const policy = { maxAge: Infinity, isPrivate: false };
  const lists = new Set([roots]);
  for (const fields of lists) {
    for (const selected of fields) {
      const { maxAge, scope, inheritMaxAge } = hintFor(selected);
      const byDefault = inheritMaxAge && fields !== roots ? Infinity : 0;
      policy.maxAge = Math.min(policy.maxAge, maxAge ?? byDefault);
      policy.isPrivate ||= scope === "PRIVATE" || guarded.has(coordinateOf(selected));
      lists.add(selected.inner);
    }
  }
  return policy;
}

/** What a field says goes before what its type says. */
function hintFor({ field, inner }: SelectedField): Hint {
  if (!field) return {};
  const type = getNamedType(field.type);
  if (type.name === "_Entity") return hintForEntities(inner);
  const ofType = isCompositeType(type) ? hintOn(type) : { inheritMaxAge: true };
  const own = hintOn(field);
  return {
    maxAge: own.maxAge ?? ofType.maxAge,
    scope: own.scope ?? ofType.scope,
    inheritMaxAge: own.inheritMaxAge || ofType.inheritMaxAge,
  };
}

/** No directive can stand on `_entities`, so it goes by the types that are selected of it. */
function hintForEntities(selected: SelectedField[]): Hint {
  const hints = [...new Set(selected.map(({ type }) => type))].map(hintOn);
  if (hints.length === 0) return {};
  return {
    maxAge: Math.min(...hints.map(({ maxAge }) => maxAge ?? 0)),
    scope: hints.find(({ scope }) => scope === "PRIVATE")?.scope,
  };
}

function hintOn(element: SchemaElement): Hint {
  const directive = directiveOn(element, "cacheControl");
  const hint: Hint = directive ? argumentsOf(directive) : {};
  return hint.inheritMaxAge ? { ...hint, maxAge: undefined } : hint;
}

/** Says whether there is any. Validating a schema does not look at the values of arguments. */
function checkHints(schema: GraphQLSchema): boolean {
  const directives = allDirectivesIn(schema).filter(({ name }) => name.value === "cacheControl");
  for (const directive of directives) {
    const { maxAge, scope }: Hint = argumentsOf(directive);
    const isAge = maxAge == null || (Number.isInteger(maxAge) && maxAge >= 0);
    if (isAge && (scope == null || scope === "PUBLIC" || scope === "PRIVATE")) continue;
    const message = "@cacheControl takes whole seconds as maxAge, and PUBLIC or PRIVATE as scope";
    throw new Error(String(new GraphQLError(message, { nodes: directive })));
  }
  return directives.length > 0;
}
