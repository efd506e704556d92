// What the user is told of a plan. No list is cut short, since each line may need an answer.
import { join } from "node:path";
import { BASE_FOLDER } from "./base.js";
import type { SchemaChanges } from "./breaking.js";
import type { Place, Plan } from "./plan.js";

export const HOW_TO_ADOPT =
  "To adopt the files of an earlier import with their edits, run that `bridgeflow import openapi` " +
  "again with --adopt, and with the description as it was then.";
const NEW_ERRORS = "Errors in the new gateway";

/** Why nothing is written without `--force`, if anything stands in the way. */
export function describeRefusal(plan: Plan, { errors }: SchemaChanges): string | undefined {
  const { folder, conflicts, canAdopt } = plan;
  if (conflicts.length > 0) {
    return paragraphs(
      `The import conflicts with what is in ${folder}, so nothing was written.`,
      places("Conflicts", conflicts, folder),
      list("Errors that --force would leave", errors),
      canAdopt
        ? `${HOW_TO_ADOPT} Or give --force to replace the files, and keep copies of yours.`
        : "Undo those edits or move your files, import, and edit again. " +
            "Or give --force, which takes the import's text in these places only.",
    );
  }
  if (errors.length === 0) return undefined;
  return paragraphs(
    `After the import, the gateway in ${folder} would not load, so nothing was written.`,
    list(NEW_ERRORS, errors),
    "Change your files to fit, and import again. Or give --force, and mend them afterwards.",
  );
}

export function describeChanges(plan: Plan, schema: SchemaChanges, isCheck: boolean): string {
  const { folder, texts, added, conflicts, copies, kept } = plan;
  if (plan.isFirst && !isCheck && conflicts.length + schema.errors.length === 0) return "";
  if (plan.changes.size === 0) return `${folder} is up to date`;

  const files = [...texts].map(([file, text]) => {
    const verb = added.has(file) ? "add" : text === undefined ? "remove" : "update";
    return `${verb} ${join(folder, file)}`;
  });
  if (files.length === 0) files.push(`update ${join(folder, BASE_FOLDER)}`);
  const saved = copies.map((copy) => join(folder, copy));
  return paragraphs(
    list(isCheck ? "Changes that an import would make" : "Changes", files),
    places(isCheck ? "Edits that --force would drop" : "Dropped edits", conflicts, folder),
    list("Copies of your files", isCheck ? [] : saved),
    places("Kept", kept, folder),
    list("Changes that break clients", schema.breaking),
    list(NEW_ERRORS, schema.errors),
  );
}

function places(heading: string, all: Place[], folder: string): string {
  const entries = all.map(({ file, cause, difference }) => {
    const path = join(folder, file);
    if (!difference) return [`${path}: ${cause}`];
    const side = (label: string, lines: string[]): string[] =>
      lines.length === 0 ? [`  ${label} (no lines)`] : lines.map((line) => `  ${label} | ${line}`);
    const { line, yours, imported } = difference;
    return [`${path}:${line}: ${cause}`, ...side("yours ", yours), ...side("import", imported)];
  });
  return list(heading, entries.flat(), all.length);
}

export function paragraphs(...texts: string[]): string {
  return texts.filter(Boolean).join("\n\n");
}

export function list(heading: string, lines: string[], count = lines.length): string {
  return count === 0 ? "" : [`${heading} (${count}):`, ...lines.map(printable)].join("\n  ");
}

function printable(line: string): string {
  return line.replace(/[^\P{C}\t]/gu, "\uFFFD");
}
