import type { Source } from "../../base/source.js";
import { checkGateway, type CheckOptions } from "../../check/index.js";
import type { ReportedProblem } from "../../check/report.js";
import { loadSchema } from "../schema.js";

export async function findInFiles(
  sources: readonly Source[],
  schemaFiles: string[],
  options: Omit<CheckOptions, "schema">,
): Promise<ReportedProblem[]> {
  // As `check` reads it: without what is added to a subgraph.
  const schema = await loadSchema(schemaFiles, { allowUnknownDirectives: true });
  return checkGateway([...sources], { ...options, schema }).problems;
}
