import type { BridgeDocument } from "../graph/model.js";
import { readBridgeFiles } from "../node/bridge-files.js";

/** Parses files and folders as one document. */
export async function loadDocument(paths: readonly string[]): Promise<BridgeDocument> {
  const sources = await readBridgeFiles(paths);
  const { parseSources } = await import("../parser/index.js");
  return parseSources(sources);
}
