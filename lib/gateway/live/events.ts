// Each event is one ordinary run, with the deadline, the limits and the log of any query.
import type { ExecutionResult } from "graphql";
import type { Cancellation } from "../../base/cancellation.js";
import { executeGraphQL } from "../../graphql/execute/index.js";
import { answerWithErrors, plainResult, type SerializedResult } from "../answers/answer.js";
import { isNullInNonNull } from "../answers/masking.js";
import type { Executor } from "../execution.js";
import { Operation, type Eventually, type Step } from "../operation.js";
import type { GatewayParts } from "../parts.js";

/** Takes an operation through these steps as the runner would. It never fails. */
export type RunSteps = (
  operation: Operation,
  steps: Step<Operation>[],
) => Eventually<SerializedResult>;

const SKIPPED = plainResult("");

export class Events {
  constructor(
    readonly parts: GatewayParts,
    readonly executor: Executor,
    private readonly decideAccess: Step<Operation> | undefined,
    private readonly runSteps: RunSteps,
  ) {}

  /** The JSON of one run of the subscription's selection. */
  async poll(subscription: Operation, signal: Cancellation): Promise<string> {
    return (await this.runSteps(copyOf(subscription, signal), [this.executor.execute])).json;
  }

  /** Undefined for an event that its bridge makes nothing of. */
  async map(
    subscription: Operation,
    signal: Cancellation,
    event: unknown,
  ): Promise<string | undefined> {
    const { executor } = this;
    async function execute(operation: Operation): Promise<SerializedResult> {
      const args = { ...executor.argsFor(operation), rootValue: event };
      const result = await executeGraphQL(args);
      return isNothing(result) ? SKIPPED : executor.serialize(result, args);
    }
    const { json } = await this.runSteps(copyOf(subscription, signal), [execute]);
    return json === SKIPPED.json ? undefined : json;
  }

  /** The JSON of a refusal, if its caller has spent its share of upstream requests. */
  async refusalOfRate({ caller }: Operation): Promise<string | undefined> {
    try {
      await this.parts.rateLimits?.admit(caller, 0);
      return undefined;
    } catch (error) {
      this.parts.monitors?.onLimit?.("upstreamRateLimit");
      return answerWithErrors([error], this.parts.engine.logger).json;
    }
  }

  /** A token says the same until it expires, but a policy may change its mind. Says whether one has. */
  async reviewAccess(subscription: Operation): Promise<boolean> {
    const { caller, grant } = subscription;
    if (!caller.verdicts) return false;
    caller.verdicts = new Map();
    await this.decideAccess!(subscription);
    return subscription.grant?.key !== grant?.key;
  }
}

function copyOf(subscription: Operation, signal: Cancellation): Operation {
  const { given, caller, params, document, definition, context, grant } = subscription;
  return Object.assign(new Operation(given, caller), {
    params,
    document,
    definition,
    context,
    grant,
    signal,
  });
}

/** A null counts too where the field's type allows none. */
function isNothing({ data, errors }: ExecutionResult): boolean {
  if (!errors) return Object.values(data ?? {}).every((value) => value === null);
  return errors.every((error) => error.path?.length === 1 && isNullInNonNull(error));
}
