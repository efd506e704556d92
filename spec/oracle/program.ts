// The oracle's own program tree. Handles and aliases have unique names, so nothing is shadowed.

export const ARITHMETIC = ["+", "-", "*", "/", "%"] as const;
export const ORDERINGS = ["<", "<=", ">", ">="] as const;
export const EQUALITIES = ["==", "!="] as const;
type Operator = (typeof ARITHMETIC | typeof ORDERINGS | typeof EQUALITIES)[number];

export type Expression =
  | { kind: "literal"; value: unknown }
  /** `safeAt` is the step that is written with `?.`. Past the last, it only forgives missing data. */
  | { kind: "path"; root: string; steps: (string | number)[]; safeAt?: number }
  /** `left[right]`, where `left` is a path. */
  | { kind: "lookup"; left: Expression; right: Expression; isLenient: boolean }
  /** Steps after a call. */
  | { kind: "steps"; source: Expression; steps: (string | number)[] }
  | { kind: "list"; items: Expression[] }
  | { kind: "object"; targets: Target[] }
  | { kind: "??" | "||" | "catch" | "and" | "or"; left: Expression; right: Expression }
  | { kind: Operator | "template"; left: Expression; right: Expression }
  | { kind: "not" | "negative"; source: Expression }
  | { kind: "conditional"; test: Expression; left: Expression; right: Expression }
  /** With `targets` it is written as a call, and those are its arguments. */
  | { kind: "pipe"; handle: string; source: Expression; isSafe: boolean; targets?: Target[] }
  /** Throws `error`, or an object. */
  | { kind: "raise"; source: Expression }
  | { kind: "throw" | "panic"; message: string }
  | { kind: "continue" | "break"; levels: number }
  /** A projection has the body that it stands for, and is written `source[].path`. */
  | { kind: "loop"; source: Expression; element: string; body: Body; isProjection?: true }
  | { kind: "block"; spread?: Expression; targets: Target[] };

/** The name of the one field of a loop of scalars, which is written as a lone dot. */
export const WHOLE = "";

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
  hasUndo?: boolean;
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
  isMutation?: boolean;
}

/** The expressions directly inside one, leaving out the bodies of loops and blocks. */
export function operandsOf(expression: Expression): Expression[] {
  if ("test" in expression) return [expression.test, expression.left, expression.right];
  if ("left" in expression) return [expression.left, expression.right];
  if ("source" in expression) return [expression.source];
  return "items" in expression ? expression.items : [];
}

/** The operands, and the entries of a literal or the arguments of a call. */
export function writtenIn(it: Expression): Expression[] {
  const hasEntries = it.kind !== "block" && "targets" in it && it.targets;
  return hasEntries
    ? [...operandsOf(it), ...it.targets.map(({ wires }) => wires[0])]
    : operandsOf(it);
}

/** Whether the right side of a `catch` reads that one's `error`. */
export function readsError(it: Expression): boolean {
  if (it.kind === "path") return it.root === "error";
  return it.kind === "catch" ? readsError(it.left) : writtenIn(it).some(readsError);
}

/** Whether these wires have an exit in a row or an entry of their value. */
export function hasInnerExit(wires: Expression[]): boolean {
  return wires.some((wire) => {
    const holdsValues = ["loop", "object", "list"].includes(wire.kind);
    return holdsValues ? reachOf([wire]) > 0 : hasInnerExit(operandsOf(wire));
  });
}

/** Remembers an answer for each list of wires. Whoever edits a program does so on a copy. */
function remembered<T, Rest extends unknown[]>(compute: (wires: Expression[], ...rest: Rest) => T) {
  const answers = new WeakMap<Expression[], T>();
  return (wires: Expression[], ...rest: Rest): T => {
    if (!answers.has(wires)) answers.set(wires, compute(wires, ...rest));
    return answers.get(wires);
  };
}

/** How many loops outward the furthest `continue` or `break` in these wires reaches. */
export const reachOf = remembered(furthestExit);

function furthestExit(wires: Expression[]): number {
  let furthest = 0;
  for (const wire of wires) {
    const reach = "levels" in wire ? wire.levels : furthestExit(writtenIn(wire));
    furthest = Math.max(furthest, reach);
    if (wire.kind !== "loop") continue;
    for (const guard of guardsOf(wire.body)) {
      furthest = Math.max(furthest, reachOf(guard.wires) - 1);
    }
  }
  return furthest;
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

export const forcesIn = remembered((wires, program: Pick<Program, "defines">): Body["forces"] => {
  const forces = [];
  const found = [...wires];
  for (const wire of found) {
    if (wire.kind === "loop") forces.push(...forcesOf(wire.body, program));
    found.push(...writtenIn(wire));
  }
  return forces;
});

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

/** The handles and pipes whose calls a body's forces name, also through its aliases. */
export function forcedCalls({ forces, aliases }: Body): (string | Expression)[] {
  const behind = (it: string | Expression) => {
    if (typeof it !== "string") {
      return it.kind === "pipe" ? it : behind(it["root"] ?? (it.kind === "steps" ? it.source : ""));
    }
    const alias = aliases.find(({ name }) => name === it);
    return alias ? behind(alias.wires[0]) : it;
  };
  return forces.map(({ name }) => behind(name));
}

/** Every object in a part of a program, literals aside, outer ones first. */
export function partsOf(part: object, found: object[] = []): object[] {
  found.push(part);
  for (const key of Object.keys(part)) {
    const isPart = typeof part[key] === "object" && key !== "value" && key !== "constants";
    if (isPart && part[key] !== null) partsOf(part[key], found);
  }
  return found;
}

/** The host tool behind a name, and the tool blocks over it, base first. */
export function layersOf(name: string, program: Program): { tool: string; blocks: ToolBlock[] } {
  const block = program.blocks.find((block) => block.name === name);
  if (!block) return { tool: name, blocks: [] };
  const { tool, blocks } = layersOf(block.base, program);
  return { tool, blocks: [...blocks, block] };
}
