// `bridgeflow/core`: the engine, with neither GraphQL nor Node built-ins.
export type { Diagnostic } from "./base/diagnostic.js";
export {
  BridgeAbortError,
  BridgePanicError,
  BridgeRuntimeError,
  BridgeSyntaxError,
  BridgeTimeoutError,
  formatBridgeError,
} from "./base/errors.js";
export type { BridgeDocument } from "./graph/model.js";
export {
  buildTraversalManifest,
  decodeExecutionTrace,
  type TraversalEntry,
} from "./graph/traversal.js";
export { mergeBridgeDocuments, parseBridge, parseBridgeDiagnostics } from "./parser/index.js";
export { bridge, serializeBridge } from "./parser/text.js";
export { executeBridge } from "./scheduler/index.js";
export type { ExecuteBridgeOptions, ExecuteBridgeResult } from "./scheduler/index.js";
export type { ResponseParts } from "./base/response-parts.js";
export type { SourceLocation } from "./base/source.js";
export { createHttpCall, HttpError } from "./upstream/index.js";
export { toDot, type DotOptions } from "./to-dot.js";
export { std } from "./std/index.js";
export type {
  BatchToolFn,
  CacheStore,
  Logger,
  ScalarToolFn,
  ToolContext,
  ToolMap,
  ToolMetadata,
} from "./base/tool-types.js";
export type { ToolTrace, TraceLevel } from "./base/trace-types.js";
