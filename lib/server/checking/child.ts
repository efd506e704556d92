// The process that checks large files. It answers one job, and its parent then ends it.
import type { Source } from "../../base/source.js";
import type { ToolMap, ToolMetadata } from "../../base/tool-types.js";
import { messageOf } from "../../base/values.js";
import type { ReportedProblem } from "../../check/report.js";
import { findInFiles } from "./find.js";

export interface Job {
  sources: readonly Source[];
  schemaFiles: string[];
  /** Those that the bridges call, apart from the standard ones. */
  tools: { name: string; bridge: ToolMetadata | undefined }[];
}

export type Reply =
  | { bridgeflow: "problems"; problems: ReportedProblem[] }
  | { bridgeflow: "failure"; message: string };

async function replyTo({ sources, schemaFiles, tools }: Job): Promise<Reply> {
  const standIns = tools.map(({ name, bridge }) => [name, Object.assign(() => {}, { bridge })]);
  try {
    const problems = await findInFiles(sources, schemaFiles, {
      tools: Object.fromEntries(standIns) as ToolMap,
      // The server has found every tool that is called, and the others have no stand-in.
      ignore: ["unknown-tool"],
    });
    return { bridgeflow: "problems", problems };
  } catch (error) {
    return { bridgeflow: "failure", message: messageOf(error) };
  }
}

process.on("message", (job: Job) => void replyTo(job).then((it) => process.send!(it)));
process.on("disconnect", () => process.exit());
