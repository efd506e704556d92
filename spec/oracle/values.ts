// What the oracle computes with: plain data, in which a `Failure` may stand for a field or a row.

/** Is thrown in place of a value. */
abstract class Interrupt {}

interface Details {
  code?: unknown;
  status?: number;
  extensions?: object;
  /** Other failures of the same written wire, as in two copies of a define. None comes first. */
  rivals?: string[];
}

export class Failure extends Interrupt {
  constructor(
    readonly message: string,
    /** The expression that failed. */
    readonly site: object | undefined,
    /** What `error` has of a tool's failure, or the `extensions` of one that was thrown. */
    readonly details: Details = {},
  ) {
    super();
  }

  /** An engine reports one of these. */
  get texts(): string[] {
    return this.details.rivals ?? [failureText(this.message, this.details.extensions)];
  }
}

export function failureText(message: string, extensions?: object): string {
  return extensions ? `${message} ${JSON.stringify(extensions)}` : message;
}

export function failureOfTool(error: Error, site?: object): Failure {
  return new Failure(error.message, site, { code: error["code"], status: error["status"] });
}

const handled = new WeakMap<object, Failure>();

/** The value of `error`. */
export function errorOf(outcome: unknown): object | undefined {
  const failure = holesIn(outcome)[0]?.failure;
  if (!failure) return undefined;
  const { code, status } = failure.details;
  const error = { message: failure.message, code, status };
  handled.set(error, failure);
  return error;
}

/** What `throw` makes of `error`, or of an object with a message. */
export function failureFrom(thrown, site: object): Failure {
  if (handled.has(thrown)) return handled.get(thrown);
  const { message, code, ...rest } = thrown;
  const extensions = { code: code ?? "BRIDGE_THROW", ...rest };
  return new Failure(message, site, { code: extensions.code, extensions });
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

type Hole = { path: (string | number)[]; failure: Failure };

export function holesIn(value): Hole[] {
  if (value instanceof Failure) return [{ path: [], failure: value }];
  const holes: Hole[] = [];
  if (typeof value !== "object" || value === null) return holes;
  for (const key of Array.isArray(value) ? value.keys() : Object.keys(value)) {
    if (typeof value[key] !== "object") continue;
    for (const { path, failure } of holesIn(value[key])) {
      holes.push({ path: [key, ...path], failure });
    }
  }
  return holes;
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

/** A computed step. */
export function lookUp(value, key: unknown, isLenient: boolean, site: object): unknown {
  const isKey = typeof key === "string" || typeof key === "number";
  if (isNothing(value)) return step(value, isKey ? key : typeOf(key), isLenient, site);
  const isIndex = Number.isInteger(key) && (Array.isArray(value) || typeof value === "string");
  const isThere = isKey && (isIndex || Object.hasOwn(value, key));
  return isThere ? step(value, key, isLenient, site) : undefined;
}

function typeOf(value: unknown): string {
  if (typeof value === "boolean") return "a boolean";
  if (isNothing(value)) return String(value);
  return Array.isArray(value) ? "an array" : "an object";
}

function toText(value: unknown): string {
  if (isNothing(value)) return "";
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}

/** Empty text is not a numeral. */
function toNumber(value: unknown): number {
  return typeof value === "object" || value === "" ? NaN : Number(value);
}

export const isText = (value) => typeof value === "string" && Number.isNaN(toNumber(value));

const arithmetic = (operate) => (a, b) => {
  const result = operate(toNumber(a), toNumber(b));
  return Number.isFinite(result) ? result : null;
};

const ordering = (holds) => (a, b) => {
  const hasWord = Number.isNaN(toNumber(a) + toNumber(b));
  const isText = typeof a === "string" && typeof b === "string" && hasWord;
  return isText ? holds(a, b) : holds(toNumber(a), toNumber(b));
};

const isNumeric = (value) => typeof value !== "boolean" && Number.isFinite(toNumber(value));

/** Standard tools, for an `in` that is there. Undefined stands for the wrong type. */
export const STANDARD = {
  "std.num.round": (value) => {
    if (!isNumeric(value)) return undefined;
    return value > 0 ? Math.round(value) : 0 - Math.round(-value);
  },
  "std.arr.sum": (list) => {
    const terms = Array.isArray(list) ? list.filter((it) => !isNothing(it)) : undefined;
    return terms?.every(isNumeric) ? terms.reduce((sum, it) => sum + Number(it), 0) : undefined;
  },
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
