// A shape says how a value is spelled upstream, and how in the gateway.
import { didYouMean } from "../../base/suggest.js";
import type { Fields } from "../../base/values.js";
import { expectRecord, quote } from "../inputs.js";
import { toCamelCase, toSnakeCase } from "../key-case.js";
import { checkedDefinition, type MemberDefinition, type Tags } from "./definition.js";

/** Needs no definition: an integer that may come as text, and leaves as a number. */
export const BIG_INTEGER = "bigint";
/** Needs no definition: a body that is a string, with or without JSON's quotes. */
export const TEXT = "text";

/** `Pet` for `[Pet]`, and undefined for what is no list. */
export function itemShape(name: string): string | undefined {
  return name.startsWith("[") && name.endsWith("]") ? name.slice(1, -1) : undefined;
}

/** Keys that no shape lists come from outside, so there may be any number of them. */
const MAX_REMEMBERED_KEYS = 1000;

/** A definition that was checked, and can be searched in both directions. */
export class Shape {
  readonly keys: Map<string, string>;
  readonly fields: Map<string, string>;
  readonly rest: string | undefined;
  readonly blanks: Set<string>;
  readonly values: Map<string, string | number> | undefined;
  readonly members: MemberDefinition[] | undefined;
  readonly choices: Map<string, string | null> | undefined;
  readonly tags: Map<string, Tags>;
  /** Names such as `constructor`, for which a plain object would give a function if they were absent. */
  readonly inheritedNames: string[];
  private readonly isSnakeCase: boolean;
  private readonly namesByKey: Map<string, string | null>;
  private readonly namesByValue: Map<string, string>;

  constructor(tool: string, name: string, written: unknown) {
    const definition = checkedDefinition(tool, `shapes.${name}`, written);
    const { keys = {}, fields = {}, values, choices } = definition;
    this.keys = new Map(Object.entries(keys));
    this.fields = new Map(Object.entries(fields));
    this.rest = definition.rest;
    this.blanks = new Set(definition.blanks);
    this.values = values && new Map(Object.entries(values));
    this.members = definition.members;
    this.choices = choices && new Map(Object.entries(choices));
    this.tags = new Map(Object.entries(definition.tags ?? {}));
    this.inheritedNames = Object.keys(keys).filter((field) => field in Object.prototype);
    this.isSnakeCase = definition.case === "snake";
    this.namesByKey = inverse(keys);
    this.namesByValue = inverse(values ?? {});
  }

  keyFor(name: string): string {
    return this.keys.get(name) ?? (this.isSnakeCase ? toSnakeCase(name) : name);
  }

  /**
   * Null for a key that has no name of ours. With `keys = { "id": "pet_id" }`, an upstream `id`
   * has none, or it could be taken for the pet's.
   */
  nameFor(key: string): string | null {
    let name = this.namesByKey.get(key);
    if (name === undefined) {
      name = this.isSnakeCase ? toCamelCase(key) : key;
      if (this.rest !== undefined || this.keyFor(name) !== key) name = null;
      if (this.namesByKey.size < MAX_REMEMBERED_KEYS) this.namesByKey.set(key, name);
    }
    return name;
  }

  nameForValue(value: string | number): string | undefined {
    return this.namesByValue.get(String(value));
  }
}

const known = new WeakMap<object, Shape>();

/** A table of shapes, as one call of a tool sees it. */
export class Shapes {
  private readonly table: Fields;

  constructor(
    readonly tool: string,
    table: unknown,
  ) {
    this.table = expectRecord(tool, "shapes", table ?? {});
  }

  find(name: string): Shape | undefined {
    if (!Object.hasOwn(this.table, name)) return undefined;
    const written = this.table[name] as object;
    let shape = known.get(written);
    if (!shape) known.set(written, (shape = new Shape(this.tool, name, written)));
    return shape;
  }

  get(name: string): Shape {
    const shape = this.find(name);
    if (shape) return shape;
    const hint = didYouMean(name, Object.keys(this.table)) ?? "";
    throw new Error(`${this.tool} has no shape ${quote(name)} in shapes. ${hint}`.trimEnd());
  }
}

function inverse(record: Record<string, string | number>): Map<string, string> {
  return new Map(Object.entries(record).map(([name, upstream]) => [String(upstream), name]));
}
