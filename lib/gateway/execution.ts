// The last step: runs an operation, and writes its result.
import { GraphQLError, Kind, OperationTypeNode, subscribe } from "graphql";
import type { ExecutionArgs, ExecutionResult, GraphQLSchema } from "graphql";
import type { Logger } from "../base/tool-types.js";
import type { Fields } from "../base/values.js";
import { GRANT, type Grant } from "../graphql/access/grant.js";
import { executeGraphQL } from "../graphql/execute/index.js";
import { ON_REQUEST, type WatchedContext } from "../graphql/execution.js";
import type { BridgeTransformOptions } from "../graphql/options.js";
import { failUnbridgedRootFields } from "../graphql/root-fields.js";
import { bridgeTransform } from "../graphql/transform.js";
import { answerWithData, answerWithErrors, type SerializedResult } from "./answers/answer.js";
import { restate, variablesTooDeep } from "./answers/refusal.js";
import { withoutSuggestion } from "./answers/suggestions.js";
import { attachEngine, engineOptions, userContextOf } from "./engine.js";
import { loggerFor } from "./monitoring/request-ids.js";
import type { Eventually, Operation, Step } from "./operation.js";
import type { GatewayParts } from "./parts.js";
import { nameMaxCalls } from "./queries/limits.js";
import { takeBigIntsInJson } from "./queries/long-integers.js";

/** Past this many fields, a stack trace for each one that fails adds up to seconds. */
const MANY_FIELDS = 10_000;

type Execute = (args: ExecutionArgs) => Eventually<ExecutionResult>;

/** The GraphQL context. The engine looks for its signal in `request`. */
interface Context extends WatchedContext {
  operation: Operation;
  request: Operation["caller"];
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
  return (operation) => {
    const { caller, document, params } = operation;
    const contextValue: Context = { operation, request: caller, [GRANT]: operation.grant };
    contextValue[ON_REQUEST] = (engine): void => {
      attachEngine(engine, caller, parts);
      operation.engine = engine;
    };
    const { operationName, variables: variableValues } = params;
    const args = { schema, document, operationName, variableValues, contextValue };

    const run =
      operation.kind === OperationTypeNode.SUBSCRIPTION ? failToSubscribe : executeGraphQL;
    const result = operation.fieldCount > MANY_FIELDS ? withoutStacks(run, args) : run(args);
    if (!(result instanceof Promise)) return serialize(result, args, parts);
    return result.then((settled) => serialize(settled, args, parts));
  };
}

function serialize(
  result: ExecutionResult,
  args: ExecutionArgs,
  { settings, engine: options, nameOf }: GatewayParts,
): SerializedResult {
  const { engine, caller } = (args.contextValue as Context).operation;
  const { data, errors } = result;
  const logger: Logger | undefined = errors && loggerFor(options.logger, caller.headers);
  if (data === undefined) {
    // Variables are checked as the operation starts, and their errors suggest names too.
    const shown = settings.introspection ? errors! : errors!.map(withoutSuggestion);
    return answerWithErrors(shown.map(blameVariables), logger);
  }
  if (errors && options.maxToolCalls === undefined) nameMaxCalls(errors, nameOf);
  const traced = engine?.traceLog ? { ...result, extensions: { traces: engine.traces } } : result;
  return answerWithData(traced, args, logger);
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

/** The gateway shows and logs only messages. No other request runs while the limit is 0. */
function withoutStacks(run: Execute, args: ExecutionArgs): Eventually<ExecutionResult> {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    return run(args);
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}
