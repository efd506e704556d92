// What the user is told when an import is done.
import type { Api, Note } from "./model/api.js";
import { variablesOf } from "./write/credentials.js";

const MAX_LINES = 10;

export function summarize(api: Api, folder: string, fileCount: number): string {
  const skipped = api.rows.flatMap(({ method, path, skipped }) =>
    skipped === null ? [] : `${method} ${path}: ${skipped}`,
  );
  const notes = (kind: Note["kind"]): string[] =>
    api.notes.filter((note) => note.kind === kind).map((it) => `${it.subject}: ${it.reason}`);
  const needsUrl = api.operations.some(({ baseUrl }) => (baseUrl ?? api.baseUrl) === undefined);

  const imported = `${api.operations.length} of ${api.rows.length} operations`;
  return [
    `Imported ${imported} into ${fileCount} files in ${folder}`,
    section("Skipped", skipped),
    section("Left out", notes("omitted")),
    section("Became JSON", notes("json")),
    needsUrl ? `The description names no server, so set ${api.urlVariable}.` : "",
    `Serve them with:\n  ${serveCommand(api, folder)}`,
  ]
    .filter(Boolean)
    .join("\n\n");
}

function section(heading: string, lines: string[]): string {
  if (lines.length === 0) return "";
  const shown = lines.slice(0, MAX_LINES).map((line) => line.replace(/\p{C}/gu, "\uFFFD"));
  if (lines.length > MAX_LINES) shown.push(`and ${lines.length - MAX_LINES} more`);
  return [`${heading} (${lines.length}):`, ...shown].join("\n  ");
}

function serveCommand({ operations, urlVariable }: Api, folder: string): string {
  const secrets = operations.flatMap(({ access }) => access.credentials.flatMap(variablesOf));
  const flags = [...new Set([urlVariable, ...secrets])].map((variable) => `--env ${variable}`);
  return ["bridgeflow serve", forShell(folder), ...flags].join(" ");
}

function forShell(folder: string): string {
  const path = folder.startsWith("-") ? `./${folder}` : folder;
  return /^[\w./:-]+$/.test(path) ? path : `'${path.replaceAll("'", `'\\''`)}'`;
}
