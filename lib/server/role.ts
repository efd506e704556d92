import { announce } from "./log.js";
import type { MetricsSnapshot } from "./monitoring/metrics.js";

export type ReadMetrics = () => Promise<MetricsSnapshot>;

/** What came of a change to the files. */
export interface Reload {
  /** The same in every process that found the files in this state. */
  version: string;
  failure?: string;
}

/** What differs between a process that serves alone and one of several workers. */
export interface Role {
  /** Another process has already given the warnings of the start. */
  isRepeat: boolean;
  listening(origin: string): void;
  reloaded(reload: Reload): void;
  stopping(signal: string): void;
  /** Given the way to read this process's metrics, gives the way to read the whole server's. */
  shareMetrics(readOwn: ReadMetrics): ReadMetrics;
}

export const ALONE: Role = {
  isRepeat: false,
  listening: (origin) => announce(`Serving GraphQL at ${origin}/graphql`),
  reloaded({ failure }) {
    if (failure === undefined) announce("Reloaded");
    else announce(`${failure}\nStill serving the last good version`, "error");
  },
  stopping: (signal) => announce(`Stopping on ${signal}: finishing the work in flight`),
  shareMetrics: (readOwn) => readOwn,
};
