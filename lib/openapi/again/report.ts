// What the user is told of a plan. No list is cut short, since each line may need an answer.
import { join } from "node:path";
import { BASE_FOLDER } from "./base.js";
import type { SchemaChanges } from "./breaking.js";
import type { Place, Plan } from "./plan.js";

export const HOW_TO_ADOPT =
  "To adopt the files of an earlier import with their edits, run that `bridgeflow import openapi` " +
  "again with --adopt, and with the description as it was then.";

export function describeConflicts(plan: Plan): string {
  const advice = plan.canAdopt
    ? `${HOW_TO_ADOPT} Or give --force to replace the files, and keep copies of yours.`
    : "Undo those edits or move your files, import, and edit again. " +
      "Or give --force, which takes the import's text in these places only.";
  return [
    `The import conflicts with what is in ${plan.folder}, so nothing was written.`,
    places("Conflicts", plan.conflicts, plan.folder),
    advice,
  ].join("\n\n");
}

export function describeChanges(plan: Plan, schema: SchemaChanges, isCheck: boolean): string {
  const { folder, texts, added, conflicts, copies, kept } = plan;
  if (plan.isFirst && !isCheck && conflicts.length === 0) return "";
  if (plan.changes.size === 0) return `${folder} is up to date`;

  const files = [...texts].map(([file, text]) => {
    const verb = added.has(file) ? "add" : text === undefined ? "remove" : "update";
    return `${verb} ${join(folder, file)}`;
  });
  if (files.length === 0) files.push(`update ${join(folder, BASE_FOLDER)}`);
  const saved = [...copies.values()].map((copy) => join(folder, copy));
  return [
    list(isCheck ? "Changes that an import would make" : "Changes", files),
    places(isCheck ? "Edits that --force would drop" : "Dropped edits", conflicts, folder),
    list("Copies of your files", isCheck ? [] : saved),
    places("Kept", kept, folder),
    list("Changes that break clients", schema.breaking),
    schema.problem && printable(`With your edits, the new schema does not load: ${schema.problem}`),
  ]
    .filter(Boolean)
    .join("\n\n");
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

function list(heading: string, lines: string[], count = lines.length): string {
  return count === 0 ? "" : [`${heading} (${count}):`, ...lines.map(printable)].join("\n  ");
}

function printable(line: string): string {
  return line.replace(/[^\P{C}\t]/gu, "\uFFFD");
}
