import { format } from "node:util";
import type { Logger } from "../../base/tool-types.js";
import { hasFields } from "../../base/values.js";

/** The fields of a line that say what went wrong, and where. */
const TELLING = ["tool", "err", "place", "hint"];

/** Gives each warning and error as one line. */
export function lineLogger(take: (line: string) => void): Logger {
  function write(...parts: unknown[]): void {
    const [fields, ...words] = hasFields(parts[0]) ? parts : [{}, ...parts];
    const told = TELLING.flatMap((name) => (fields as Record<string, unknown>)[name] ?? []);
    take([format(...words), ...told.map(String)].join("  "));
  }
  return { warn: write, error: write };
}
