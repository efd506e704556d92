// The oracle's own program tree. Names are unique in a program, so nothing is shadowed.

export type Expression =
  | { kind: "literal"; value: unknown }
  /** `safeAt` is the step that is written with `?.`. */
  | { kind: "path"; root: string; steps: (string | number)[]; safeAt?: number }
  | { kind: "??" | "||" | "catch" | "and" | "or"; left: Expression; right: Expression }
  | { kind: "+" | "==" | "<" | "template"; left: Expression; right: Expression }
  | { kind: "conditional"; test: Expression; left: Expression; right: Expression }
  | { kind: "pipe"; handle: string; source: Expression; isSafe: boolean }
  | { kind: "throw"; message: string }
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

function forcesIn(wire: Expression): Body["forces"] {
  if (wire.kind !== "loop") return [];
  return [...wire.body.forces, ...wire.body.fields.flatMap(({ wires }) => wires.flatMap(forcesIn))];
}

/** What runs even if it is not requested: guards, and loops that hold a `force`. */
export function dutiesOf(body: Body): { name: string; isDetached: boolean }[] {
  return [...body.aliases, ...body.fields].flatMap(({ name, wires }) => {
    if (reachOf(wires) > 0) return { name, isDetached: false };
    const forces = wires.flatMap(forcesIn);
    return forces.length > 0 ? { name, isDetached: forces.every((it) => it.isDetached) } : [];
  });
}
