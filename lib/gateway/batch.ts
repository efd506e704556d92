// A POST that lists several operations.
import type { SerializedResult } from "./answers/answer.js";
import { refusal } from "./answers/refusal.js";
import { mergeHeaders } from "./http/exchange.js";
import type { Step, Submission } from "./operation.js";
import type { GatewayParts } from "./parts.js";

export function limitBatch(parts: GatewayParts): Step<Submission> {
  return ({ params }) => (Array.isArray(params) ? checkBatch(params, parts) : undefined);
}

/** Throws a refusal of the whole list. */
function checkBatch({ length }: unknown[], { settings, nameOf }: GatewayParts): void {
  const { maxBatch } = settings;
  if (maxBatch === undefined) throw refusal("Batching is not supported.");
  if (length === 0) throw refusal("The batch has no operations");
  if (length <= maxBatch) return;
  const message = `The batch has ${length} operations, and the limit is ${maxBatch} (${nameOf("maxBatch")})`;
  throw refusal(message, { status: 413, limit: "maxBatch" }, "BATCH_TOO_LARGE");
}

/** Clients take any status but 200 for a failure of every operation. */
export function joinResults(results: SerializedResult[]): SerializedResult {
  return {
    json: `[${results.map(({ json }) => json).join(",")}]`,
    status: 200,
    lenientStatus: 200,
    headers: mergeHeaders(...results.map(({ headers }) => headers)),
    errorCount: results.reduce((sum, { errorCount }) => sum + errorCount, 0),
  };
}
