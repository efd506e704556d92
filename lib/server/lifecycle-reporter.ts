import type { Registry } from "prom-client";
import { announce } from "./log.js";

export type ReadMetrics = () => Promise<MetricsSnapshot>;

/** What came of a change to the files. */
export interface Reload {
  /** The same in every process that found the files in this state. */
  version: string;
  failure?: string;
}

/** Tells of a start, a reload or a stop: the log, or in a worker the primary process. */
export interface LifecycleReporter {
  /** Another process has already given the warnings of the start. */
  isRepeat: boolean;
  listening(origin: string): void;
  reloaded(reload: Reload): void;
  stopping(signal: string): void;
  /** Given the way to read this process's metrics, gives the way to read the whole server's. */
  shareMetrics(readOwn: ReadMetrics): ReadMetrics;
}

export const LOG_REPORTER: LifecycleReporter = {
  isRepeat: false,
  listening: (origin) => announce(`Serving GraphQL at ${origin}/graphql`),
  reloaded({ failure }) {
    if (failure === undefined) announce("Reloaded");
    else announce(`${failure}\nStill serving the last good version`, "error");
  },
  stopping: (signal) => announce(`Stopping on ${signal}: finishing the work in flight`),
  shareMetrics: (readOwn) => readOwn,
};

export type MetricsSnapshot = Awaited<ReturnType<Registry["getMetricsAsJSON"]>>;
