import { TextEdit } from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { BridgeSyntaxError } from "../../base/errors.js";
import { formatSource } from "../format/index.js";

export function formatDocument(document: TextDocument): TextEdit[] {
  const text = document.getText();
  const formatted = tryFormat(text);
  if (formatted === undefined || formatted === text) return [];
  const whole = { start: document.positionAt(0), end: document.positionAt(text.length) };
  return [TextEdit.replace(whole, formatted)];
}

function tryFormat(text: string): string | undefined {
  try {
    return formatSource({ text });
  } catch (error) {
    // The diagnostics show it already, and a failure would interrupt every save.
    if (error instanceof BridgeSyntaxError) return undefined;
    throw error;
  }
}
