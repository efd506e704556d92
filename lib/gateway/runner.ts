import type { BridgePanicError } from "../base/errors.js";
import type { Logger } from "../base/tool-types.js";
import { answerWithErrors, withResponseParts, type SerializedResult } from "./answers/answer.js";
import { refusal } from "./answers/refusal.js";
import { joinResults } from "./batch.js";
import { CacheControl } from "./cache-control.js";
import { deadlineOf, operationTimeout } from "./deadline.js";
import type { RequestParams } from "./http/decoding.js";
import { loggerFor } from "./monitoring/request-ids.js";
import {
  Operation,
  type Caller,
  type Eventually,
  type Step,
  type Submission,
} from "./operation.js";
import type { GatewayParts } from "./parts.js";
import { ENGINE_LIMITS } from "./queries/limits.js";
import { operationSteps, requestSteps } from "./steps.js";
import { Running } from "./work-in-flight.js";

/** Takes a request from its parameters to its result. */
export class Runner {
  private readonly requestSteps: Step<Submission>[];
  private readonly operationSteps: Step<Operation>[];
  private readonly deadline: number | undefined;
  private readonly cacheControl: CacheControl;

  constructor(private readonly parts: GatewayParts) {
    this.requestSteps = [...requestSteps(parts), (submission) => this.runAll(submission)];
    this.deadline = deadlineOf(parts);
    this.operationSteps = operationSteps(parts, this.deadline, (operation, steps) =>
      this.runThrough(operation, steps),
    );
    this.cacheControl = new CacheControl(parts);
  }

  /** Never throws or rejects, and makes a promise only if something has to be waited for. */
  answer(decode: () => RequestParams, caller: Caller): Eventually<SerializedResult> {
    const { cacheControl } = this;
    let result: Eventually<SerializedResult | void>;
    try {
      result = runSteps(this.requestSteps, { params: decode(), caller });
    } catch (error) {
      result = this.refuse(error, caller);
    }
    if (!(result instanceof Promise)) return cacheControl.addTo(result!, caller);
    return result.then(
      (settled) => cacheControl.addTo(settled!, caller),
      (error) => cacheControl.addTo(this.refuse(error, caller), caller),
    );
  }

  /** The operations of a batch run side by side, and share nothing but the caller. */
  private runAll({ params, caller }: Submission): Eventually<SerializedResult> {
    if (!Array.isArray(params)) return this.run(params, caller);
    return Promise.all(params.map((given) => this.run(given, caller, true))).then(joinResults);
  }

  private run(given: unknown, caller: Caller, isInBatch = false): Eventually<SerializedResult> {
    const operation = new Operation(given, caller);
    operation.isInBatch = isInBatch;
    caller.operations.push(operation);
    return this.runThrough(operation, this.operationSteps);
  }

  private runThrough(operation: Operation, steps: Step<Operation>[]): Eventually<SerializedResult> {
    let result: Eventually<SerializedResult | void>;
    try {
      result = runSteps(steps, operation);
    } catch (error) {
      result = this.failure(error, operation.caller);
    }
    if (!(result instanceof Promise)) return this.end(operation, result!);
    return this.whenAnswered(operation, result);
  }

  /** When its time is up, an operation that is running answers with what it has. */
  private whenAnswered(
    operation: Operation,
    result: Promise<SerializedResult | void>,
  ): Promise<SerializedResult> {
    return new Promise((resolve) => {
      const end = (settled: SerializedResult | void): void => {
        if (running.operation) resolve(this.end(operation, settled!, running));
      };
      const fail = (error: unknown): void => end(this.failure(error, operation.caller));
      function expire(message: string): void {
        operation.expiry = operationTimeout(message);
        const { engine } = operation.leader ?? operation;
        if (engine) engine.expire(operation.expiry);
        else fail(refusal(message, { status: 504 }, "OPERATION_TIMEOUT"));
      }
      const running = new Running(operation, expire, this.startClock(operation, expire));
      this.parts.work.begin(running);
      result.then(end, fail);
    });
  }

  private startClock(
    { isMutation }: Operation,
    expire: (message: string) => void,
  ): Running["timer"] {
    const { deadline, parts } = this;
    if (deadline === undefined || isMutation) return undefined;
    return setTimeout(() => {
      parts.monitors?.onLimit?.("deadline");
      expire(`The query took more than ${deadline} ms (${parts.nameOf("deadline")})`);
    }, deadline);
  }

  private end(operation: Operation, result: SerializedResult, running?: Running): SerializedResult {
    const { work, monitors } = this.parts;
    const { engine } = operation.leader ?? operation;
    const { code } = (engine?.halted ?? {}) as Partial<BridgePanicError>;
    const limit = result.limit ?? (code && ENGINE_LIMITS[code]);
    if (limit) monitors?.onLimit?.(limit);
    // The deadline of another has ended the execution that they shared.
    if (engine?.expiry && !operation.expiry) monitors?.onLimit?.("deadline");
    operation.errorCount += result.errorCount;
    // The deadline holds for the parts that follow too.
    if (operation.rest) void operation.rest.then(() => work.end(operation, running));
    else work.end(operation, running);
    return withResponseParts(result, operation.engine?.response);
  }

  private refuse(error: unknown, caller: Caller): SerializedResult {
    const result = this.failure(error, caller);
    if (result.limit) this.parts.monitors?.onLimit?.(result.limit);
    return result;
  }

  private failure(error: unknown, { headers }: Caller): SerializedResult {
    const logger: Logger | undefined = loggerFor(this.parts.engine.logger, headers);
    return answerWithErrors([error], logger);
  }
}

/** Until one gives a result. */
function runSteps<Subject>(
  steps: Step<Subject>[],
  subject: Subject,
  first = 0,
): Eventually<SerializedResult | void> {
  for (let index = first; index < steps.length; index++) {
    const result = steps[index]!(subject);
    if (result instanceof Promise && index < steps.length - 1) {
      return result.then((settled) => settled ?? runSteps(steps, subject, index + 1));
    }
    if (result) return result;
  }
}
