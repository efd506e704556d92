// A shape says how a value is spelled upstream, and how in the gateway.
import { didYouMean } from "../../base/suggest.js";
import type { Fields } from "../../base/values.js";
import { expectList, expectRecord, expectText, quote } from "../inputs.js";
import { toCamelCase, toSnakeCase } from "../key-case.js";

/** Needs no definition: an integer that may come as text, and leaves as a number. */
export const BIG_INTEGER = "bigint";
/** Needs no definition: a body that is a string, with or without JSON's quotes. */
export const TEXT = "text";

type Tag = string | number | boolean;
/** By upstream key: the value to send if none is given, or the only ones allowed, that one first. */
export type Tags = Record<string, Tag | Tag[]>;

/** `Pet` for `[Pet]`, and undefined for what is no list. */
export function itemShape(name: string): string | undefined {
  return name.startsWith("[") && name.endsWith("]") ? name.slice(1, -1) : undefined;
}

/** As it is written in a table of shapes. Each is an object, an enum, a union or a choice. */
export type ShapeDefinition = {
  /** With "snake", a name that `keys` does not list is in snake_case upstream. */
  case?: "snake";
  /** The upstream key, by our name. */
  keys?: Record<string, string>;
  /** The shape of a field's value, by our name. */
  fields?: Record<string, string>;
  /** Our field that holds all the upstream keys that `keys` does not list. */
  rest?: string;
  /** Our fields whose null is sent as `""`. */
  blanks?: string[];
  /** The upstream value, by our name. */
  values?: Record<string, string | number>;
  /** The first that fits gives the `__typename`. */
  members?: MemberDefinition[];
  /** Our object has just one of these fields, and upstream gets its value. */
  choices?: Record<string, string | null>;
  /** For some of the choices, what tells upstream which it is. */
  tags?: Record<string, Tags>;
};

export type MemberDefinition = {
  type: string;
  /** The member is text and no object, and this field of ours holds it. */
  text?: string;
  /** Upstream keys that must be there. */
  has?: string[];
  /** Upstream keys of which one must be there. */
  hasAny?: string[];
  /** Upstream keys, each with the values that it may have. An absent one counts as null. */
  where?: Record<string, (Tag | null)[]>;
};

const PARTS = ["case", "keys", "fields", "rest", "values", "members", "choices", "tags", "blanks"];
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
    const definition = checked(tool, `shapes.${name}`, written);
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

function checked(tool: string, path: string, written: unknown): ShapeDefinition {
  const definition = expectRecord(tool, path, written);
  for (const [part, value] of Object.entries(definition)) {
    const at = `${path}.${part}`;
    if (!PARTS.includes(part)) {
      throw new Error(`${tool} does not know ${at}. A shape may have ${PARTS.join(", ")}.`);
    } else if (part === "case") {
      if (value !== "snake") throw new Error(`${tool} expects ${at} to be "snake"`);
    } else if (part === "rest") {
      expectText(tool, at, value);
    } else if (part === "blanks") {
      for (const [index, name] of expectList(tool, at, value).entries()) {
        expectText(tool, `${at}[${index}]`, name);
      }
    } else if (part === "members") {
      for (const [index, member] of expectList(tool, at, value).entries()) {
        checkMember(tool, `${at}[${index}]`, member);
      }
    } else {
      const entries = Object.entries(expectRecord(tool, at, value));
      if (part === "choices") continue;
      const check = { values: checkEnumValue, tags: checkTags }[part] ?? expectText;
      for (const [name, entry] of entries) check(tool, `${at}.${name}`, entry);
    }
  }
  return definition;
}

function checkMember(tool: string, path: string, member: unknown): void {
  const { type, text, has = [], hasAny = [], where = {} } = expectRecord(tool, path, member);
  expectText(tool, `${path}.type`, type);
  if (text !== undefined) expectText(tool, `${path}.text`, text);
  expectList(tool, `${path}.has`, has);
  expectList(tool, `${path}.hasAny`, hasAny);
  for (const [key, values] of Object.entries(expectRecord(tool, `${path}.where`, where))) {
    expectList(tool, `${path}.where.${key}`, values);
  }
}

function checkTags(tool: string, path: string, tags: unknown): void {
  for (const [key, values] of Object.entries(expectRecord(tool, path, tags))) {
    for (const value of [values].flat()) checkEnumValue(tool, `${path}.${key}`, value);
  }
}

/** `encode` gives these out as they are, and an object among them would be the table's own. */
function checkEnumValue(tool: string, path: string, value: unknown): void {
  if (typeof value === "object" && value !== null) {
    throw new Error(`${tool} expects ${path} to be text, a number or a Boolean`);
  }
}
