import { setTimeout as sleep } from "node:timers/promises";
import { describePlace, type Source } from "../base/source.js";
import type { ToolMap } from "../base/tool-types.js";
import { messageOf } from "../base/values.js";
import { escapeUnprintable } from "../graph/dot/text.js";
import { log } from "./log.js";
import { loadSchema } from "./schema.js";

/** Long enough for the server to listen first. */
const DELAY_MS = 20;
const MAX_SHOWN = 50;

/** Logs what `check` finds, once the server is up. Never rejects. */
export async function logCheckWarnings(
  sources: readonly Source[],
  schemaFiles: string[],
  tools: ToolMap,
): Promise<void> {
  // Read now, since a worker that only repeats another's load has it unset until the load ends.
  const { warn } = log;
  if (!warn) return;
  try {
    await sleep(DELAY_MS, undefined, { ref: false });
    const { findWarnings } = await import("../tooling/check/index.js");
    // As `check` reads it: without what is added to a subgraph.
    const schema = await loadSchema(schemaFiles, { allowUnknownDirectives: true });
    const warnings = findWarnings([...sources], { schema, tools });

    for (const { code, message, hint, filename, location } of warnings.slice(0, MAX_SHOWN)) {
      const fields = { check: code, place: describePlace(filename, location) };
      warn(hint ? { ...fields, hint } : fields, `[check] ${escapeUnprintable(message)}`);
    }
    const rest = warnings.length - MAX_SHOWN;
    if (rest > 0) warn(`[check] ${rest} more. Run bridgeflow check to see them all`);
  } catch (error) {
    warn({ err: messageOf(error) }, "[check] could not check the files");
  }
}
