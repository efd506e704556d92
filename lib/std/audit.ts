import type { LogLevel } from "../tool-types.js";
import type { Fields } from "../values.js";
import { syncTool } from "./sync-tool.js";

const LEVELS: readonly LogLevel[] = ["debug", "info", "warn", "error"];

/** Logs its input at `level`, and returns it. */
export const audit = syncTool((input, context): Fields => {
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
