// `# bridgeflow-ignore name, name: why` switches checks off for one line.
import { locate, type Span } from "../base/source.js";
import { didYouMean } from "../base/suggest.js";
import type { Check } from "./check.js";
import { isRuleName, RULE_NAMES } from "./rules.js";

const DIRECTIVE = /^#\s*bridgeflow-ignore(?![\w-])([^:]*)/;

/** Reports the comments that name no check, and gives a test for what the others switch off. */
export function readIgnoreComments(check: Check): (code: string, span: Span) => boolean {
  const { sources } = check.document;
  const ignored = new Set<string>();
  for (const [index, { comments }] of check.files.entries()) {
    const source = sources[index]!;
    const lines = source.text.split(/\r\n?|\n/);
    for (const { span } of comments) {
      const list = DIRECTIVE.exec(check.textAt(span))?.[1];
      if (list === undefined) continue;
      // Behind code it means that line. On a line of its own, it means the next one with code.
      let line = locate(source, span).startLine;
      while (line < lines.length && /^\s*(#|$)/.test(lines[line - 1]!)) line++;

      for (const name of list.trim().split(/[\s,]+/)) {
        if (isRuleName(name)) ignored.add(`${name} ${index} ${line}`);
        else reportUnknown(check, name, span);
      }
    }
  }
  return (code, span) =>
    ignored.has(`${code} ${span.source} ${locate(sources[span.source]!, span).startLine}`);
}

function reportUnknown(check: Check, name: string, span: Span): void {
  const message = name
    ? `There is no check "${name}" to switch off`
    : "This comment names no check";
  const hint = didYouMean(name, RULE_NAMES) ?? "Write # bridgeflow-ignore n-plus-one: your reason";
  check.report("unknown-check", span, message, hint);
}
