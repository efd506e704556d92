import { renderExcerpt, type Source, type SourceLocation } from "./source.js";

/** One problem in a .bridge file. */
export interface Diagnostic {
  severity: "error" | "warning";
  /** The kind of problem, such as `syntax` or `cycle`. */
  code: string;
  message: string;
  /** How to fix it, where we can tell. */
  hint?: string;
  filename?: string;
  location: SourceLocation;
  /** Of a problem with an upstream's description: the fields that it breaks, and who selects them. */
  affects?: { fields: string[]; operations: string[] };
}

export function renderDiagnostic(diagnostic: Diagnostic, source: Source): string {
  const lines = [diagnostic.message, renderExcerpt(source, diagnostic.location)];
  const gutter = " ".repeat(String(diagnostic.location.startLine).length);
  if (diagnostic.hint) lines.push(`${gutter} = ${diagnostic.hint}`);
  if (diagnostic.affects) {
    const { fields, operations } = diagnostic.affects;
    const noun = operations.length === 1 ? "operation" : "operations";
    const clients = operations.length > 0 ? `, and so the ${noun} ${operations.join(", ")}` : "";
    lines.push(`${gutter} = It affects ${fields.join(", ")}${clients}.`);
  }
  return lines.join("\n");
}
