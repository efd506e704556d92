// The last step: runs an operation, and writes its result.
import { GraphQLError, Kind } from "graphql";
import type { DocumentNode, ExecutionArgs, ExecutionResult, GraphQLSchema } from "graphql";
import { countOf } from "../base/display.js";
import type { Fields } from "../base/values.js";
import { GRANT, type Grant } from "../graphql/access/grant.js";
import { Budget, BUDGET } from "../graphql/execute/budget.js";
import { executeGraphQL, JsonTooLong } from "../graphql/execute/index.js";
import { AS_PART, ON_REQUEST, type WatchedContext } from "../graphql/execution.js";
import { bridgeResolvers } from "../graphql/executions.js";
import type { BridgeTransformOptions } from "../graphql/options.js";
import { failUnbridgedRootFields } from "../graphql/schema/root-fields.js";
import { asIntrospected } from "../graphql/selecting/defer.js";
import { bridgeTransform, wiringOf } from "../graphql/transform.js";
import type { Wiring } from "../graphql/wiring.js";
import { CallTally } from "../scheduler/index.js";
import type { RequestLogger } from "../telemetry/logger.js";
import { answerWithData, answerWithErrors, type SerializedResult } from "./answers/answer.js";
import { refusal, restate, variablesTooDeep } from "./answers/refusal.js";
import { withoutSuggestion } from "./answers/suggestions.js";
import { attachEngine, engineOptions, userContextOf } from "./engine.js";
import { loggerFor } from "./monitoring/request-ids.js";
import type { Eventually, Operation } from "./operation.js";
import type { GatewayParts } from "./parts.js";
import { answerTooLarge, nameEngineLimits } from "./queries/limits.js";
import { takeBigIntsInJson } from "./queries/long-integers.js";
import { writingFields } from "./queries/writing-fields.js";

/** The GraphQL context. The engine looks for its signal in `request`. */
interface Context extends WatchedContext {
  operation: Operation;
  request: Pick<Operation, "signal">;
  [BUDGET]: Budget;
  [GRANT]: Grant | undefined;
}

export interface Started {
  args: ExecutionArgs;
  result: Eventually<ExecutionResult>;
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
  return bridgeTransform(asIntrospected(schema), source, options);
}

function forUser<T>(read: (context: Fields) => T): (context: Context) => T {
  return ({ operation }) => read(userContextOf(operation));
}

export class Executor {
  private readonly writing: ReturnType<typeof writingFields>;

  constructor(
    private readonly parts: GatewayParts,
    readonly schema: GraphQLSchema,
  ) {
    this.writing = writingFields(schema);
  }

  readonly execute = (operation: Operation): Eventually<SerializedResult> => {
    const args = this.argsFor(operation);
    const result = executeGraphQL(args);
    if (!(result instanceof Promise)) return this.serialize(result, args);
    return result.then((settled) => this.serialize(settled, args));
  };

  argsFor(operation: Operation): ExecutionArgs {
    const { parts, schema, writing } = this;
    const { caller, document, params } = operation;
    const { maxValues, maxErrors } = parts.settings;
    const contextValue: Context = {
      operation,
      request: operation,
      [GRANT]: operation.grant,
      [BUDGET]: new Budget(maxValues, maxErrors, (node) => {
        return writing?.for(operation, operation.grant).has(node) ?? true;
      }),
    };
    contextValue[ON_REQUEST] = (engine): void => {
      attachEngine(engine, caller, parts);
      (engine.logger as RequestLogger | undefined)?.holdFailures();
      operation.engine = engine;
    };
    const { operationName, variables: variableValues } = params;
    return { schema, document, operationName, variableValues, contextValue };
  }

  wiringFor(operation: Operation): Wiring {
    const only = wiringOf(this.schema);
    if (only) return only;
    // Where each request brings its own document, every field has a resolver that can find it.
    const [field] = Object.values(this.schema.getQueryType()!.getFields());
    const { executions } = bridgeResolvers.get(field!.resolve!)!;
    return executions.wiringFor(this.argsFor(operation).contextValue);
  }

  /** They share the operation's limits, and each call that two of them need. */
  startParts(operation: Operation, documents: DocumentNode[]): Started[] {
    const whole = this.argsFor(operation);
    return documents.map((document, index) => {
      const part = {
        tally: new CallTally(),
        isDeferred: index > 0,
        request: () => operation.engine,
      };
      const args = {
        ...whole,
        document,
        contextValue: { ...(whole.contextValue as Context), [AS_PART]: part },
      };
      return { args, result: executeGraphQL(args) };
    });
  }

  /** With what the limits have to say of it. */
  finished(result: ExecutionResult, args: ExecutionArgs): ExecutionResult {
    const { parts } = this;
    const { operation, [BUDGET]: budget } = args.contextValue as Context;
    const { errors } = result;
    if (errors) nameEngineLimits(errors, parts);
    if (budget.valuesLeft < 0) return this.tooLarge("maxValues", result, args);

    const whole = { ...result };
    if (errors && budget.omittedErrors > 0) {
      whole.errors = [...errors, moreErrors(budget, parts)];
      budget.omittedErrors = 0;
    }
    if (operation.engine?.traceLog) whole.extensions = { traces: operation.engine.traces };
    return whole;
  }

  serialize(result: ExecutionResult, args: ExecutionArgs): SerializedResult {
    const { settings, engine: options } = this.parts;
    const { operation, [BUDGET]: budget } = args.contextValue as Context;
    const { data, errors } = result;
    const logger =
      errors && (operation.engine?.logger ?? loggerFor(options.logger, operation.caller.headers));
    if (data === undefined) {
      // Variables are checked as the operation starts, and their errors suggest names too.
      const shown = settings.introspection ? errors! : errors!.map(withoutSuggestion);
      return answerWithErrors(shown.map(blameVariables), logger);
    }
    try {
      const maxBytes = budget.valuesLeft < 0 ? Infinity : settings.maxAnswer;
      return answerWithData(this.finished(result, args), args, maxBytes, logger);
    } catch (error) {
      if (!(error instanceof JsonTooLong)) throw error;
      return answerWithData(this.tooLarge("maxAnswer", result, args), args, Infinity, logger);
    }
  }

  private tooLarge(
    limit: "maxValues" | "maxAnswer",
    { errors = [] }: ExecutionResult,
    args: ExecutionArgs,
  ): ExecutionResult {
    const { operation, [BUDGET]: budget } = args.contextValue as Context;
    const { isMutation } = operation;
    const excess = answerTooLarge(limit, this.parts, isMutation ? budget : undefined);
    if (!isMutation) operation.engine?.cancelled(excess);
    // The client has to learn what a mutation has failed to do.
    return { data: null, errors: [excess, ...(isMutation ? errors : [])] };
  }
}

function moreErrors({ omittedErrors }: Budget, { nameOf }: GatewayParts): GraphQLError {
  const message = `${countOf(omittedErrors, "more error")} not listed (${nameOf("maxErrors")})`;
  return refusal(message, { limit: "maxErrors" }, "TOO_MANY_ERRORS");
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
