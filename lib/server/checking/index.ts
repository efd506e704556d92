// Holds each version of the files to `bridgeflow check`, before it is served.
import { stat } from "node:fs/promises";
import { renderDiagnostic } from "../../base/diagnostic.js";
import { countOf, escapeUnprintable } from "../../base/display.js";
import { describePlace, type Source } from "../../base/source.js";
import type { Logger, ToolMap } from "../../base/tool-types.js";
import type { ReportedProblem } from "../../check/report.js";
import type { BridgeDocument } from "../../graph/model.js";

const MAX_SHOWN = 50;
const SEE_ALL = "Run bridgeflow check to see them all";
/** Files up to this size in all are checked sooner than a process starts. Larger ones can take seconds. */
const MAX_BYTES_IN_PROCESS = 32_768;

export interface Checking {
  tools: ToolMap;
  logger: Logger;
  ignore?: string[];
}

/** Throws if `check` finds an error, and otherwise logs its warnings. */
export async function checkBeforeServing(
  document: BridgeDocument,
  schemaFiles: string[],
  { tools, logger, ignore = [] }: Checking,
): Promise<void> {
  const found = await findWhereQuickest(document, schemaFiles, tools);
  const problems = found.filter(({ code }) => !ignore.includes(code));
  const errors = problems.filter(({ severity }) => severity === "error");
  if (errors.length > 0) throw new Error(describeErrors(errors, document.sources));
  logWarnings(problems, logger);
}

function describeErrors(errors: ReportedProblem[], sources: readonly Source[]): string {
  const paragraphs = errors.slice(0, MAX_SHOWN).map((error) => {
    const { code, message, filename, location } = error;
    const source = sources.find((it) => it.filename === filename);
    const body = source && location ? renderDiagnostic({ ...error, location }, source) : message;
    return `error[${code}]: ${body}`;
  });
  const rest = errors.length - MAX_SHOWN;
  if (rest > 0) paragraphs.push(`${rest} more. ${SEE_ALL}`);
  return [`The files have ${countOf(errors.length, "error")}`, ...paragraphs].join("\n\n");
}

function logWarnings(warnings: ReportedProblem[], logger: Logger): void {
  for (const { code, message, hint, filename, location } of warnings.slice(0, MAX_SHOWN)) {
    const fields = { check: code, place: location && describePlace(filename, location) };
    logger.warn?.(hint ? { ...fields, hint } : fields, `[check] ${escapeUnprintable(message)}`);
  }
  const rest = warnings.length - MAX_SHOWN;
  if (rest > 0) logger.warn?.(`[check] ${rest} more. ${SEE_ALL}`);
}

async function findWhereQuickest(
  document: BridgeDocument,
  schemaFiles: string[],
  tools: ToolMap,
): Promise<ReportedProblem[]> {
  let bytes = document.sources.reduce((sum, { text }) => sum + text.length, 0);
  for (const file of schemaFiles) bytes += (await stat(file)).size;

  if (bytes > MAX_BYTES_IN_PROCESS) {
    const { findInChild } = await import("./in-child.js");
    return findInChild(document, schemaFiles, tools);
  }
  const { findInFiles } = await import("./find.js");
  return findInFiles(document.sources, schemaFiles, { tools });
}
