// `bridgeflow mcp`: one client on stdin and stdout, whose calls are requests to a gateway with no port.
import { PassThrough, Writable } from "node:stream";
import { finished } from "node:stream/promises";
import { setImmediate as nextTurn } from "node:timers/promises";
import { STDIO_DEFAULT_MAX_BUFFER_SIZE } from "@modelcontextprotocol/server";
import { serveStdio, StdioServerTransport } from "@modelcontextprotocol/server/stdio";
import { fetchFrom, type Fetch } from "../../gateway/http/fetch.js";
import { mayBeRounded } from "../../gateway/queries/long-integers.js";
import type { Settings } from "../../settings/model.js";
import { nameInCommand as nameOf } from "../../settings/table.js";
import { findFiles } from "../files.js";
import { Host } from "../host.js";
import { LOG_REPORTER } from "../lifecycle-reporter.js";
import { gatewayOf, readFiles } from "../load-files.js";
import { configureLog, log, logUnhandledRejections } from "../log.js";
import { flushTelemetry } from "../monitoring/flush.js";
import { startMonitoring } from "../monitoring/index.js";
import { drainTimeout, finishWork, reportUnfinished } from "../shutdown.js";
import { nextStopSignal } from "../signals.js";
import { loadCatalog } from "./catalog.js";
import { responseWithError, serverOf, type RunOperation } from "./protocol.js";

const TOKEN_VARIABLE = "BRIDGEFLOW_MCP_TOKEN";

/** Resolves once stdin has ended or a signal has come, and the calls in flight have ended too. */
export async function serveOverStdio(paths: string[], settings: Settings): Promise<void> {
  if (settings.mcp === undefined) throw new Error("Name the folder of operations with --mcp");
  const headers = requestHeaders();
  const output = reserveStdout();
  const { unfiltered: accessLogger } = await configureLog(settings);
  const host = await Host.open({ settings, nameOf, logger: log });
  const monitors = { accessLogger, ...(await startMonitoring(host.parts, LOG_REPORTER)) };
  const read = await readFiles(await findFiles(paths, settings.schema), host);
  const catalog = await loadCatalog(settings.mcp, { ...host.parts, ...read });
  // Only the tools' operations reach it.
  const forTools = { ...settings, persisted: undefined, explorer: false };
  const router = await gatewayOf(read, { ...host.parts, settings: forTools, monitors });
  const run = postingTo(
    fetchFrom(router, () => "127.0.0.1"),
    headers,
  );

  logUnhandledRejections("mcp");
  // If the SDK saw stdin end, it would drop the answers that are still to come.
  const input = process.stdin.pipe(new PassThrough(), { end: false });
  const maxBufferSize = STDIO_DEFAULT_MAX_BUFFER_SIZE + settings.maxBody;
  const transport = new StdioServerTransport(input, output, { maxBufferSize });
  const onerror = (error: Error): void => log.warn?.(`[mcp] ${error.message}`);
  serveStdio(() => serverOf(catalog, run), { transport, onerror });

  const signalled = nextStopSignal();
  void signalled.then(() => host.parts.work.expireQueries("The server is shutting down"));
  const stdinEnded = finished(process.stdin, { writable: false }).catch(onerror);
  await Promise.race([stdinEnded, signalled, whenBroken(transport)]);
  // The last lines have yet to become requests.
  await nextTurn();
  const reason = await Promise.race([finishWork(host), drainTimeout(settings.drainTimeout)]);
  if (reason) reportUnfinished(host.parts.work, reason);
  await flushTelemetry();
  await finished(output.end());
}

function requestHeaders(): Record<string, string> {
  const headers = { "content-type": "application/json", accept: "application/json" };
  const token = process.env[TOKEN_VARIABLE]?.trim();
  if (!token) return headers;
  // The error of `Headers` would quote it.
  if (/[^!-~]/.test(token)) throw new Error(`${TOKEN_VARIABLE} must hold the token alone`);
  return { ...headers, authorization: `Bearer ${token}` };
}

/** From now on, whatever else is written to stdout goes to stderr, as by a tool's `console.log`. */
function reserveStdout(): Writable {
  const { stdout, stderr } = process;
  const write = stdout.write.bind(stdout);
  stdout.write = stderr.write.bind(stderr);
  // A client that no longer reads has left, and stdin tells of that.
  return new Writable({ write: (chunk: Buffer, _, done) => void write(chunk, () => done()) });
}

function postingTo(fetch: Fetch, headers: Record<string, string>): RunOperation {
  return async (params, signal) => {
    if (mayBeRounded(params.variables)) {
      return responseWithError("A number beyond 2^53 may have lost digits. Give it as a string.");
    }
    const body = JSON.stringify(params);
    return (await fetch("/graphql", { method: "POST", headers, body, signal })).text();
  };
}

/** The SDK closes it on a line that is too long. */
function whenBroken(transport: StdioServerTransport): Promise<void> {
  const { onclose } = transport;
  return new Promise((resolve) => {
    transport.onclose = (): void => {
      onclose?.();
      process.exitCode = 1;
      resolve();
    };
  });
}
