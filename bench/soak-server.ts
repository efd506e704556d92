// The built `bridgeflow serve` as a process of its own, with a way to weigh its heap.
import { fork, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { bridgesFor, schema, tools } from "./soak-service.js";
import { troubleFlags, troubleSchema, troubleTools } from "./soak-trouble.js";

const COMMAND = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));
const EXPECTED_LOG = /^error: \[bridge\] field failed|^error: \[bridge\] tool failed|^Stopping on/;

/** The pause lets finalizers run, so that the second collection gets what they held. */
const heapProbe = `
process.on("message", () => {
  gc();
  setTimeout(() => {
    gc();
    process.send(process.memoryUsage());
  }, 100);
});
process.on("disconnect", () => process.exit(1));
`;

export class SoakServer {
  readonly origin: Promise<string>;
  private readonly child: ChildProcess;
  private readonly exited: Promise<unknown[]>;

  /** Any log line but a failed call is a fault: unhandled rejections and Node's warnings too. */
  constructor(upstream: string, troubleBridges: string, onFault: (fault: string) => void) {
    const cwd = mkdtempSync(join(tmpdir(), "bridgeflow-soak-"));
    process.on("exit", () => rmSync(cwd, { recursive: true, force: true }));
    writeFileSync(join(cwd, "soak.bridge"), bridgesFor(upstream) + troubleBridges);
    writeFileSync(join(cwd, "soak.graphql"), schema + troubleSchema);
    writeFileSync(join(cwd, "tools.mjs"), tools + troubleTools);
    writeFileSync(join(cwd, "probe.mjs"), heapProbe);

    const args = ["serve", ".", "--tools", "./tools.mjs", "--port", "0", ...troubleFlags];
    this.child = fork(COMMAND, args, {
      cwd,
      env: { ...process.env, NODE_ENV: "production" },
      execArgv: ["--expose-gc", "--import", "./probe.mjs"],
      stdio: ["ignore", "inherit", "pipe", "ipc"],
    });
    this.exited = once(this.child, "close");
    this.origin = new Promise((resolve, reject) => {
      createInterface(this.child.stderr!).on("line", (line) => {
        const origin = /^Serving GraphQL at (\S+)\/graphql$/.exec(line)?.[1];
        if (origin) resolve(origin);
        else if (!EXPECTED_LOG.test(line)) onFault(`The server logged: ${line}`);
      });
      this.child.on("close", () => reject(new Error("The server did not start")));
    });
  }

  async memoryAfterCollection(): Promise<NodeJS.MemoryUsage> {
    this.child.send("weigh");
    const [usage] = await once(this.child, "message");
    return usage as NodeJS.MemoryUsage;
  }

  /** Resolves to the exit status. */
  async stop(): Promise<unknown> {
    this.child.kill("SIGTERM");
    const [status] = await this.exited;
    return status;
  }
}
