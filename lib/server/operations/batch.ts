import { hasFields } from "../../base/values.js";
import { answerWithErrors, type SerializedResult } from "./answer.js";
import { refusal } from "./refusal.js";
import type { Caller, OperationRunner } from "./runner.js";

/** Answers a list of operations, or throws a refusal of the whole list. */
export type BatchRunner = (batch: unknown[], caller: Caller) => Promise<SerializedResult>;

export function refuseBatches(): never {
  throw refusal("Batching is not supported.");
}

/** The operations run side by side, and share nothing but the headers. */
export function runBatches(runner: OperationRunner, maxBatch: number): BatchRunner {
  return (batch, caller) => {
    if (batch.length === 0) throw refusal("The batch has no operations");
    if (batch.length > maxBatch) {
      const message = `The batch has ${batch.length} operations, and the limit is ${maxBatch} (--max-batch)`;
      throw refusal(message, { status: 413 }, "BATCH_TOO_LARGE");
    }
    const answers = batch.map((params) =>
      hasFields(params) ? runner.answer(params, caller) : refuseEntry(caller),
    );
    return Promise.all(answers)
      .then(join)
      .catch((error) => answerWithErrors([error], caller.headers));
  };
}

function refuseEntry({ reports }: Caller): SerializedResult {
  reports?.push({ errors: 1 });
  return answerWithErrors([refusal("Each operation of a batch must be an object")]);
}

/** Clients take any status but 200 for a failure of every operation. */
function join(answers: SerializedResult[]): SerializedResult {
  return {
    json: `[${answers.map(({ json }) => json).join(",")}]`,
    status: 200,
    lenientStatus: 200,
    headers: Object.fromEntries(answers.flatMap(({ headers }) => Object.entries(headers ?? {}))),
    errorCount: answers.reduce((sum, { errorCount }) => sum + errorCount, 0),
  };
}
