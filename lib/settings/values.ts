// Reading a setting's value: from text, as flags and variables have it, or from a value.
import { didYouMean } from "../base/suggest.js";
import { describeType, hasFields, messageOf, type Fields } from "../base/values.js";
import { readAccessEntry } from "./access.js";
import { readImportEntry } from "./imports.js";
import type { Setting, Settings, ValueType } from "./model.js";
import { isSettingName, SETTING_NAMES, SETTINGS } from "./table.js";

const SWITCH_TEXTS = new Map([
  ["true", true],
  ["1", true],
  ["false", false],
  ["0", false],
]);

/** One item. Throws what to give instead. */
export function readText(type: ValueType, text: string): unknown {
  if (type.kind === "number") return checkItem(type, /^\d+$/.test(text) ? Number(text) : NaN);
  if (type.kind !== "switch") return checkItem(type, text);
  const isOn = SWITCH_TEXTS.get(text.toLowerCase());
  if (isOn === undefined) throw new Error("Give true, false, 1 or 0.");
  return isOn;
}

/** One item. Throws what to give instead. */
export function checkItem(type: ValueType, value: unknown): unknown {
  switch (type.kind) {
    case "switch":
      if (typeof value === "boolean") return value;
      throw new Error("Give true or false.");
    case "number":
      return checkNumber(value, type);
    case "choice":
      if (type.choices.includes(value as string)) return value;
      throw new Error(`Give one of: ${type.choices.join(", ")}.`);
    case "path":
      if (typeof value === "string" && value !== "") return value;
      throw new Error("Give a path.");
    case "access":
      if (!hasFields(value)) {
        throw new Error("Give rules by pattern, such as Query.products: public.");
      }
      return Object.fromEntries(Object.entries(value).map((it) => [it[0], readAccessEntry(...it)]));
    case "imports":
      if (!hasFields(value)) {
        throw new Error("Give imports by name, such as shop: { source: shop.yaml }.");
      }
      return Object.fromEntries(Object.entries(value).map((it) => [it[0], readImportEntry(...it)]));
    case "text":
      if (typeof value !== "string") throw new Error(`Give text, not ${describeType(value)}.`);
      type.check?.(value);
      return value;
  }
}

function checkNumber(value: unknown, { min, max }: { min: number; max?: number }): number {
  const isWhole = typeof value === "number" && Number.isSafeInteger(value);
  if (isWhole && value >= min && value <= (max ?? Infinity)) return value;
  const range = max === undefined ? `, ${min} or more` : ` from ${min} to ${max}`;
  throw new Error(`Give a whole number${range}.`);
}

export function describeUnknown(name: string, others: string[] = []): string {
  const hint = didYouMean(name.replace(/[-_]/g, ""), [...SETTING_NAMES, ...others]);
  return `There is no setting "${name}".${hint ? ` ${hint}` : ""}`;
}

/** The settings among a program's options. `others` are the names that its caller has taken out. */
export function checkOptions(options: Fields, others: string[]): Partial<Settings> {
  const entries = Object.entries(options).flatMap(([name, value]) => {
    if (!isSettingName(name)) throw new TypeError(describeUnknown(name, others));
    try {
      return value === undefined ? [] : [[name, checkValue(SETTINGS[name], value)]];
    } catch (cause) {
      throw new TypeError(`The option ${name} is invalid. ${messageOf(cause)}`, { cause });
    }
  });
  return Object.fromEntries(entries) as Partial<Settings>;
}

/** One item stands for a list of it. */
function checkValue({ type, isList }: Setting, value: unknown): unknown {
  return isList ? [value].flat().map((item) => checkItem(type, item)) : checkItem(type, value);
}
