import type { LogLevel } from "../base/tool-types.js";
import type { AccessSetting } from "./access.js";
import type { ImportRecord } from "./imports.js";

/** All that a flag, a variable or `bridgeflow.yaml` can set. table.ts says what each one does. */
export interface Settings {
  schema?: string[];
  tools?: string;
  env?: string[];
  envFile?: string[];
  watch?: boolean;

  host: string;
  port: number;
  workers?: number;
  keepAlive: number;
  drainTimeout: number;
  maxWait: number;
  maxSubscriptions: number;
  stallTimeout: number;

  cors?: string[];
  corsCredentials?: boolean;
  explorer?: boolean;
  introspection: boolean;
  persisted?: string;
  mcp?: string;
  mcpMutations?: boolean;

  jwtIssuer?: string[];
  jwtAudience?: string[];
  jwtJwks?: string;
  jwtSecret?: string;
  jwtCookie?: string;
  access?: Record<string, AccessSetting>;
  rateLimit?: string;
  upstreamRateLimit?: string;
  trustProxy?: number;

  maxBody: number;
  maxDepth: number;
  maxFields: number;
  maxBatch?: number;
  maxCalls: number;
  maxElements: number;
  maxValues: number;
  maxAnswer: number;
  maxErrors: number;
  timeout?: number;
  deadline?: number;

  upstreamConcurrency: number;
  breaker: boolean;
  proxy?: string;
  upstreamCa?: string;
  upstreamCert?: string;
  upstreamKey?: string;
  redis?: string;

  logFormat: "text" | "json";
  logLevel: LogLevel;
  accessLog?: boolean;
  metrics?: boolean;
  trace?: boolean;

  ignore?: string[];
  strict?: boolean;

  imports?: Record<string, ImportRecord>;
}

export type SettingName = keyof Settings;

/** What a setting, or each item of a list, may be. */
export type ValueType =
  | { kind: "switch" }
  | { kind: "number"; min: number; max?: number }
  | { kind: "choice"; choices: readonly string[] }
  /** In the file, a path is relative to that file. */
  | { kind: "path"; orUrl?: boolean }
  /** Rules by pattern. */
  | { kind: "access" }
  /** Options by name. */
  | { kind: "imports" }
  /** `check` throws what is wrong, and never quotes the text, which may hold a password. */
  | { kind: "text"; check?: (text: string) => void };

export interface Setting {
  /** The heading in `--help` and in the manual. */
  group: string;
  description: string;
  type: ValueType;
  /** What stands for the value in `--help`. A switch has none. */
  placeholder?: string;
  isList?: boolean;
  default?: string | number | boolean;
  /** What it takes beyond a gateway that is made of values. */
  needs?: "node" | "command";
  /** It has no flag, and this is the one place for it besides a program's options. */
  onlyIn?: "variable" | "file";
}

export function flagOf(name: SettingName): string {
  return `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

export function variableOf(name: SettingName): string {
  return `BRIDGEFLOW_${name.replace(/[A-Z]/g, "_$&").toUpperCase()}`;
}
