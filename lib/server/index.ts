import { whenIdle } from "../scheduler/calls/in-flight.js";
import { messageOf } from "../base/values.js";
import { describeFailure, printToStderr } from "../tooling/stderr.js";
import { findFiles, type GatewayFiles } from "./files.js";
import { loadGateway } from "./gateway.js";
import { loadHost } from "./host.js";
import { HttpServer } from "./http/server.js";
import type { ServeOptions } from "./options.js";
import type { SharedCache } from "./shared-cache.js";
import { FileWatcher } from "./watch.js";
import { log } from "./log.js";

/** Serves until a signal arrives, and resolves once the work in flight has ended. */
export async function serve(paths: string[], options: ServeOptions): Promise<void> {
  const find = (): Promise<GatewayFiles> => findFiles(paths, options.schema);
  // Made before the first load, so that an edit during it is noticed.
  const watcher = options.watch ? await FileWatcher.create(find, options.tools) : undefined;
  const cache = options.redis === undefined ? undefined : await openSharedCache(options.redis);
  const host = await loadHost(options, cache);
  const server = new HttpServer(await loadGateway(await find(), host, options));
  server.keepIdleConnections(options.keepAlive);

  // One promise that a tool forgot must not end everyone's requests.
  process.on("unhandledRejection", (error) => {
    log.error?.({ err: messageOf(error) }, "[serve] unhandled rejection");
  });
  const origin = await server.listen(options.host, options.port);
  const stopRequested = nextStopSignal();
  printToStderr(`Serving GraphQL at ${origin}/graphql`);

  watcher?.start(async () => {
    try {
      server.listener = await loadGateway(await find(), host, options);
      printToStderr("Reloaded");
    } catch (error) {
      printToStderr(`${await describeFailure(error)}\nStill serving the last good version`);
    }
  });

  const signal = await stopRequested;
  watcher?.stop();
  const drained = server
    .drain()
    .then(whenIdle)
    .then(() => cache?.close());
  await shutDown(drained, signal, options.drainTimeout);
}

/** Only a server that uses Redis loads its client. */
async function openSharedCache(url: string): Promise<SharedCache> {
  const { SharedCache } = await import("./shared-cache.js");
  return SharedCache.open(url);
}

async function shutDown(drained: Promise<void>, signal: string, seconds: number): Promise<void> {
  const timeout = new Promise((expire) => setTimeout(expire, seconds * 1000));
  const ending = Promise.race([
    drained.then(() => undefined),
    timeout.then(() => `after ${seconds} s (--drain-timeout)`),
    nextStopSignal().then((second) => `on a second signal (${second})`),
  ]);
  printToStderr(`Stopping on ${signal}: finishing the work in flight`);
  const reason = await ending;
  if (reason === undefined) return;
  log.error?.(`Stopped ${reason}, with work still in flight`);
  process.exitCode = 1;
}

/** A terminal's Ctrl-C reaches us twice if a wrapper such as npm also forwards it. */
const ECHO_MS = 500;
let firstSignalAt: number | undefined;

function nextStopSignal(): Promise<string> {
  return new Promise((resolve) => {
    const isSecond = firstSignalAt !== undefined;
    for (const signal of ["SIGTERM", "SIGINT"]) {
      process.on(signal, () => {
        firstSignalAt ??= performance.now();
        if (!isSecond || performance.now() - firstSignalAt > ECHO_MS) resolve(signal);
      });
    }
  });
}
