// How long a query may take in all. A mutation has no deadline: it is never cut in half.
import type { StandardMetadata } from "../base/call-handle.js";
import { LONGEST_TIMER_MS } from "../base/limits.js";
import { withPublicView } from "../base/public-view.js";
import type { BridgeDocument } from "../graph/model.js";
import { constantAt } from "../graph/passes/known-values.js";
import { inCurrentFormat } from "../parser/index.js";
import { ToolName, traitsOf } from "../scheduler/index.js";
import { engineOptions } from "./engine.js";
import type { GatewayParts } from "./parts.js";

/** In milliseconds. By default a slow call leaves time for one more. */
export function deadlineOf(parts: GatewayParts): number | undefined {
  const { settings, document } = parts;
  const usual = engineOptions(parts).toolTimeoutMs!;
  const limits = typeof document === "function" ? [] : timeLimitsIn(document, parts, usual);
  const longest = limits.reduce((most, limit) => Math.max(most, limit || Infinity), 0);
  const deadline = settings.deadline ?? 2 * (longest || usual);
  return deadline > 0 && deadline <= LONGEST_TIMER_MS ? deadline : undefined;
}

function timeLimitsIn(document: BridgeDocument, { engine }: GatewayParts, usual: number): number[] {
  const { operations, constants } = inCurrentFormat(document);
  return Object.values(operations).flatMap((graph) =>
    graph.nodes.flatMap((node) => {
      if (node.kind !== "call") return [];
      const tool = new ToolName(node.fn).findIn(engine.tools);
      if (traitsOf(tool).sync) return [];
      const metadata: StandardMetadata | undefined = tool?.bridge;
      const timeoutMs = constantAt({ graph, constants }, node.input, ["http", "timeoutMs"]);
      return metadata?.timeoutOf?.({ http: { timeoutMs } }) ?? metadata?.timeoutMs ?? usual;
    }),
  );
}

export function operationTimeout(message: string): Error {
  return withPublicView(new Error(message), { message, extensions: { code: "OPERATION_TIMEOUT" } });
}
