// The four servers of the race.
import { join } from "node:path";
import { buildSync } from "esbuild";
import { requireOnlyLoopback } from "./isolation.js";
import { beside, CLI, PEERS, TAILCALL } from "./paths.js";
import { scratch, SERVER_CORE, start } from "./processes.js";

export const NAMES = ["bridgeflow", "Mercurius", "Tailcall", "Bare node:http"] as const;
export type ServerName = (typeof NAMES)[number];

export interface Server<Name extends string = ServerName> {
  name: Name;
  url: string;
  pid: number;
}

export async function startServers(): Promise<Server[]> {
  return [
    await startServer("bridgeflow", 4000, (port) => [
      process.execPath,
      CLI,
      "serve",
      beside("bridgeflow"),
      "--port",
      port,
    ]),
    await startServer("Mercurius", 4002, (port) => nodeCommand("mercurius", port)),
    // Its port is in tailcall.graphql.
    await startServer("Tailcall", 4001, tailcallCommand),
    await startServer("Bare node:http", 4003, (port) => nodeCommand("bare", port)),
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

function tailcallCommand(): string[] {
  requireOnlyLoopback();
  return [TAILCALL, "start", beside("tailcall.graphql")];
}

/** Built first, as bridgeflow is: tsx adds code to every closure, which would slow a rival down. */
function nodeCommand(name: string, port: string): string[] {
  const outfile = join(scratch, `${name}.mjs`);
  const entryPoints = [beside(`rivals/${name}.ts`)];
  buildSync({ entryPoints, outfile, bundle: true, platform: "node", format: "esm" });
  return [process.execPath, outfile, port, PEERS, beside("bridgeflow/blog.graphql")];
}
