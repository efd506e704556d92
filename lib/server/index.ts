import { messageOf } from "../base/values.js";
import { whenIdle } from "../scheduler/index.js";
import { describeFailure } from "../tooling/stderr.js";
import { findFiles, type GatewayFiles } from "./files.js";
import { loadGateway } from "./gateway.js";
import { loadHost } from "./host.js";
import { HttpServer, type Listener } from "./http/server.js";
import { watchUpstreamCalls, whenLineHasPassed } from "./http/turnstile.js";
import { announce, configureLog, log, withoutWarnings } from "./log.js";
import { flushTelemetry } from "./monitoring/flush.js";
import { startMonitoring } from "./monitoring/index.js";
import { logCutMutations, whenMutationsEnd } from "./operations/mutations.js";
import type { ServeOptions } from "./options.js";
import { LOG_REPORTER, type LifecycleReporter } from "./lifecycle-reporter.js";
import type { SharedCache } from "./shared-cache.js";
import { nextStopSignal } from "./signals.js";
import { FileWatcher } from "./watch.js";
import { workerReporter } from "./workers/worker.js";

/** Serves until a signal arrives, and resolves once the work in flight has ended. */
export async function serve(paths: string[], options: ServeOptions): Promise<void> {
  await configureLog(options);
  try {
    if (options.workers === undefined) return await serveAs(LOG_REPORTER, paths, options);
    const reporter = workerReporter();
    if (reporter) return await serveAs(reporter, paths, options);
    const { superviseWorkers } = await import("./workers/primary.js");
    await superviseWorkers(options.workers, options);
  } catch (error) {
    if (options.logFormat === "text") throw error;
    announce(await describeFailure(error), "error");
    process.exitCode = 1;
  }
}

async function serveAs(
  reporter: LifecycleReporter,
  paths: string[],
  options: ServeOptions,
): Promise<void> {
  const find = (): Promise<GatewayFiles> => findFiles(paths, options.schema);
  // Made before the first load, so that an edit during it is noticed.
  const watcher = options.watch ? await FileWatcher.create(find, options.tools) : undefined;
  const cache = options.redis === undefined ? undefined : await openSharedCache(options.redis);
  const atStart = <T>(work: () => Promise<T>): Promise<T> =>
    reporter.isRepeat ? withoutWarnings(work) : work();
  const host = await atStart(() => loadHost(options, cache));
  const monitored = await atStart(() => startMonitoring(options, reporter));
  // Only now, or tracing would take our listener for the user's instrumentation of undici.
  watchUpstreamCalls();
  const load = async (): Promise<Listener> =>
    monitored(await loadGateway(await find(), host, options));
  const server = new HttpServer(await atStart(load));
  server.keepIdleConnections(options.keepAlive);

  // One promise that a tool forgot must not end everyone's requests.
  process.on("unhandledRejection", (error) => {
    log.error?.({ err: messageOf(error) }, "[serve] unhandled rejection");
  });
  const origin = await server.listen(options.host, options.port);
  const stopRequested = nextStopSignal();
  reporter.listening(origin);

  watcher?.start(async (version) => {
    try {
      server.listener = await load();
      reporter.reloaded({ version });
    } catch (error) {
      reporter.reloaded({ version, failure: await describeFailure(error) });
    }
  });

  const signal = await stopRequested;
  watcher?.stop();
  const drained = server
    .drain()
    .then(whenLineHasPassed)
    .then(whenMutationsEnd)
    .then(whenIdle)
    .then(() => cache?.close());
  const secondSignal = nextStopSignal();
  reporter.stopping(signal);
  await waitForDrain(drained, secondSignal, options.drainTimeout);
  await Promise.race([flushTelemetry(), secondSignal]);
}

/** Only a server that uses Redis loads its client. */
async function openSharedCache(url: string): Promise<SharedCache> {
  const { SharedCache } = await import("./shared-cache.js");
  return SharedCache.open(url);
}

async function waitForDrain(
  drained: Promise<void>,
  secondSignal: Promise<string>,
  seconds: number,
): Promise<void> {
  const timeout = new Promise((expire) => setTimeout(expire, seconds * 1000));
  const reason = await Promise.race([
    drained.then(() => undefined),
    timeout.then(() => `after ${seconds} s (--drain-timeout)`),
    secondSignal.then((second) => `on a second signal (${second})`),
  ]);
  if (reason === undefined) return;
  log.error?.(`Stopped ${reason}, with work still in flight`);
  logCutMutations();
  process.exitCode = 1;
}
