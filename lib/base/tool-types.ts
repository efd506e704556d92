/* eslint-disable @typescript-eslint/no-explicit-any -- users' own values pass through these types */

/** Where log lines go, as `(fields, message)`. `console` and pino both fit. */
export interface Logger {
  debug?: (...args: any[]) => void;
  info?: (...args: any[]) => void;
  warn?: (...args: any[]) => void;
  error?: (...args: any[]) => void;
}

/** The second argument of every tool. */
export interface ToolContext {
  /** The request's logger. It has all four methods, and they never throw. */
  readonly logger: Required<Logger>;
  /** Fires on this call's timeout, on a panic, and when the caller aborts. */
  readonly signal: AbortSignal;
  /** This call's time limit in milliseconds, or 0 if it has none. */
  readonly timeoutMs?: number;
}

export const LOG_LEVELS: readonly LogLevel[] = ["debug", "info", "warn", "error"];

export type LogLevel = keyof Logger;

export function isLogLevel(value: unknown): value is LogLevel {
  return LOG_LEVELS.includes(value as LogLevel);
}

/** What a tool says about itself, in its `bridge` property. */
export interface ToolMetadata {
  /** The tool never returns a promise. */
  sync?: boolean;
  /** The tool takes a list of inputs and returns a list of results, in the same order. */
  batch?: boolean | { maxBatchSize?: number; flush?: "microtask" };
  /** Whether a call changes something. In a mutation, a tool that is not `sync` is taken to. */
  write?: boolean;
  /** Orders several wires to one target, cheapest first. By default 1 if `sync`, else 2. */
  cost?: number;
  /** How many calls may be in flight at once in one request. */
  concurrency?: number;
  /** Replaces the request's `toolTimeoutMs` for this tool. */
  timeoutMs?: number;
  /** Inputs whose template placeholders are percent-encoded. */
  urlInputs?: readonly string[];
  /** Inputs of a tool block that a bridge's whole-object wire or spread may not supply. */
  protectedInputs?: readonly string[];
  /** `false` drops the tool's spans and trace entries. */
  trace?: boolean;
  log?: boolean | { execution?: boolean | LogLevel; errors?: boolean | LogLevel };
}

export interface ScalarToolFn<Input = Record<string, any>, Output = any> {
  (input: Input, context: ToolContext): Output | Promise<Output>;
  bridge?: ToolMetadata;
}

/** An `Error` in the result fails that item alone. */
export interface BatchToolFn<Input = Record<string, any>, Output = any> {
  (inputs: Input[], context: ToolContext): (Output | Error)[] | Promise<(Output | Error)[]>;
  bridge?: ToolMetadata;
}

export type ToolFn = ScalarToolFn<any>;

/** Tools by name. A nested object is a namespace. */
export interface ToolMap {
  readonly [name: string]: ToolFn | ToolMap | undefined;
}

/** Where `httpCall` keeps responses. Values are JSON, and each method may be sync or async. */
export interface CacheStore {
  get(key: string): any;
  set(key: string, value: any, ttlSeconds: number): unknown;
  delete?(key: string): unknown;
}

/** What a bridge returns when the caller does not name a type for it. */
export type BridgeData = any;
