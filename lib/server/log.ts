import type { Logger } from "../base/tool-types.js";
import { stderrLogger } from "../tooling/stderr.js";

/** Where everything in the server logs. The flags settle its methods at the start. */
export const log: Logger = { ...stderrLogger };
