import type { Diagnostic } from "../../base/diagnostic.js";
import type { Source } from "../../base/source.js";
import { findWarnings, type CheckOptions } from "../../check/index.js";
import { loadSchema } from "../schema.js";

export async function findInFiles(
  sources: readonly Source[],
  schemaFiles: string[],
  options: Omit<CheckOptions, "schema">,
): Promise<Diagnostic[]> {
  // As `check` reads it: without what is added to a subgraph.
  const schema = await loadSchema(schemaFiles, { allowUnknownDirectives: true });
  return findWarnings([...sources], { ...options, schema });
}
