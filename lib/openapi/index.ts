// A description is read, made into a model of the API, written as a schema and bridges, and merged
// with what its folder holds.
import { stringifyJson } from "../base/json.js";
import type { ImportRecord } from "../settings/imports.js";
import { findSchemaChanges } from "./again/breaking.js";
import { findDuplicateBlocks } from "./again/duplicates.js";
import { Plan, type Written } from "./again/plan.js";
import { readRecords } from "./again/record.js";
import { describeChanges, describeRefusal, HOW_TO_ADOPT } from "./again/report.js";
import { currentSource, pathFrom, recordedRefFolder, recordedSource } from "./again/source.js";
import type { Api, Row } from "./model/api.js";
import { buildApi, type Choices } from "./model/build.js";
import { checkName, chosenOptions, nameAmong } from "./options.js";
import { bundleDescription } from "./read/bundle.js";
import { readDescription, type Description } from "./read/description.js";
import { saveFiles } from "./save.js";
import { summarize, summarizeOperations } from "./summary.js";
import { fileNameOf, writeFiles } from "./write/files.js";

export interface RepeatOptions {
  force?: boolean;
  check?: boolean;
  onProgress?: (step: string) => void;
}

export interface ImportOptions extends Omit<Choices, "name">, RepeatOptions {
  out: string;
  name?: string;
  adopt?: boolean;
  remoteRefs?: boolean;
}

export interface Outcome {
  summary: string;
  /** Whether the folder changed or, with `check`, would. */
  hasChanges: boolean;
}

export async function importOpenApi(
  fileOrUrl: string,
  options: ImportOptions,
): Promise<Outcome & { operations: Row[] }> {
  const { out, onProgress } = options;
  checkName(options.name);
  const chosen = chosenOptions(options);
  const records = await readRecords(out);

  onProgress?.("Reading the description");
  const description = await readDescription(fileOrUrl, options);
  const record: ImportRecord = { ...recordedSource(fileOrUrl, out), ...chosen };
  const name = nameAmong(records, options.name, record.source, description);
  const { api, written, referenced } = translate(description, name, record, onProgress);
  const refFolder = recordedRefFolder(description.url, referenced, out);

  const plan = await Plan.create(out, records);
  await plan.add(written, options.adopt);
  await plan.record(name, { ...record, ...(refFolder && { refFolder }) });
  const changes = await carryOut(plan, options);
  const details = { fileCount: written.files.size, changes, name, record };
  return {
    operations: api.rows,
    summary: options.check ? changes : summarize(api, out, details),
    hasChanges: plan.changes.size > 0,
  };
}

/** Repeats every import that the folder's settings record. */
export async function importAgain(folder: string, options: RepeatOptions = {}): Promise<Outcome> {
  const records = await readRecords(folder);
  if (records.size === 0) {
    throw new Error(`No import is recorded in a bridgeflow.yaml in ${folder}. ${HOW_TO_ADOPT}`);
  }
  const plan = await Plan.create(folder, records);
  const summaries: string[] = [];
  for (const [name, record] of records) {
    options.onProgress?.(`Reading the description of ${name}`);
    const checked = { ...record, ...chosenOptions(record) };
    const description = await readRecorded(name, record, folder);
    const { api, written } = translate(description, name, checked, options.onProgress);
    await plan.add(written);
    summaries.push(summarizeOperations(api, name));
  }
  const changes = await carryOut(plan, options);
  const hasChanges = plan.changes.size > 0;
  return { summary: [...(hasChanges ? summaries : []), changes].join("\n\n"), hasChanges };
}

/** `$ref`s may lead into the current folder, which here is that of the first import. */
async function readRecorded(
  name: string,
  record: ImportRecord,
  folder: string,
): Promise<Description> {
  const source = currentSource(name, record, folder);
  const { remoteRefs, refFolder } = record;
  return readDescription(source, { remoteRefs, folder: refFolder && pathFrom(folder, refFolder) });
}

function translate(
  description: Description,
  name: string,
  record: ImportRecord,
  onProgress: RepeatOptions["onProgress"],
): { api: Api; written: Written; referenced: Set<string> } {
  onProgress?.("Making types");
  const api = buildApi(description, { ...record, name });
  const { document, referenced } = bundleDescription(description);
  // The source may lie in the folder, under the usual name.
  const usual = `${fileNameOf(name)}.openapi.json`;
  const file = record.source === usual ? `${fileNameOf(name)}.saved.openapi.json` : usual;
  const files = writeFiles(api, file, (done) => {
    onProgress?.(`Writing operations: ${done} of ${api.operations.length}`);
  });
  const text = `${stringifyJson(document, 2)}\n`;
  return { api, written: { name, files, description: { file, text } }, referenced };
}

/** Returns what to tell the user. */
async function carryOut(plan: Plan, { force, check = false }: RepeatOptions): Promise<string> {
  const { breaking, errors } = await findSchemaChanges(plan);
  const schemaChanges = { breaking, errors: [...errors, ...(await findDuplicateBlocks(plan))] };
  const refusal = force ? undefined : describeRefusal(plan, schemaChanges);
  if (refusal) throw new Error(refusal);
  if (!check) await saveFiles(plan.folder, plan.changes);
  return describeChanges(plan, schemaChanges, check);
}
