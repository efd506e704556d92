import { isLogLevel, LOG_LEVELS } from "../base/tool-types.js";
import type { Fields } from "../base/values.js";
import { rearranging, syncTool } from "./sync-tool.js";

/** Logs its input at `level`, and returns it. */
export const audit = rearranging(
  "wholeInput",
  syncTool((input, context): Fields => {
    const { level: requested, ...fields } = input;
    const level = requested ?? "info";
    if (!isLogLevel(level)) {
      throw new Error(
        `std.audit expects level to be one of ${LOG_LEVELS.join(", ")}, but got "${String(requested)}"`,
      );
    }
    context.logger[level](fields, "[bridge:audit]");
    return input;
  }),
);
