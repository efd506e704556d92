import { format } from "node:util";
import type { Logger } from "../../base/tool-types.js";
import { hasFields } from "../../base/values.js";

/** The fields of a warning or an error that say what went wrong, and where. */
const TELLING = ["tool", "err", "place", "hint"];

/** Gives its words, and each telling field as a line below them. */
export function lineLogger(take: (line: string) => void): Logger {
  function write(...parts: unknown[]): void {
    const [fields, ...words] = hasFields(parts[0]) ? parts : [{}, ...parts];
    const told = TELLING.flatMap((name) => (fields as Record<string, unknown>)[name] ?? []);
    take(format(...words));
    for (const field of told) take(`  ${String(field)}`);
  }
  return { warn: write, error: write };
}
