// The names of tools, handles and keys that a piece of syntax spells.
import { RESPONSE_TOOL } from "../base/response-parts.js";
import { spanning } from "../base/source.js";
import type { Key } from "../graph/model.js";
import type { Block, Name, Path, Step, ToolName, With } from "./syntax.js";

export function spellToolName({ text, version }: ToolName): string {
  return version === undefined ? text : `${text}@${version}`;
}

/** The path that the steps of a target lead along. */
export function keysOf(steps: Step[]): string[] {
  return steps.map((step) => String(step.key));
}

/** The names by which the handle of a `with` can be written. */
export function handleNames(statement: Pick<With, "name" | "as" | "builtIn">): string[] {
  if (statement.as) return [statement.as.text];
  const { text } = statement.name;
  const short = statement.builtIn ?? text.slice(text.lastIndexOf(".") + 1);
  return short === text ? [text] : [short, text];
}

/** The dotted names that a path may start with, longest first, and how many steps each uses up. */
export function possibleHandles(path: Path): { name: string; steps: number }[] {
  let name = path.head?.text ?? "";
  const names = [{ name, steps: 0 }];
  for (const step of path.steps) {
    if (step.safe || step.bracketed) break;
    name += `.${step.key}`;
    names.push({ name, steps: names.length });
  }
  return names.reverse();
}

/** Whether the name after a `with` stands for `std.response`, also through tool blocks. */
export function namesResponse(name: string, callables: ReadonlyMap<string, Block>): boolean {
  // A set, since tool blocks that extend each other make a ring.
  const chain = new Set([name]);
  for (const link of chain) {
    const block = callables.get(link);
    if (!block) return link === RESPONSE_TOOL;
    if (block.kind === "tool") chain.add(block.base.text);
  }
  return false;
}

const STD_NAMESPACES: ReadonlySet<Key> = new Set(["arr", "str", "num", "obj", "json", "date"]);

/**
 * The tool that a path names if it starts with `std.`, and the steps after that name. In a call
 * all of it is the name, so that a tool in any namespace of the user's `std` can be called.
 */
export function standardToolOf(
  path: Path,
  isCall = false,
): { name: Name; steps: Step[] } | undefined {
  const names = possibleHandles(path).reverse();
  const hasNamespace = STD_NAMESPACES.has(path.steps[0]?.key ?? "");
  const countInPipe = hasNamespace ? 2 : 1;
  const count = isCall ? names.length - 1 : countInPipe;
  if (path.head?.text !== "std" || count === 0 || count >= names.length) return undefined;
  const span = spanning(path.head.span, path.steps[count - 1]!.span);
  return { name: { text: names[count]!.name, span }, steps: path.steps.slice(count) };
}
