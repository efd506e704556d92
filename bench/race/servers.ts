// The servers of the race.
import { join } from "node:path";
import { buildSync } from "esbuild";
import { requireOnlyLoopback } from "./isolation.js";
import { beside, CLI, GLIBC, PEERS, TAILCALL } from "./paths.js";
import { scratch, SERVER_CORE, start } from "./processes.js";

/** bridgeflow as people deploy it. */
export const OBSERVED = "bridgeflow, observed";
const OBSERVING = ["--metrics", "--access-log", "--log-format", "json"];

export const NAMES = ["bridgeflow", "Mercurius", "Tailcall", "Bare node:http", OBSERVED] as const;
export type ServerName = (typeof NAMES)[number];

export interface Server<Name extends string = ServerName> {
  name: Name;
  url: string;
  pid: number;
}

export async function startServers(): Promise<Server[]> {
  return [
    await startServer("bridgeflow", 4000, serveCommand),
    await startServer("Mercurius", 4002, (port) => nodeCommand("mercurius", port)),
    // Its port is in tailcall.graphql.
    await startServer("Tailcall", 4001, tailcallCommand),
    await startServer("Bare node:http", 4003, (port) => nodeCommand("bare", port)),
    await startServer(OBSERVED, 4004, observedCommand),
  ];
}

async function startServer(
  name: ServerName,
  port: number,
  commandFor: (port: string) => string[],
): Promise<Server> {
  const pid = await start(SERVER_CORE, port, commandFor(String(port)));
  return { name, url: `http://127.0.0.1:${port}/graphql`, pid };
}

function serveCommand(port: string): string[] {
  return [process.execPath, CLI, "serve", beside("bridgeflow"), "--port", port];
}

/** Its log is written and thrown away, so that no disk is measured. */
function observedCommand(port: string): string[] {
  return ["sh", "-c", 'exec "$@" 2>/dev/null', "sh", ...serveCommand(port), ...OBSERVING];
}

function tailcallCommand(): string[] {
  requireOnlyLoopback();
  const libraries = `${GLIBC}:/lib/x86_64-linux-gnu`;
  const loader = [`${GLIBC}/ld-linux-x86-64.so.2`, "--library-path", libraries];
  return [...loader, TAILCALL, "start", beside("tailcall.graphql")];
}

/** Built first, as bridgeflow is: tsx adds code to every closure, which would slow a rival down. */
function nodeCommand(name: string, port: string): string[] {
  const outfile = join(scratch, `${name}.mjs`);
  const entryPoints = [beside(`rivals/${name}.ts`)];
  buildSync({ entryPoints, outfile, bundle: true, platform: "node", format: "esm" });
  return [process.execPath, outfile, port, PEERS, beside("bridgeflow/blog.graphql")];
}
