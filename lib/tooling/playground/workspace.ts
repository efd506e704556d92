import type { Graph } from "../../graph/model.js";
import type { Logger, ToolMap } from "../../base/tool-types.js";
import type { Session } from "./protocol.js";

/** What the command line gives to the playground. */
export interface Workspace {
  /** Called for each load of the page, which so shows the files as they are on disk. */
  open(): Promise<Session>;
  tools: ToolMap;
  context?: unknown;
  logger?: Logger;
  /** Throws if the bridge has no such output. */
  checkFields(graph: Graph, fields: readonly string[]): void;
}
