export type Fields = Record<string, unknown>;

/** An object with named fields: anything but null, a primitive or an array. */
export function hasFields(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** An object that is only its fields, unlike a date or an instance of a class. */
export function isPlainObject(value: unknown): value is Fields {
  if (typeof value !== "object" || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

/** An assignment in which `__proto__` is a key like any other. */
export function setField(target: Fields, key: string | number, value: unknown): void {
  if (key === "__proto__") return defineField(target, key, value);
  try {
    target[key] = value;
  } catch {
    // A frozen `Object.prototype` refuses its own names, such as `toString`.
    defineField(target, key, value);
  }
}

/** Makes an ordinary field, whatever the target inherits by that name. */
export function defineField(target: Fields, key: string | number, value: unknown): void {
  Object.defineProperty(target, key, {
    value,
    enumerable: true,
    writable: true,
    configurable: true,
  });
}

/** Undefined if the path ends early. A getter on the way may throw. */
export function follow(start: unknown, keys: readonly (string | number)[]): unknown {
  let value = start;
  for (let index = 0; index < keys.length; index++) {
    if (value === undefined || value === null) return undefined;
    const key = keys[index]!;
    if (typeof value === "string" && countsCharacters(key)) value = stepIntoText(value, key);
    else value = (value as Fields)[key];
  }
  return value;
}

/** `[4]` and `["4"]` are the same step. */
export function isIndex(key: string | number): boolean {
  return typeof key === "number" || /^(0|[1-9]\d*)$/.test(key);
}

/** Counts code points, since an emoji is two of JavaScript's units. A negative index counts from the end. */
function characterAt(text: string, index: number): string | undefined {
  // No character is longer than two units, so the rest of a long text need not be split.
  const near = index < 0 ? text.slice(2 * index) : text.slice(0, 2 * index + 2);
  return /[\ud800-\udfff]/.test(near) ? [...near].at(index) : near.at(index);
}

/** In code points, so that it agrees with `characterAt`. */
export function characterCount(text: string): number {
  if (!/[\ud800-\udfff]/.test(text)) return text.length;
  let count = 0;
  for (let at = 0; at < text.length; count++) at += text.codePointAt(at)! > 0xffff ? 2 : 1;
  return count;
}

/** The steps that JavaScript would count in UTF-16 units, if they were taken on text. */
export function countsCharacters(key: string | number): boolean {
  return key === "length" || isIndex(key);
}

/** Takes a step that `countsCharacters`. */
export function stepIntoText(text: string, key: string | number): string | number | undefined {
  return key === "length" ? characterCount(text) : characterAt(text, Number(key));
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
}

export function startsWith<T>(path: readonly T[], prefix: readonly T[]): boolean {
  return prefix.length <= path.length && prefix.every((key, index) => key === path[index]);
}

/** For messages: "a string", "an array". */
export function describeType(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  if (Array.isArray(value)) return "an array";
  return typeof value === "object" ? "an object" : `a ${typeof value}`;
}

/** The message of whatever was thrown. */
export function messageOf(thrown: unknown): string {
  try {
    if (typeof thrown !== "object" || thrown === null) return String(thrown);
    const { message } = thrown as { message?: unknown };
    return typeof message === "string" ? message : JSON.stringify(thrown);
  } catch {
    return "A value that cannot be printed was thrown";
  }
}
