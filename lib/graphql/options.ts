import type { BridgeData } from "../base/tool-types.js";
import type { BridgeDocument } from "../graph/model.js";
import type { EngineOptions } from "../scheduler/index.js";

/** One document, or a function that picks the document of each request. */
export type DocumentSource<Context = BridgeData> =
  BridgeDocument | ((context: Context) => BridgeDocument);

export interface BridgeTransformOptions<Context = BridgeData> extends EngineOptions {
  /** What bridges see as `with context`. By default, the server's whole context. */
  contextMapper?: (context: Context) => unknown;
  /** The signal that aborts a query. By default, `context.request?.signal`. */
  signalMapper?: (context: Context) => AbortSignal | undefined;
}
