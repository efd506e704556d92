import type { LogLevel } from "../base/tool-types.js";
import type { UpstreamOptions } from "../node/dispatcher.js";

/** The flags of `bridgeflow serve`. */
export interface ServeOptions extends UpstreamOptions {
  schema?: string[];
  tools?: string;
  env?: string[];
  envFile?: string[];
  redis?: string;
  watch?: boolean;

  host: string;
  port: number;
  workers?: number;
  keepAlive: number;
  drainTimeout: number;

  /** Origins, or `*`. */
  cors?: string[];
  corsCredentials?: boolean;
  /** Undefined leaves it to `NODE_ENV`. */
  explorer?: boolean;
  introspection: boolean;
  persisted?: string;

  maxBody: number;
  maxDepth: number;
  maxFields: number;
  maxBatch?: number;
  maxCalls?: number;
  /** For each call, in milliseconds. */
  timeout?: number;

  logFormat: "text" | "json";
  logLevel: LogLevel;
  accessLog?: boolean;
  metrics?: boolean;
  trace?: boolean;
}
