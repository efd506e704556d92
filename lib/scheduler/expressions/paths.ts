import { shortened } from "../../base/display.js";
import { countsCharacters, describeType, isIndex, stepIntoText } from "../../base/values.js";
import type { Key, Lookup, Path } from "../../graph/model.js";
import { fail, Failure, failureFrom, Interrupt, type Outcome } from "../outcome.js";
import type { Run } from "../run.js";

const MAX_SHOWN = 40;
const BUILT_IN_PROTOTYPES = [Array.prototype, String.prototype, Number.prototype];

/**
 * Whether executors may try `value[key]` for every step, and leave to `readPath` only what gives
 * nothing, a function, which may be a method, and a step into text, which counts characters.
 */
export function canReadDirectly({ keys }: Path): boolean {
  return keys.length > 0 && keys.every((key) => (typeof key === "number" ? key >= 0 : isData(key)));
}

/** False for names that arrays, strings or all objects inherit, such as `map` and `toString`. */
function isData(key: string): boolean {
  if (key === "length") return true;
  return key !== "prototype" && !BUILT_IN_PROTOTYPES.some((prototype) => key in prototype);
}

/** What `readPath` needs of a path. */
type Steps = Pick<Path, "keys" | "lenient" | "forgiving" | "span">;

/** A computed step. Its key is data, so it reads only what the value has of its own. */
export function lookUp(base: Outcome, key: Outcome, { lenient, span }: Lookup, run: Run): Outcome {
  if (base instanceof Failure && !base.holes) return base;
  if (key instanceof Failure) return key.asOperand();
  const value = base instanceof Failure ? base.partial : base;
  const isKey = typeof key === "string" || typeof key === "number";
  const step = isKey ? key : describeType(key);
  if (value === null || value === undefined) {
    return missing(value, step, { keys: [], lenient, span });
  }

  const isPosition = Number.isInteger(key) && (Array.isArray(value) || typeof value === "string");
  if (!isKey || !(isPosition || Object.hasOwn(value, key))) return undefined;
  return readPath(base, { keys: [key], lenient, span }, run);
}

export function readPath(base: Outcome, path: Steps, run: Run): Outcome {
  let value = base;
  try {
    for (const key of path.keys) {
      if (!(value instanceof Interrupt)) value = readKey(value, key, path, run);
      else if (value instanceof Failure && value.holes) {
        value = readAroundHoles(value, key, path, run);
      } else break;
    }
  } catch (thrown) {
    return failureFrom(thrown, "engine", path.span);
  }

  if (!(value instanceof Failure)) return value;
  if (path.forgiving) return undefined;
  return value.fault.span ? value : value.wholeAt(path.span);
}

function readKey(value: unknown, key: Key, path: Steps, run: Run): Outcome {
  if (value === null || value === undefined) return missing(value, key, path);
  const found = propertyOf(value, key);
  if (found !== undefined) return found;
  if (Array.isArray(value) && typeof indexIn(value, key) === "string") warnOfArray(key, path, run);
  const isScalar = typeof value !== "object" && typeof value !== "function";
  return isScalar ? missing(value, key, path) : undefined;
}

function warnOfArray(key: Key, path: Steps, run: Run): void {
  const advice = "Pick an element with [0] or std.arr.first, or loop with []";
  run.warn(`[bridge] The field "${key}" was read from an array. ${advice}`, path.span);
}

function propertyOf(value: NonNullable<unknown>, key: Key): unknown {
  if (typeof key === "number" && Array.isArray(value)) return value.at(key);
  if (typeof value === "string" && countsCharacters(key)) return stepIntoText(value, key);
  const found = (value as Record<Key, unknown>)[key];
  const mustBeOwn = typeof found === "function" || key === "constructor" || key === "prototype";
  return mustBeOwn && !Object.hasOwn(value, key) ? undefined : found;
}

function missing(value: unknown, key: Key, path: Steps): Failure | undefined {
  if (path.lenient) return undefined;
  const owner = shortened(String(value), MAX_SHOWN);
  return fail(`Cannot read properties of ${owner} (reading '${key}')`, path.span);
}

/** One failed field does not fail the readers of the others. */
function readAroundHoles(failure: Failure, key: Key, path: Steps, run: Run): Outcome {
  const { partial } = failure;
  const failed = failure.byKey.get(Array.isArray(partial) ? indexIn(partial, key) : String(key));
  return failed ?? readKey(partial, key, path, run);
}

/** The index that a step stands for, or else the step itself. */
function indexIn(list: unknown[], key: Key): Key {
  if (typeof key === "number") return key < 0 ? list.length + key : key;
  return isIndex(key) ? Number(key) : key;
}
