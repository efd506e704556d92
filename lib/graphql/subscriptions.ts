// The stream of a subscription's field, which its `__Subscribe` bridge gives.
import { getArgumentValues, GraphQLError, locatedError } from "graphql";
import type { ExecutionArgs, FieldNode, GraphQLField } from "graphql";
import { describeType } from "../base/values.js";
import { ALL } from "../graph/selection.js";
import { plannerFor, runToEnd, type RequestState } from "../scheduler/index.js";
import { bridgeResolvers } from "./executions.js";
import { valueWithErrors } from "./results/failures.js";
import { SUBSCRIBE_PREFIX } from "./schema/special-bridges.js";
import { responseKeyOf } from "./selecting/query.js";
import { WHOLE_SCALAR } from "./selecting/selections.js";

type Field = GraphQLField<unknown, unknown>;

export interface StreamStart {
  args: ExecutionArgs;
  field: Field;
  node: FieldNode;
  variableValues: object;
  /** Gets the engine's side of the run, before it starts. */
  onRequest(request: RequestState): void;
}

/** Runs the field's `__Subscribe` bridge. Rejects with an error for the client. */
export async function openStream(start: StreamStart): Promise<AsyncIterator<unknown>> {
  try {
    return iteratorOf(await runSubscribe(start));
  } catch (thrown) {
    throw locatedError(thrown, start.node, [responseKeyOf(start.node)]);
  }
}

function runSubscribe({ args, field, node, variableValues, onRequest }: StreamStart): unknown {
  const name = SUBSCRIBE_PREFIX + field.name;
  const start = { context: args.contextValue, variableValues, event: undefined, isMutation: false };
  const execution = field.resolve && bridgeResolvers.get(field.resolve)?.executions.begin(start);
  if (!execution || !Object.hasOwn(execution.wiring.document.operations, name)) {
    const message = `${field.name} needs a bridge, and either @poll or a bridge ${name}`;
    throw new GraphQLError(message, { extensions: { code: "BRIDGE_MISSING" } });
  }
  const { document, options } = execution.wiring;
  const planner = plannerFor(document, name, "");
  const tools = planner.resolveTools(options.tools);
  const plan = planner.plansFor(tools, options).planFor(ALL);
  const input = getArgumentValues(field, node, variableValues as Record<string, unknown>);
  onRequest(execution.request);
  return runToEnd(execution.newRun(plan, tools, undefined, input), (run) => {
    if (run.hasSucceeded) return run.data;
    return valueWithErrors({ run, failure: run.failure, shape: WHOLE_SCALAR, isCompiled: false });
  });
}

/** A list is a stream that has all its events already, and null one that has none. */
function iteratorOf(stream: unknown): AsyncIterator<unknown> {
  if (stream === null || stream === undefined || Array.isArray(stream)) return eachOf(stream ?? []);
  const iterate = (stream as Partial<AsyncIterable<unknown>>)[Symbol.asyncIterator];
  if (typeof iterate === "function") return iterate.call(stream);
  const advice = 'Set http.response = "events", or give an async iterable from a tool';
  throw new Error(
    `A __Subscribe bridge must give a stream, but gave ${describeType(stream)}. ${advice}`,
  );
}

async function* eachOf(events: unknown[]): AsyncGenerator<unknown> {
  yield* events;
}
