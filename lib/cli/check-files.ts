// Checking files on disk. One that cannot be read is a problem like any other.
import type { GraphQLSchema } from "graphql";
import type { Source } from "../base/source.js";
import { messageOf } from "../base/values.js";
import { checkWithContracts } from "../check/index.js";
import type { Report, ReportedProblem } from "../check/report.js";
import type { RuleName } from "../check/rules.js";
import { findBridgeFiles, withoutRepeats } from "../node/bridge-files.js";
import { SCHEMA_FILE } from "../node/folders.js";
import { loadTools } from "../node/load-tools.js";
import { readTextFile } from "../node/read-text.js";
import { descriptionsOnDisk } from "../openapi/contract.js";
import { readClientDocuments } from "../server/client-documents.js";
import { findFiles, findSchemaFiles } from "../server/files.js";
import { loadSchema } from "../server/schema.js";
import type { Settings } from "../settings/model.js";

const NEED_ALL_FILES: RuleName[] = [
  "unknown-tool",
  "unknown-constant",
  "missing-field",
  "unbridged-field",
];

export interface CheckFilesOptions extends Pick<Settings, "access" | "jwtIssuer" | "persisted"> {
  /** Descriptions to use in place of those of these tools. */
  contract?: Map<string, string>;
  operations?: string[];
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
  const schemaPaths = [...(options.schema ?? []), ...paths.filter((it) => SCHEMA_FILE.test(it))];
  const found: string[] = [];
  const readablePaths: string[] = [];
  for (const path of paths.filter((it) => !SCHEMA_FILE.test(it))) {
    const files = await attempt(path, findBridgeFiles([path]));
    if (files) readablePaths.push(path);
    found.push(...(files ?? []));
  }
  const sources: Source[] = [];
  for (const file of await withoutRepeats(found)) {
    const source = await attempt(file, readTextFile(file));
    if (source) sources.push(source);
  }
  // What an unread file defines would be reported as missing in all the others.
  const unsure = problems.length > 0 ? NEED_ALL_FILES : [];

  const schemas = schemaPaths.length > 0 ? schemaPaths : await schemasBeside(readablePaths);
  const onlySchema = schemas.length === 1 ? schemas[0] : undefined;
  const schema = await attempt(onlySchema, readSchema(schemas));
  const tools = await attempt(options.tools, loadTools(options.tools));
  const ignore = [...(options.ignore ?? []), ...unsure];
  const operations = await attempt(undefined, readClientDocuments(options));
  const contracts = { ...descriptionsOnDisk(), replacements: options.contract };
  const given = { ...options, schema, tools, ignore, operations, contracts };
  const report = await checkWithContracts(sources, given);
  return { ...report, problems: [...problems, ...report.problems] };
}

/** Those that `serve` would take. It cannot do without one, and we can. */
async function schemasBeside(paths: string[]): Promise<string[]> {
  const files = await findFiles(paths).catch(() => undefined);
  return files?.schemas ?? [];
}

async function readSchema(paths: string[]): Promise<GraphQLSchema | undefined> {
  if (paths.length === 0) return undefined;
  // A subgraph's schema uses `@key` and its like without declaring them.
  return loadSchema(await findSchemaFiles(paths), { allowUnknownDirectives: true });
}
