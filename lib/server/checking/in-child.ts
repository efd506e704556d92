// Checks in a process of its own, which holds up no request and takes its memory with it.
import { fork } from "node:child_process";
import { extname } from "node:path";
import type { ToolMap } from "../../base/tool-types.js";
import type { ReportedProblem } from "../../check/report.js";
import type { BridgeDocument } from "../../graph/model.js";
import { ToolName } from "../../scheduler/index.js";
import type { Job, Reply } from "./child.js";

const CHILD = new URL(`child${extname(import.meta.url)}`, import.meta.url);

export function findInChild(
  document: BridgeDocument,
  schemaFiles: string[],
  tools: ToolMap,
): Promise<ReportedProblem[]> {
  const job: Job = { sources: document.sources, schemaFiles, tools: metadataOf(document, tools) };
  const child = fork(CHILD, {
    // A debugger's port is taken, and the child must not wait for one.
    execArgv: process.execArgv.filter((flag) => !flag.startsWith("--inspect")),
    stdio: ["ignore", "ignore", "ignore", "ipc"],
  });
  const kill = (): void => void child.kill("SIGKILL");
  process.once("exit", kill);

  return new Promise<ReportedProblem[]>((resolve, reject) => {
    child.on("error", reject);
    child.on("close", (status, cause) => {
      reject(
        new Error(`The process that checks the files ended with ${cause ?? `status ${status}`}`),
      );
    });
    child.on("message", (reply: Reply | null) => {
      if (reply?.bridgeflow === "problems") resolve(reply.problems);
      if (reply?.bridgeflow === "failure") reject(new Error(reply.message));
    });
    child.send(job);
  }).finally(() => {
    process.off("exit", kill);
    kill();
  });
}

/** Loading the tools module again would repeat its side effects, and the checks call no tool. */
function metadataOf({ operations }: BridgeDocument, tools: ToolMap): Job["tools"] {
  const nodes = Object.values(operations).flatMap((graph) => graph.nodes);
  const names = new Set(nodes.flatMap((node) => (node.kind === "call" ? [node.fn] : [])));
  return [...names].flatMap((name) => {
    const toolName = new ToolName(name);
    const tool = toolName.findIn(tools);
    const isStandard = tool === toolName.findIn(undefined);
    return isStandard ? [] : [{ name, bridge: tool?.bridge }];
  });
}
