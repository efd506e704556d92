// Tools and constants that do not exist.
import { didYouMean } from "../base/suggest.js";
import { isPlainObject } from "../base/values.js";
import { spellToolName } from "../parser/names.js";
import type { Block, ToolName } from "../parser/syntax.js";
import { std } from "../std/index.js";
import { isBuiltIn } from "./bindings.js";
import type { Check } from "./check.js";

const DEEPEST_NAMESPACE = 4;

export function checkNames(check: Check): void {
  if (check.mayLackBlocks) return;
  for (const [block, { declarations, reads, standardTools }] of check.bindings) {
    if (block.kind === "tool") checkTool(check, block.base, block);
    if (block.kind === "bridge" && block.passthrough) checkTool(check, block.passthrough, block);
    for (const { node } of declarations) {
      if (node.kind === "with" && !node.builtIn) checkTool(check, node.name, block);
    }
    for (const name of standardTools.values()) checkTool(check, name, block);

    const { constants } = check.document;
    for (const [{ span }, { declaration, steps }] of reads) {
      if (!isBuiltIn(declaration, "const") || steps.length === 0) continue;
      const name = String(steps[0]!.key);
      if (Object.hasOwn(constants, name)) continue;
      const hint =
        didYouMean(name, Object.keys(constants)) ??
        `Add \`const ${name} = …\`, or check this file together with the one that has it.`;
      check.report("unknown-constant", span, `Unknown constant "${name}"`, hint);
    }
  }
}

function checkTool(check: Check, name: ToolName, user: Block): void {
  const written = spellToolName(name);
  if (check.callables.has(name.text) || check.findTool(written)) return;
  const hint = howToFix(check, name, user);
  if (hint) check.report("unknown-tool", name.span, `Unknown tool "${written}"`, hint);
}

/** Undefined if the name may well be that of a host function. */
function howToFix(check: Check, { text, version }: ToolName, user: Block): string | undefined {
  const { tools } = check;
  // Another version of a tool can only come from the host.
  if (!tools && version !== undefined && check.findTool(text)) return undefined;
  if (check.findTool(text)) return `Remove "@${version}", or provide that version of the tool.`;

  const standard = functionNames({ std: tools?.std ?? std });
  const shortName = text.slice(text.lastIndexOf(".") + 1);
  const misplaced = standard.find((name) => name.endsWith(`.${shortName}`));
  const moved = misplaced && `Did you mean "${misplaced}"?`;
  if (text.startsWith("std.")) {
    return moved ?? didYouMean(text, standard) ?? `The standard tools are ${standard.join(", ")}.`;
  }

  const blocks = [...check.callables.keys()].filter((name) => name !== user.name.text);
  if (!tools) {
    const suggestion = didYouMean(text, blocks);
    // `tool users from fetchUsers` names a host function, however alike the two are.
    if (!suggestion || isBaseOfSimilarBlock(check, text)) return undefined;
    return `${suggestion} If it is a function of your own, pass --tools.`;
  }
  return (
    didYouMean(text, [...blocks, ...functionNames(tools), ...standard]) ??
    moved ??
    "Export it from the tools module, or add a tool block or a define of that name."
  );
}

function isBaseOfSimilarBlock(check: Check, name: string): boolean {
  return [...check.callables.values()].some(
    (block) =>
      block.kind === "tool" && block.base.text === name && didYouMean(name, [block.name.text]),
  );
}

function functionNames(namespace: object, depth = 0): string[] {
  return Object.entries(namespace).flatMap(([name, member]) => {
    if (typeof member === "function") return [name];
    if (!isPlainObject(member) || depth === DEEPEST_NAMESPACE) return [];
    return functionNames(member, depth + 1).map((inner) => `${name}.${inner}`);
  });
}
