// What the oracle computes with: plain data, in which a `Failure` may stand for a field or a row.

/** Is thrown in place of a value. */
abstract class Interrupt {}

export class Failure extends Interrupt {
  constructor(
    readonly message: string,
    /** The expression that failed. */
    readonly site: object,
  ) {
    super();
  }
}

export class Exit extends Interrupt {
  constructor(
    readonly kind: "continue" | "break",
    /** The nesting depth of the loop that it acts on. */
    readonly depth: number,
  ) {
    super();
  }
}

/** A panic, or an effect that is out of bounds while looking ahead. */
export class Halt extends Interrupt {}

export const isNothing = (value: unknown) => value === null || value === undefined;

/** The value, or what was thrown in its place. */
export function attempt(compute: () => unknown): unknown {
  try {
    return compute();
  } catch (thrown) {
    if (thrown instanceof Interrupt) return thrown;
    throw thrown;
  }
}

export function unwrap<T>(outcome: T): T {
  if (outcome instanceof Interrupt) throw outcome;
  return outcome;
}

/** Computes them all. Failures stay in their places, but an exit or a halt goes on outward. */
export function together(computations: (() => unknown)[]): unknown[] {
  const outcomes = computations.map(attempt);
  unwrap(outcomes.find((it) => it instanceof Halt) ?? outcomes.find((it) => it instanceof Exit));
  return outcomes;
}

export function once<T>(compute: () => T): () => T {
  let outcome: [unknown] | undefined;
  return () => unwrap((outcome ??= [attempt(compute)])[0] as T);
}

export function holesIn(value, path = []): { path: (string | number)[]; failure: Failure }[] {
  if (value instanceof Failure) return [{ path, failure: value }];
  if (typeof value !== "object" || value === null) return [];
  const entries = Array.isArray(value) ? [...value.entries()] : Object.entries(value);
  return entries.flatMap(([key, inner]) => holesIn(inner, [...path, key]));
}

/** For whatever needs all of a value. */
export function whole<T>(value: T): T {
  unwrap(holesIn(value)[0]?.failure);
  return value;
}

export function recover(compute: () => unknown, fallback: () => unknown): unknown {
  const [outcome] = together([compute]);
  return holesIn(outcome).length > 0 ? fallback() : outcome;
}

export function step(value, key: string | number, isLenient: boolean, site: object): unknown {
  const index = typeof key === "number" && key < 0 ? value?.length + key : key;
  const found = Object.hasOwn(Object(value), index) ? value[index] : undefined;
  const isObject = typeof value === "object" && value !== null;
  if (found !== undefined || isObject || isLenient) return unwrap(found);
  const owner = String(value).replace(/^(.{40}).+/, "$1…");
  throw new Failure(`Cannot read properties of ${owner} (reading '${key}')`, site);
}

function toText(value: unknown): string {
  if (isNothing(value)) return "";
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}

/** Empty text is not a numeral. */
function toNumber(value: unknown): number {
  return typeof value === "object" || value === "" ? NaN : Number(value);
}

const arithmetic = (operate) => (a, b) => {
  const result = operate(toNumber(a), toNumber(b));
  return Number.isFinite(result) ? result : null;
};

const ordering = (holds) => (a, b) => {
  const hasWord = Number.isNaN(toNumber(a) + toNumber(b));
  const isText = typeof a === "string" && typeof b === "string" && hasWord;
  return isText ? holds(a, b) : holds(toNumber(a), toNumber(b));
};

export const OPERATORS = {
  template: (a, b) => `${toText(a)}/${toText(b)}`,
  not: (a) => !a,
  negative: arithmetic((a) => 0 - a),
  "+": arithmetic((a, b) => a + b),
  "-": arithmetic((a, b) => a - b),
  "*": arithmetic((a, b) => a * b),
  "/": arithmetic((a, b) => a / b),
  "%": arithmetic((a, b) => a % b),
  "==": (a, b) => (a ?? null) === (b ?? null),
  "!=": (a, b) => (a ?? null) !== (b ?? null),
  "<": ordering((a, b) => a < b),
  "<=": ordering((a, b) => a <= b),
  ">": ordering((a, b) => a > b),
  ">=": ordering((a, b) => a >= b),
};
