// The oracle's own program tree. Handles and aliases have unique names, so nothing is shadowed.

export const ARITHMETIC = ["+", "-", "*", "/", "%"] as const;
export const ORDERINGS = ["<", "<=", ">", ">="] as const;
export const EQUALITIES = ["==", "!="] as const;
type Operator = (typeof ARITHMETIC | typeof ORDERINGS | typeof EQUALITIES)[number];

export type Expression =
  | { kind: "literal"; value: unknown }
  /** `safeAt` is the step that is written with `?.`. */
  | { kind: "path"; root: string; steps: (string | number)[]; safeAt?: number }
  | { kind: "??" | "||" | "catch" | "and" | "or"; left: Expression; right: Expression }
  | { kind: Operator | "template"; left: Expression; right: Expression }
  | { kind: "not" | "negative"; source: Expression }
  | { kind: "conditional"; test: Expression; left: Expression; right: Expression }
  | { kind: "pipe"; handle: string; source: Expression; isSafe: boolean }
  | { kind: "throw" | "panic"; message: string }
  | { kind: "continue" | "break"; levels: number }
  | { kind: "loop"; source: Expression; element: string; body: Body }
  | { kind: "block"; spread?: Expression; targets: Target[] };

/** A field or an alias. Several wires are alternatives. */
export interface Target {
  name: string;
  wires: Expression[];
}

export interface Handle {
  name: string;
  /** A host tool, a tool block or a define. */
  callee: string;
  memoize: boolean;
  spread?: Expression;
  inputs: Target[];
}

export interface Body {
  handles: Handle[];
  aliases: Target[];
  forces: { name: string; isDetached: boolean }[];
  fields: Target[];
}

export interface ToolBlock {
  name: string;
  base: string;
  handles: Handle[];
  inputs: Target[];
  onError?: Expression;
}

export interface Program {
  constants: Record<string, unknown>;
  blocks: ToolBlock[];
  defines: { name: string; body: Body }[];
  bridge: Body;
}

/** The expressions directly inside one, leaving out the bodies of loops and blocks. */
export function operandsOf(expression: Expression): Expression[] {
  return ["test", "left", "right", "source"].flatMap((key) => expression[key] ?? []);
}

/** How many loops outward the furthest `continue` or `break` in these wires reaches. */
export function reachOf(wires: Expression[]): number {
  const reaches = wires.map((wire) => {
    if (wire.kind === "continue" || wire.kind === "break") return wire.levels;
    if (wire.kind !== "loop") return reachOf(operandsOf(wire));
    return reachOf(guardsOf(wire.body).flatMap((guard) => guard.wires)) - 1;
  });
  return Math.max(0, ...reaches);
}

export function guardsOf(body: Body): Target[] {
  return [...body.aliases, ...body.fields].filter((target) => reachOf(target.wires) > 0);
}

/** The forces that come with running a body: its own, and those of its loops and defines. */
export function forcesOf(body: Body, program: Pick<Program, "defines">): Body["forces"] {
  const defines = body.handles.flatMap((handle) => defineOf(handle, program)?.body ?? []);
  return [
    ...body.forces,
    ...defines.flatMap((define) => forcesOf(define, program)),
    ...[...body.aliases, ...body.fields].flatMap(({ wires }) => forcesIn(wires, program)),
  ];
}

export function forcesIn(wires: Expression[], program: Pick<Program, "defines">): Body["forces"] {
  return wires.flatMap((wire) => [
    ...(wire.kind === "loop" ? forcesOf(wire.body, program) : []),
    ...forcesIn(operandsOf(wire), program),
  ]);
}

export function defineOf({ callee }: Handle, { defines }: Pick<Program, "defines">) {
  return defines.find(({ name }) => name === callee);
}

/** The tool handles of a body that are sure to be called by its forces. */
export function forcedTools({ forces, aliases, handles }: Body): string[] {
  const firstRoot = (it) => it && (it.root ?? firstRoot(it.test ?? it.left));
  return forces
    .map(({ name }) => firstRoot(aliases.find((it) => it.name === name)?.wires[0]) ?? name)
    .filter((name) => name.startsWith("t") && handles.some((it) => it.name === name));
}

/** Every object in a part of a program, literals aside, outer ones first. */
export function partsOf(part: object): object[] {
  const inner = Object.entries(part).filter(([key, it]) => {
    return typeof it === "object" && it !== null && key !== "value" && key !== "constants";
  });
  return [part, ...inner.flatMap(([, it]) => partsOf(it))];
}

/** The host tool behind a name, and the tool blocks over it, base first. */
export function layersOf(name: string, program: Program): { tool: string; blocks: ToolBlock[] } {
  const block = program.blocks.find((block) => block.name === name);
  if (!block) return { tool: name, blocks: [] };
  const { tool, blocks } = layersOf(block.base, program);
  return { tool, blocks: [...blocks, block] };
}
