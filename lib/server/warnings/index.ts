import { stat } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import type { Diagnostic } from "../../base/diagnostic.js";
import { describePlace } from "../../base/source.js";
import type { ToolMap } from "../../base/tool-types.js";
import { messageOf } from "../../base/values.js";
import { escapeUnprintable } from "../../base/display.js";
import type { BridgeDocument } from "../../graph/model.js";
import { log } from "../log.js";

/** Long enough for the server to listen first. */
const DELAY_MS = 20;
const MAX_SHOWN = 50;
/** Files up to this size in all are checked sooner than a process starts. Larger ones can take seconds. */
const MAX_BYTES_IN_PROCESS = 32_768;

/** The check of the version that is being served. */
let latest: AbortController | undefined;

/** Logs what `check` finds, once the server is up. Never rejects. */
export async function logCheckWarnings(
  document: BridgeDocument,
  schemaFiles: string[],
  tools: ToolMap,
): Promise<void> {
  // Read now, since a worker that only repeats another's load has it unset until the load ends.
  const { warn } = log;
  if (!warn) return;
  latest?.abort();
  latest = new AbortController();
  const { signal } = latest;
  try {
    await sleep(DELAY_MS, undefined, { ref: false });
    const warnings = await findWhereQuickest(document, schemaFiles, tools, signal);

    for (const { code, message, hint, filename, location } of warnings.slice(0, MAX_SHOWN)) {
      const fields = { check: code, place: describePlace(filename, location) };
      warn(hint ? { ...fields, hint } : fields, `[check] ${escapeUnprintable(message)}`);
    }
    const rest = warnings.length - MAX_SHOWN;
    if (rest > 0) warn(`[check] ${rest} more. Run bridgeflow check to see them all`);
  } catch (error) {
    if (!signal.aborted) warn({ err: messageOf(error) }, "[check] could not check the files");
  }
}

async function findWhereQuickest(
  document: BridgeDocument,
  schemaFiles: string[],
  tools: ToolMap,
  signal: AbortSignal,
): Promise<Diagnostic[]> {
  let bytes = document.sources.reduce((sum, { text }) => sum + text.length, 0);
  for (const file of schemaFiles) bytes += (await stat(file)).size;

  if (bytes > MAX_BYTES_IN_PROCESS) {
    const { findInChild } = await import("./in-child.js");
    return findInChild(document, schemaFiles, tools, signal);
  }
  const { findInFiles } = await import("./find.js");
  return findInFiles(document.sources, schemaFiles, { tools });
}
