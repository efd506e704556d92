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
}

export function renderDiagnostic(diagnostic: Diagnostic, source: Source): string {
  const lines = [diagnostic.message, renderExcerpt(source, diagnostic.location)];
  if (diagnostic.hint) {
    const gutter = " ".repeat(String(diagnostic.location.startLine).length);
    lines.push(`${gutter} = ${diagnostic.hint}`);
  }
  return lines.join("\n");
}
