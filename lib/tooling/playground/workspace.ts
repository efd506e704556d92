import type { Logger, ToolMap } from "../../base/tool-types.js";
import type { BridgeDocument, Graph } from "../../graph/model.js";
import type { Session } from "./protocol.js";
import type { StrayErrors } from "./stray-errors.js";

/** What the command line gives to the playground. */
export interface Workspace {
  /** Called for each load of the page, which so shows the files as they are on disk. */
  open(example?: string): Promise<Session>;
  tools: ToolMap;
  context?: unknown;
  logger?: Logger;
  strayErrors?: StrayErrors;
  /** Names the flag, if a variable that is not set may explain the error. */
  hintForVariables?(error: unknown, document: BridgeDocument): string | undefined;
  /** Throws if the bridge has no such output. */
  checkFields(graph: Graph, fields: readonly string[]): void;
}
