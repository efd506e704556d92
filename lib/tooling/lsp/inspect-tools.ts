import { fork } from "node:child_process";
import type { ToolMap } from "../../base/tool-types.js";
import { messageOf } from "../../base/values.js";
import { listTools, type ListedTool } from "./tool-list.js";

type Inspection = { tools: ListedTool[] } | { failure: string };

const TIME_LIMIT_MS = 20_000;
const STDERR = 2;

/**
 * Stand-ins with the names and metadata of a module's tools. The module runs in a process of its
 * own, so nothing that it prints, reads or throws can reach the protocol's streams.
 * `args` make this program call `reportTools`.
 */
export function inspectTools(path: string, args: string[]): Promise<ToolMap> {
  const child = fork(process.argv[1]!, args, {
    stdio: ["ignore", STDERR, STDERR, "ipc"],
    timeout: TIME_LIMIT_MS,
  });
  return new Promise((resolve, reject) => {
    child.on("message", (message) => {
      // The module may send messages of its own.
      const { inspection } = Object(message) as { inspection?: Inspection };
      if (!inspection) return;
      if ("tools" in inspection) resolve(toStandIns(inspection.tools));
      else reject(new Error(inspection.failure));
    });
    child.on("error", reject);
    child.on("close", () => {
      reject(new Error(`Cannot load the tools in ${path}: the module did not finish loading`));
    });
  });
}

/** The other end of `inspectTools`. */
export async function reportTools(loading: Promise<ToolMap | undefined>): Promise<void> {
  process.once("disconnect", () => process.exit());
  const inspection: Inspection = await loading
    .then((tools) => ({ tools: listTools(tools ?? {}) }))
    .catch((error: unknown) => ({ failure: messageOf(error) }));
  await new Promise((sent) => process.send?.({ inspection }, sent));
}

function toStandIns(tools: ListedTool[]): ToolMap {
  type Namespace = Record<string, unknown>;
  const root = Object.create(null) as Namespace;
  for (const { path, metadata } of tools) {
    let namespace = root;
    for (const key of path.slice(0, -1)) {
      namespace = (namespace[key] ??= Object.create(null)) as Namespace;
    }
    namespace[path.at(-1)!] = Object.assign(() => undefined, { bridge: metadata });
  }
  return root as ToolMap;
}
