// What the user is told when an import is done.
import { forShell } from "../base/shell.js";
import type { ImportRecord } from "../settings/imports.js";
import { list, paragraphs } from "./again/report.js";
import { sourceVariable } from "./again/source.js";
import type { Api, Credential, Note } from "./model/api.js";
import { variablesOf } from "./write/credentials.js";

const MAX_LINES = 10;

interface Details {
  name: string;
  record: ImportRecord;
  fileCount: number;
  /** What became of the files that were there. */
  changes: string;
}

export function summarize(api: Api, folder: string, details: Details): string {
  const { name, record, fileCount, changes } = details;
  const notes = (kind: Note["kind"]): string[] =>
    api.notes.filter((note) => note.kind === kind).map((it) => `${it.subject}: ${it.reason}`);
  const needsUrl = api.operations.some(({ baseUrl }) => (baseUrl ?? api.baseUrl) === undefined);
  const { passed, optional } = variablesFor(api, needsUrl);
  const flags = passed.map((variable) => `--env ${variable}`);
  const command = ["bridgeflow serve", forShell(folder), ...flags].join(" ");

  const imported = `${api.operations.length} of ${api.rows.length} operations`;
  return paragraphs(
    `Imported ${imported} into ${fileCount} files in ${folder}`,
    skippedSection(api),
    section("Left out", notes("omitted")),
    section("Sent otherwise than described", notes("inexact")),
    section("Became JSON", notes("json")),
    changes,
    record.needsCredential
      ? "The URL's password and query are not recorded. " +
          `To import again, set ${sourceVariable(name)} to the whole URL.`
      : "",
    needsUrl ? `The description names no server, so set ${api.urlVariable}.` : "",
    optional.length > 0 ? `Also read, if you pass them with --env: ${optional.join(", ")}` : "",
    `Serve them with:\n  ${command}`,
  );
}

/** For an import that is repeated, whose notes the user has seen. */
export function summarizeOperations(api: Api, name: string): string {
  const count = `${name}: ${api.operations.length} of ${api.rows.length} operations`;
  return paragraphs(count, skippedSection(api));
}

function skippedSection({ rows }: Api): string {
  const lines = rows.flatMap(({ method, path, skipped }) =>
    skipped === null ? [] : `${method} ${path}: ${skipped}`,
  );
  return section("Skipped", lines);
}

function section(heading: string, lines: string[]): string {
  const shown = lines.slice(0, MAX_LINES);
  if (lines.length > MAX_LINES) shown.push(`and ${lines.length - MAX_LINES} more`);
  return list(heading, shown, lines.length);
}

/** `serve` warns of an `--env` that is not set, so its command names only those needed or set. */
function variablesFor(api: Api, needsUrl: boolean): { passed: string[]; optional: string[] } {
  const accesses = api.operations.map(({ access }) => access.credentials);
  const all = new Set([api.urlVariable, ...accesses.flat().flatMap(variablesOf)]);
  const needed = new Set(accesses.flatMap(neededVariables));
  if (needsUrl) needed.add(api.urlVariable);
  const isPassed = (variable: string): boolean => needed.has(variable) || variable in process.env;
  return { passed: [...all].filter(isPassed), optional: [...all].filter((it) => !isPassed(it)) };
}

/** Several ways to log in are mostly alternatives, but a key is often asked for beside them. */
function neededVariables(credentials: Credential[]): string[] {
  const needed = credentials.filter(({ kind }) => kind === "key" || credentials.length === 1);
  return needed.flatMap((credential) =>
    credential.kind === "client" && credential.tokenUrl !== undefined
      ? [credential.idVariable, credential.secretVariable]
      : variablesOf(credential),
  );
}
