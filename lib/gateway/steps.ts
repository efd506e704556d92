// What happens to a request, and then to each of its operations, in order. A step that the
// settings turn off is left out, and so costs nothing.
import { getOperationAST, OperationTypeNode } from "graphql";
import { hasFields } from "../base/values.js";
import { withDefer } from "../graphql/selecting/defer.js";
import { decideAccess } from "./access/index.js";
import { plainResult, type SerializedResult } from "./answers/answer.js";
import { refusal } from "./answers/refusal.js";
import { limitBatch } from "./batch.js";
import type { RateLimits } from "./callers/rate-limits.js";
import type { Tokens } from "./callers/tokens.js";
import { makeContext } from "./context.js";
import { deferring } from "./defer/index.js";
import { bridgedSchema, Executor } from "./execution.js";
import { CLIENT_LEFT } from "./http/exchange.js";
import { Events, type RunSteps } from "./live/events.js";
import { subscribing } from "./live/index.js";
import type { Caller, Operation, Step, Submission } from "./operation.js";
import type { GatewayParts } from "./parts.js";
import type { QueryRules } from "./queries/check-query.js";
import { restoreDigits } from "./queries/long-integers.js";
import { onlyFrom, rememberingQueries } from "./queries/persisted.js";
import { QueryCache } from "./queries/query-cache.js";
import { sharing } from "./sharing/index.js";

export function requestSteps(parts: GatewayParts): Step<Submission>[] {
  const { tokens, rateLimits } = parts;
  return [
    tokens && identifyCaller(tokens),
    limitBatch(parts),
    rateLimits && limitRate(rateLimits),
  ].filter((step) => step !== undefined);
}

export function operationSteps(
  parts: GatewayParts,
  deadline: number | undefined,
  runSteps: RunSteps,
): Step<Operation>[] {
  const schema = bridgedSchema(parts);
  const executor = new Executor(parts, schema);
  const access = decideAccess(parts, schema);
  return [
    readParams(parts),
    readQuery({ ...parts.settings, nameOf: parts.nameOf, schema: withDefer(schema) }),
    dropIfUnheard,
    makeContext(parts),
    access,
    dropIfUnheard,
    subscribing(new Events(parts, executor, access, runSteps)),
    deferring(executor, parts),
    sharing(executor.execute, parts, schema, deadline),
  ].filter((step) => step !== undefined);
}

function identifyCaller(tokens: Pick<Tokens, "claimsIn">): Step<Submission> {
  return ({ caller }) => {
    const claims = tokens.claimsIn(caller.headers);
    if (claims instanceof Promise) return claims.then((found) => void (caller.claims = found));
    caller.claims = claims;
    return undefined;
  };
}

function limitRate(rateLimits: Pick<RateLimits, "admit">): Step<Submission> {
  return ({ caller, params }) =>
    rateLimits.admit(caller, Array.isArray(params) ? params.length : 1);
}

/** A persisted query gets its text here. */
function readParams({ manifest, nameOf }: GatewayParts): Step<Operation> {
  const read = manifest ? onlyFrom(manifest, nameOf("persisted")) : rememberingQueries();
  return (operation) => {
    if (!hasFields(operation.given)) throw refusal("Each operation of a batch must be an object");
    operation.params = read(operation.given);
  };
}

/** Parses, measures and validates it, or finds that it has done so before. */
function readQuery(rules: QueryRules): Step<Operation> {
  const queries = new QueryCache(rules);
  return (operation) => {
    const { query, operationName, variables } = operation.params;
    const { document, refused } = queries.get(query);
    if (document === undefined) return refused;
    const definition = getOperationAST(document, operationName);
    checkKind(definition?.operation, operation.caller);
    if (refused) return refused;

    operation.document = document;
    operation.definition = definition!;
    if (variables) restoreDigits(variables, definition!, rules.schema);
    return undefined;
  };
}

function checkKind(kind: OperationTypeNode | undefined, caller: Caller): void {
  if (kind === undefined) {
    const message = "Could not determine what operation to execute.";
    throw refusal(message, { status: 400 }, "OPERATION_RESOLUTION_FAILURE");
  }
  if (kind === OperationTypeNode.MUTATION && !caller.mayMutate) {
    const message = "Can only perform a mutation operation from a POST request.";
    throw refusal(message, { status: 405, headers: { allow: "POST" } });
  }
}

/** The client may have left while it waited, or have had its answer. Only its mutations are run then. */
function dropIfUnheard({ caller, isMutation, expiry }: Operation): SerializedResult | undefined {
  const isUnheard = caller.signal.aborted || expiry !== undefined;
  return isUnheard && !isMutation ? plainResult("null", CLIENT_LEFT) : undefined;
}
