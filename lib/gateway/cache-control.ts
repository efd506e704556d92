// How long an answer may be kept, and by whom. The directives give the age, as they do in Apollo
// Server. The scope is not left to them: an answer that may differ by caller is private.
import { getNamedType, GraphQLError, isCompositeType, OperationTypeNode } from "graphql";
import type { GraphQLSchema } from "graphql";
import { argumentsOf, directivesOn, type SchemaElement } from "../graphql/directives.js";
import type { SerializedResult } from "./answers/answer.js";
import { mergeHeaders } from "./http/exchange.js";
import type { Caller, Operation } from "./operation.js";
import type { GatewayParts } from "./parts.js";
import { BySelection, type SelectedField } from "./selected-fields.js";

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
    this.hinted = checkHints(schema) ? new BySelection(schema, policyOf) : undefined;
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
    const isQuery = ({ kind }: Operation): boolean => kind === OperationTypeNode.QUERY;
    if (this.hinted && (result.errorCount > 0 || !operations.every(isQuery))) return "no-store";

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

function policyOf(roots: SelectedField[]): Policy {
  const policy = { maxAge: Infinity, isPrivate: false };
  const lists = new Set([roots]);
  for (const fields of lists) {
    for (const { field, inner } of fields) {
      const type = getNamedType(field?.type);
      const isObject = isCompositeType(type);
      const [ofType, own] = [isObject ? hintOn(type) : {}, field ? hintOn(field) : {}];
      const inherits = own.inheritMaxAge ?? ofType.inheritMaxAge ?? !isObject;
      const maxAge = own.maxAge ?? (own.inheritMaxAge ? undefined : ofType.maxAge);
      policy.maxAge = Math.min(
        policy.maxAge,
        maxAge ?? (inherits && fields !== roots ? Infinity : 0),
      );
      policy.isPrivate ||= (own.scope ?? ofType.scope) === "PRIVATE";
      lists.add(inner);
    }
  }
  return policy;
}

function hintOn(element: SchemaElement): Hint {
  const directive = directivesOn(element).find(({ name }) => name.value === "cacheControl");
  return directive ? argumentsOf(directive) : {};
}

/** Says whether there is any. Validating a schema does not look at the values of arguments. */
function checkHints(schema: GraphQLSchema): boolean {
  const directives = Object.values(schema.getTypeMap())
    .flatMap((type): SchemaElement[] => [
      type,
      ...("getFields" in type ? Object.values(type.getFields()) : []),
    ])
    .flatMap(directivesOn)
    .filter(({ name }) => name.value === "cacheControl");
  for (const directive of directives) {
    const { maxAge, scope }: Hint = argumentsOf(directive);
    const isAge = maxAge == null || (Number.isInteger(maxAge) && maxAge >= 0);
    if (isAge && (scope == null || scope === "PUBLIC" || scope === "PRIVATE")) continue;
    const message = "@cacheControl takes whole seconds as maxAge, and PUBLIC or PRIVATE as scope";
    throw new Error(String(new GraphQLError(message, { nodes: directive })));
  }
  return directives.length > 0;
}
