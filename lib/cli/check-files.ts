// Checking files on disk. One that cannot be read is a problem like any other.
import { realpath } from "node:fs/promises";
import { resolve } from "node:path";
import type { GraphQLSchema } from "graphql";
import { loadTools } from "../node/load-tools.js";
import { findSchemaFiles, SCHEMA_EXTENSION } from "../server/files.js";
import { loadSchema } from "../server/schema.js";
import { findBridgeFiles } from "../node/bridge-files.js";
import { readTextFile } from "../node/read-text.js";
import type { Source } from "../base/source.js";
import { messageOf } from "../base/values.js";
import { checkSources } from "../tooling/check/index.js";
import type { Report, ReportedProblem } from "../tooling/check/report.js";

export interface CheckFilesOptions {
  schema?: string[];
  tools?: string;
  ignore?: string[];
}

export async function checkFiles(paths: string[], options: CheckFilesOptions): Promise<Report> {
  const problems: ReportedProblem[] = [];
  async function attempt<T>(
    filename: string | undefined,
    work: Promise<T>,
  ): Promise<T | undefined> {
    try {
      return await work;
    } catch (error) {
      problems.push({ severity: "error", code: "unreadable", message: messageOf(error), filename });
      return undefined;
    }
  }

  // A shell's `gateway/*` names the schema among the bridges.
  const schemaPaths = [
    ...(options.schema ?? []),
    ...paths.filter((it) => SCHEMA_EXTENSION.test(it)),
  ];
  const found: string[] = [];
  for (const path of paths.filter((it) => !SCHEMA_EXTENSION.test(it))) {
    found.push(...((await attempt(path, findBridgeFiles([path]))) ?? []));
  }
  const sources: Source[] = [];
  for (const file of await withoutRepeats(found)) {
    const source = await attempt(file, readTextFile(file));
    if (source) sources.push(source);
  }
  // What an unread file defines would be reported as missing in all the others.
  const unsure = problems.length > 0 ? ["unknown-tool", "unknown-constant", "missing-field"] : [];

  const onlySchema = schemaPaths.length === 1 ? schemaPaths[0] : undefined;
  const schema = await attempt(onlySchema, readSchema(schemaPaths));
  const tools = await attempt(options.tools, loadTools(options.tools));
  const ignore = [...(options.ignore ?? []), ...unsure];
  return { sources, problems: [...problems, ...checkSources(sources, { schema, tools, ignore })] };
}

async function withoutRepeats(files: string[]): Promise<string[]> {
  const byRealPath = new Map<string, string>();
  for (const file of files) {
    const key = await realpath(file).catch(() => resolve(file));
    if (!byRealPath.has(key)) byRealPath.set(key, file);
  }
  return [...byRealPath.values()];
}

async function readSchema(paths: string[]): Promise<GraphQLSchema | undefined> {
  if (paths.length === 0) return undefined;
  // A subgraph's schema uses `@key` and its like without declaring them.
  return loadSchema(await findSchemaFiles(paths), { allowUnknownDirectives: true });
}
