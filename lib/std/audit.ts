import type { LogLevel } from "../tool-types.js";
import { syncTool, type ToolInput } from "./sync-tool.js";

const LEVELS: readonly LogLevel[] = ["debug", "info", "warn", "error"];

/** Logs its input at `level`, and returns it. */
export const audit = syncTool((input, context): ToolInput => {
  const { level: requested, ...fields } = input;
  const level = LEVELS.find((name) => name === (requested ?? "info"));
  if (!level) {
    throw new Error(
      `std.audit expects level to be one of ${LEVELS.join(", ")}, but got "${String(requested)}"`,
    );
  }
  context.logger[level](fields, "[bridge:audit]");
  return input;
});
