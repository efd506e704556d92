// Handles that nothing reads.
import type { Span } from "../base/source.js";
import { namesResponse } from "../parser/names.js";
import { walk } from "../parser/walk.js";
import { isBuiltIn, type Declaration } from "./bindings.js";
import { encloses, type Check } from "./check.js";

export function checkUnusedHandles(check: Check): void {
  // An unread write or an unforced check has been reported already, with the same fix.
  const unread = [...check.findings.values()]
    .filter(({ code }) => code === "unread-write" || code === "unforced-check")
    .map(({ span }) => span);
  // A tool block's handles may be read by a block that extends it.
  const toolsIntact = check.blocks.every((it) => it.kind !== "tool" || check.isIntact(it));
  for (const [block, { declarations }] of check.bindings) {
    const isSure =
      block.kind === "tool" ? toolsIntact && !check.mayLackBlocks : check.isIntact(block);
    if (!isSure) continue;
    for (const declaration of declarations) checkHandle(check, declaration, unread);
  }
}

function checkHandle(check: Check, declaration: Declaration, unread: Span[]): void {
  const { name, isRead, isWired } = declaration;
  if (isRead || (isWired && isBuiltIn(declaration, "output")) || isGuard(declaration)) return;
  if (unread.some((span) => encloses(declaration.node.span, span))) return;
  if (isWired && isResponse(check, declaration)) return;
  if (isWired) {
    const message = `Nothing reads "${name.text}", so it never runs`;
    const hint = `Wire its result somewhere, or add \`force ${name.text}\` to run it for its effect.`;
    check.report("unused-handle", name.span, message, hint);
  } else {
    check.report("unused-handle", name.span, `"${name.text}" is never used`, "Remove it.");
  }
}

function isResponse({ callables }: Check, { node }: Declaration): boolean {
  return node.kind === "with" && namesResponse(node.name.text, callables);
}

/** An alias that can drop an element, or that holds a `force`, runs without being read. */
function isGuard({ node }: Declaration): boolean {
  if (node.kind !== "alias") return false;
  return [...walk(node)].some(({ kind }) => ["continue", "break", "force"].includes(kind));
}
