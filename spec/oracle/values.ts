// What the oracle computes with. Everything is lazy, and failures and exits are thrown.

export class Failure {
  constructor(readonly message: string) {}
}

export class Exit {
  constructor(
    readonly kind: "continue" | "break",
    /** The nesting depth of the loop that it acts on. */
    readonly depth: number,
  ) {}
}

/** A value that is computed once, when it is first read. */
export interface Cell {
  read(): unknown;
  /** Whether some way of computing it involves a tool. */
  needsCall(): boolean;
  /** Whether some way of computing it exits before any call. */
  exitsEarly?(inner?: number): boolean;
}

/** An object that a body builds, field by field. */
export class Fields {
  constructor(
    readonly cells: Map<string, Cell>,
    readonly spread?: () => object,
  ) {}
}

export interface Row {
  fields: Fields;
  /** In written order. */
  guards: Cell[];
  duties: { name: string; cell: Cell; isDetached: boolean }[];
  forces: { cell: Cell; isDetached: boolean }[];
}

/** A loop's elements, before its guards have dropped any. */
export class Rows {
  constructor(
    readonly all: Row[],
    readonly depth: number,
  ) {}
}

export const isNothing = (value: unknown) => value === null || value === undefined;

/** The value, or the failure or exit in its place. */
export function attempt(compute: () => unknown): unknown {
  try {
    return compute();
  } catch (thrown) {
    if (thrown instanceof Failure || thrown instanceof Exit) return thrown;
    throw thrown;
  }
}

export function unwrap<T>(outcome: T): T {
  if (outcome instanceof Failure || outcome instanceof Exit) throw outcome;
  return outcome;
}

export function once(compute: () => unknown): () => unknown {
  let outcome: [unknown] | undefined;
  return () => unwrap((outcome ??= [attempt(compute)])[0]);
}

export function recover(compute: () => unknown, fallback: () => unknown): unknown {
  const outcome = attempt(compute);
  return outcome instanceof Failure ? fallback() : unwrap(outcome);
}

export function step(value: unknown, key: string | number, isLenient: boolean): unknown {
  if (value instanceof Fields) return value.cells.get(key as string)?.read();
  const found = Object.hasOwn(Object(value), key) ? value[key] : undefined;
  const isObject = typeof value === "object" && value !== null;
  if (found !== undefined || isObject || isLenient) return found;
  throw new Failure(`Cannot read properties of ${value} (reading '${key}')`);
}

export function toText(value: unknown): string {
  if (isNothing(value)) return "";
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}

/** Empty text is not a numeral. */
const toNumber = (value: unknown) => (isNothing(value) || value === "" ? NaN : Number(value));
const isWord = (value: string) => Number.isNaN(toNumber(value));

export const OPERATORS = {
  template: (a, b) => `${toText(a)}/${toText(b)}`,
  "==": (a, b) => (a ?? null) === (b ?? null),
  "+": (a, b) => {
    const sum = toNumber(a) + toNumber(b);
    return Number.isFinite(sum) ? sum : null;
  },
  "<": (a, b) => {
    const isText = typeof a === "string" && typeof b === "string" && (isWord(a) || isWord(b));
    return isText ? a < b : toNumber(a) < toNumber(b);
  },
};
