import { announce } from "./log.js";
import type { MetricsSnapshot } from "./monitoring/metrics.js";

export type ReadMetrics = () => Promise<MetricsSnapshot>;

/** What differs between a process that serves alone and one of several workers. */
export interface Role {
  /** Another process has already given the warnings of the start. */
  isRepeat: boolean;
  listening(origin: string): void;
  stopping(signal: string): void;
  /** Given the way to read this process's metrics, gives the way to read the whole server's. */
  shareMetrics(readOwn: ReadMetrics): ReadMetrics;
}

export const ALONE: Role = {
  isRepeat: false,
  listening: (origin) => announce(`Serving GraphQL at ${origin}/graphql`),
  stopping: (signal) => announce(`Stopping on ${signal}: finishing the work in flight`),
  shareMetrics: (readOwn) => readOwn,
};
