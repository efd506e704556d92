// The last step: runs an operation, and writes its result.
import { GraphQLError, Kind, OperationTypeNode, subscribe } from "graphql";
import type { ExecutionArgs, ExecutionResult, GraphQLSchema } from "graphql";
import { countOf } from "../base/display.js";
import type { Fields } from "../base/values.js";
import { GRANT, type Grant } from "../graphql/access/grant.js";
import { Budget, BUDGET, JsonTooLong } from "../graphql/execute/budget.js";
import { executeGraphQL } from "../graphql/execute/index.js";
import { ON_REQUEST, type WatchedContext } from "../graphql/execution.js";
import type { BridgeTransformOptions } from "../graphql/options.js";
import { failUnbridgedRootFields } from "../graphql/root-fields.js";
import { bridgeTransform } from "../graphql/transform.js";
import type { RequestLogger } from "../telemetry/logger.js";
import { answerWithData, answerWithErrors, type SerializedResult } from "./answers/answer.js";
import { refusal, restate, variablesTooDeep } from "./answers/refusal.js";
import { withoutSuggestion } from "./answers/suggestions.js";
import { attachEngine, engineOptions, userContextOf } from "./engine.js";
import { loggerFor } from "./monitoring/request-ids.js";
import type { Operation, Step } from "./operation.js";
import type { GatewayParts } from "./parts.js";
import { answerTooLarge, nameEngineLimits } from "./queries/limits.js";
import { writingFields } from "./queries/writing-fields.js";
import { takeBigIntsInJson } from "./queries/long-integers.js";

/** The GraphQL context. The engine looks for its signal in `request`. */
interface Context extends WatchedContext {
  operation: Operation;
  request: Pick<Operation, "signal">;
  [BUDGET]: Budget;
  [GRANT]: Grant | undefined;
}

export function bridgedSchema(parts: GatewayParts): GraphQLSchema {
  const { schema, document } = parts;
  const { contextMapper, signalMapper } = parts.engine;
  const options: BridgeTransformOptions<Context> = {
    ...engineOptions(parts),
    contextMapper: contextMapper ? forUser(contextMapper) : ({ operation }) => operation.context,
    signalMapper: signalMapper && forUser(signalMapper),
  };
  failUnbridgedRootFields(takeBigIntsInJson(schema));
  const source = typeof document === "function" ? forUser(document) : document;
  return bridgeTransform(schema, source, options);
}

function forUser<T>(read: (context: Fields) => T): (context: Context) => T {
  return ({ operation }) => read(userContextOf(operation));
}

export function execute(parts: GatewayParts, schema: GraphQLSchema): Step<Operation> {
  const { maxValues, maxErrors } = parts.settings;
  const writing = writingFields(schema);
  return (operation) => {
    const { caller, document, params } = operation;
    const contextValue: Context = {
      operation,
      request: operation,
      [GRANT]: operation.grant,
      [BUDGET]: new Budget(
        maxValues,
        maxErrors,
        (node) => writing?.for(operation, operation.grant).has(node) ?? true,
      ),
    };
    contextValue[ON_REQUEST] = (engine): void => {
      attachEngine(engine, caller, parts);
      (engine.logger as RequestLogger | undefined)?.holdFailures();
      operation.engine = engine;
    };
    const { operationName, variables: variableValues } = params;
    const args = { schema, document, operationName, variableValues, contextValue };

    const run =
      operation.kind === OperationTypeNode.SUBSCRIPTION ? failToSubscribe : executeGraphQL;
    const result = run(args);
    if (!(result instanceof Promise)) return serialize(result, args, parts);
    return result.then((settled) => serialize(settled, args, parts));
  };
}

function serialize(
  result: ExecutionResult,
  args: ExecutionArgs,
  parts: GatewayParts,
): SerializedResult {
  const { settings } = parts;
  const { operation, [BUDGET]: budget } = args.contextValue as Context;
  const { engine, caller } = operation;
  const { data, errors } = result;
  const logger = errors && (engine?.logger ?? loggerFor(parts.engine.logger, caller.headers));
  if (data === undefined) {
    // Variables are checked as the operation starts, and their errors suggest names too.
    const shown = settings.introspection ? errors! : errors!.map(withoutSuggestion);
    return answerWithErrors(shown.map(blameVariables), logger);
  }
  if (errors) nameEngineLimits(errors, parts);

  function tooLarge(limit: "maxValues" | "maxAnswer"): SerializedResult {
    const isMutation = operation.kind === OperationTypeNode.MUTATION;
    const excess = answerTooLarge(limit, parts, isMutation ? budget : undefined);
    if (!isMutation) engine?.cancelled(excess);
    // The client has to learn what a mutation has failed to do.
    const shown = { data: null, errors: [excess, ...((isMutation && errors) || [])] };
    return answerWithData(shown, args, Infinity, logger);
  }
  if (budget.valuesLeft < 0) return tooLarge("maxValues");
  const whole = { ...result };
  if (budget.omittedErrors > 0) whole.errors = [...errors!, moreErrors(budget, parts)];
  if (engine?.traceLog) whole.extensions = { traces: engine.traces };
  try {
    return answerWithData(whole, args, settings.maxAnswer, logger);
  } catch (error) {
    if (error instanceof JsonTooLong) return tooLarge("maxAnswer");
    throw error;
  }
}

function moreErrors({ omittedErrors }: Budget, { nameOf }: GatewayParts): GraphQLError {
  const message = `${countOf(omittedErrors, "more error")} not listed (${nameOf("maxErrors")})`;
  return refusal(message, { limit: "maxErrors" }, "TOO_MANY_ERRORS");
}

/** A schema made of text has no source of events, so the result is never a stream. */
async function failToSubscribe(args: ExecutionArgs): Promise<ExecutionResult> {
  const subscribeFieldResolver = (): never => {
    throw new GraphQLError("Subscription field must return Async Iterable. Received: undefined.");
  };
  return (await subscribe({ ...args, subscribeFieldResolver })) as ExecutionResult;
}

/** graphql-js gives back whatever coercing the variables threw, even a stack overflow. */
function blameVariables(error: unknown): unknown {
  // graphql 17 wraps it.
  const cause = error instanceof GraphQLError ? error.originalError : error;
  if (cause instanceof RangeError) return variablesTooDeep();
  if (!(error instanceof GraphQLError)) return error;
  if (error.nodes?.[0]?.kind !== Kind.VARIABLE_DEFINITION) return error;
  return restate(error, { ...error.extensions, http: { status: 400 } });
}
