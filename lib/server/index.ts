import { setFlagsFromString } from "node:v8";
import type { Logger } from "../base/tool-types.js";
import { checkCredentials } from "../gateway/http/cors.js";
import type { Router } from "../gateway/http/router.js";
import type { Settings } from "../settings/model.js";
import { nameInCommand as nameOf } from "../settings/table.js";
import { describeFailure } from "../tooling/stderr.js";
import { findDocuments } from "./client-documents.js";
import { findFiles, type GatewayFiles } from "./files.js";
import { Host } from "./host.js";
import { Line } from "./http/line.js";
import { NodeExchange } from "./http/node-exchange.js";
import { writeSoon } from "./http/outbox.js";
import { HttpServer } from "./http/server.js";
import { LOG_REPORTER, type LifecycleReporter } from "./lifecycle-reporter.js";
import { loadFiles } from "./load-files.js";
import { announce, configureLog, log, logUnhandledRejections, withoutWarnings } from "./log.js";
import { flushTelemetry } from "./monitoring/flush.js";
import { startMonitoring } from "./monitoring/index.js";
import { finishWork, waitForDrain } from "./shutdown.js";
import { nextStopSignal } from "./signals.js";
import { Sockets } from "./sockets/index.js";
import { FileWatcher } from "./watch.js";
import { workerReporter } from "./workers/worker.js";

/** Serves until a signal arrives, and resolves once the work in flight has ended. */
export async function serve(paths: string[], settings: Settings): Promise<void> {
  // After one burst V8 would make a request's objects in old space, where the dead keep others alive.
  setFlagsFromString("--no-allocation-site-pretenuring");
  checkCredentials(settings, nameOf);
  const { unfiltered } = await configureLog(settings);
  try {
    const reporter = settings.workers === undefined ? LOG_REPORTER : workerReporter();
    if (reporter) return await serveAs(reporter, paths, settings, unfiltered);
    const { superviseWorkers } = await import("./workers/primary.js");
    await superviseWorkers(settings.workers!, settings);
  } catch (error) {
    if (settings.logFormat === "text") throw error;
    announce(await describeFailure(error), "error");
    process.exitCode = 1;
  }
}

async function serveAs(
  reporter: LifecycleReporter,
  paths: string[],
  settings: Settings,
  accessLogger: Logger,
): Promise<void> {
  const find = (): Promise<GatewayFiles> => findFiles(paths, settings.schema);
  const findWatched = async (): Promise<string[]> => {
    const { bridges, schemas } = await find();
    const operations = settings.mcp === undefined ? [] : await findDocuments([settings.mcp]);
    return [...bridges, ...schemas, ...operations];
  };
  // Made before the first load, so that an edit during it is noticed.
  const watcher = settings.watch
    ? await FileWatcher.create(findWatched, settings.tools)
    : undefined;
  const isWorker = reporter !== LOG_REPORTER;
  const atStart = <T>(work: () => Promise<T>): Promise<T> =>
    reporter.isRepeat ? withoutWarnings(work) : work();
  const host = await atStart(() => Host.open({ settings, nameOf, logger: log, isWorker }));
  const started = await atStart(() => startMonitoring(host.parts, reporter));
  const monitors = { accessLogger, ...started };
  const line = new Line(settings.maxWait);
  const { admit } = line;
  const writing = { schedule: writeSoon, stallMs: settings.stallTimeout * 1000 };
  // Only now, or tracing would take our listener for the user's instrumentation of undici.
  line.watchUpstreamCalls();
  async function load(): Promise<Router> {
    return loadFiles(await find(), host, { monitors, admit, isListening: true });
  }
  let router = await atStart(load);
  const server = new HttpServer((request, response) =>
    router.handle(new NodeExchange(request, response, writing)),
  );
  const sockets = new Sockets(router, { ...host.parts, monitors });
  server.onUpgrade(sockets.upgrade);
  server.onConnection(() => line.noteConnection());
  server.keepIdleConnections(settings.keepAlive);

  logUnhandledRejections("serve");
  const origin = await server.listen(settings.host, settings.port);
  const stopRequested = nextStopSignal();
  reporter.listening(origin);

  watcher?.start(async (version) => {
    try {
      router = await load();
      sockets.replace(router);
      host.parts.work.subscribers.interruptAll();
      reporter.reloaded({ version });
    } catch (error) {
      reporter.reloaded({ version, failure: await describeFailure(error) });
    }
  });

  const signal = await stopRequested;
  watcher?.stop();
  const socketsClosed = sockets.close();
  host.parts.work.subscribers.close();
  const drained = Promise.all([server.drain(), socketsClosed]).then(() => finishWork(host));
  const secondSignal = nextStopSignal();
  reporter.stopping(signal);
  await waitForDrain(drained, secondSignal, settings.drainTimeout, host.parts.work);
  await Promise.race([flushTelemetry(), secondSignal]);
}
