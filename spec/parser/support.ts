import { parseBridgeDiagnostics } from "../../lib/parser/index.js";

/** A bridge with these statements from line 5 on, and a sound one after them. */
export function inBridge(...statements) {
  const body = ["with input as i", "with api", "with output as o", ...statements, "o.z <- i.z"];
  return `bridge Query.q {\n${body.map((line) => `  ${line}\n`).join("")}}\n`;
}

/** The diagnostics, each with its line and the text that it points at. */
export function problemsIn(text) {
  const lines = text.split("\n");
  return parseBridgeDiagnostics(text).diagnostics.map(({ message, location }) => {
    const { startLine, startColumn, endLine, endColumn } = location;
    const before = lines.slice(startLine - 1, endLine - 1);
    const upToEnd = [...before, lines[endLine - 1].slice(0, endColumn)].join("\n");
    return { message, line: startLine, culprit: upToEnd.slice(startColumn - 1) };
  });
}
