import type { IncomingHttpHeaders } from "node:http";
import { getOperationAST, GraphQLError, Kind, OperationTypeNode, subscribe } from "graphql";
import type { ExecutionArgs, ExecutionResult } from "graphql";
import type { Cancellation } from "../../base/cancellation.js";
import type { Fields } from "../../base/values.js";
import { ON_REQUEST, type WatchedContext } from "../../graphql/execution.js";
import type { Host } from "../host.js";
import { labelLines } from "../monitoring/request-ids.js";
import { answerWithData, answerWithErrors, type SerializedResult } from "./answer.js";
import type { Execute } from "./execute.js";
import { restoreDigits } from "./long-integers.js";
import { trackMutation } from "./mutations.js";
import type { ParamsReader } from "./params.js";
import { QueryCache } from "./query-cache.js";
import type { QueryRules } from "./query.js";
import { refusal, restate, variablesTooDeep } from "./refusal.js";
import type { OperationReport } from "./report.js";
import { suggestingNothing } from "./suggestions.js";

/** Past this many fields, a stack trace for each one that fails adds up to seconds. */
const MANY_FIELDS = 10_000;

/** For a query whose client left before it began. */
const UNHEARD: SerializedResult = {
  json: "null",
  status: 499,
  lenientStatus: 499,
  headers: undefined,
  errorCount: 0,
};

/** What an operation needs to know of the request that brought it. */
export interface Caller {
  readonly headers: IncomingHttpHeaders;
  readonly mayMutate: boolean;
  /** Cancelled when the caller no longer waits for the answer. A mutation goes on all the same. */
  readonly signal: Cancellation;
  /** Gets a report for each operation, if anyone wants them. */
  readonly reports: OperationReport[] | undefined;
}

/** The GraphQL context. The engine looks for its signal in `request`. */
export interface Context extends WatchedContext {
  bridgeContext: Fields;
  request: Caller;
}

/** Takes one operation from its parameters to its answer. */
export class OperationRunner {
  private readonly queries: QueryCache;
  private readonly subscribe: Execute;

  constructor(
    private readonly rules: QueryRules,
    private readonly host: Host,
    private readonly execute: Execute,
    private readonly readParams: ParamsReader,
  ) {
    this.queries = new QueryCache(rules);
    this.subscribe = rules.introspection ? failToSubscribe : suggestingNothing(failToSubscribe);
  }

  /** Never throws or rejects, and makes a promise only if something has to be waited for. */
  answer(params: Fields, caller: Caller): SerializedResult | Promise<SerializedResult> {
    if (!caller.reports) return this.attempt(params, caller, undefined);
    const report: OperationReport = { errors: 0 };
    caller.reports.push(report);
    const count = (answer: SerializedResult): SerializedResult => {
      report.errors = answer.errorCount;
      return answer;
    };
    const answer = this.attempt(params, caller, report);
    if (!(answer instanceof Promise)) return count(answer);
    const counted = answer.then(count);
    if (report.kind === OperationTypeNode.MUTATION) report.ended = counted;
    return counted;
  }

  private attempt(
    params: Fields,
    caller: Caller,
    report?: OperationReport,
  ): SerializedResult | Promise<SerializedResult> {
    try {
      return this.start(params, caller, report);
    } catch (error) {
      return answerFailure(error, caller);
    }
  }

  private start(
    params: Fields,
    caller: Caller,
    report?: OperationReport,
  ): SerializedResult | Promise<SerializedResult> {
    const { query, operationName, variables } = this.readParams(params);
    const { document, refused, fields } = this.queries.get(query);
    if (document === undefined) return refused;
    const operation = getOperationAST(document, operationName);
    const kind = checkKind(operation?.operation, caller);
    if (refused) return refused;
    if (report) Object.assign(report, { name: operation!.name?.value, kind });
    const isMutation = kind === OperationTypeNode.MUTATION;
    if (caller.signal.aborted && !isMutation) return UNHEARD;

    const usual = kind === OperationTypeNode.SUBSCRIPTION ? this.subscribe : this.execute;
    const execute = fields > MANY_FIELDS ? withoutStacks(usual) : usual;
    const { schema } = this.rules;
    if (variables) restoreDigits(variables, operation!, schema);
    const fail = (error: unknown): SerializedResult => answerFailure(error, caller);
    const run = (bridgeContext: Fields): SerializedResult | Promise<SerializedResult> => {
      const contextValue: Context = { bridgeContext, request: caller };
      contextValue[ON_REQUEST] = (engine): void => {
        labelLines(engine, caller.headers);
        if (report) report.engine = engine;
      };
      const args = { schema, document, operationName, variableValues: variables, contextValue };
      const result = execute(args);
      if (!(result instanceof Promise)) return answerResult(result, args, caller);
      return result.then((settled) => answerResult(settled, args, caller), fail);
    };
    const context = this.host.contextFor(caller.headers);
    const answer = context instanceof Promise ? context.then(run).catch(fail) : run(context);
    if (isMutation && answer instanceof Promise) {
      trackMutation(answer, { document, operation: operation! });
    }
    return answer;
  }
}

function checkKind(kind: OperationTypeNode | undefined, caller: Caller): OperationTypeNode {
  if (kind === undefined) {
    const message = "Could not determine what operation to execute.";
    throw refusal(message, { status: 400 }, "OPERATION_RESOLUTION_FAILURE");
  }
  if (kind === OperationTypeNode.MUTATION && !caller.mayMutate) {
    const message = "Can only perform a mutation operation from a POST request.";
    throw refusal(message, { status: 405, headers: { allow: "POST" } });
  }
  return kind;
}

/** A schema made of files has no source of events, so the result is never a stream. */
async function failToSubscribe(args: ExecutionArgs): Promise<ExecutionResult> {
  const subscribeFieldResolver = (): never => {
    throw new GraphQLError("Subscription field must return Async Iterable. Received: undefined.");
  };
  return (await subscribe({ ...args, subscribeFieldResolver })) as ExecutionResult;
}

function answerResult(
  result: ExecutionResult,
  args: ExecutionArgs,
  caller: Caller,
): SerializedResult {
  if (result.data === undefined) {
    return answerWithErrors(result.errors!.map(blameVariables), caller.headers);
  }
  try {
    return answerWithData(result, args, caller.headers);
  } catch (error) {
    return answerFailure(error, caller);
  }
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

function answerFailure(error: unknown, { headers }: Caller): SerializedResult {
  return answerWithErrors([error], headers);
}

/** The server shows and logs only messages. No other request runs while the limit is 0. */
function withoutStacks(execute: Execute): Execute {
  return (args) => {
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = 0;
    try {
      return execute(args);
    } finally {
      Error.stackTraceLimit = stackTraceLimit;
    }
  };
}
