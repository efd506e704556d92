// A shape as it is written, and the check that it is one.
import { expectList, expectRecord, expectText, isMissing } from "../inputs.js";

type Tag = string | number | boolean;
/** By upstream key: the value to send if none is given, or the only ones allowed, that one first. */
export type Tags = Record<string, Tag | Tag[]>;

/** Each is an object, an enum, a union or a choice. */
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

type Check = (tool: string, path: string, value: unknown) => void;

const PART_CHECKS: Record<keyof ShapeDefinition, Check> = {
  case: checkCase,
  keys: eachField(expectText),
  fields: eachField(expectText),
  rest: expectText,
  values: eachField(checkEnumValue),
  members: eachItem(checkMember),
  choices: eachField(checkChoice),
  tags: eachField(eachField(checkTag)),
  blanks: eachItem(expectText),
};

export function checkedDefinition(tool: string, path: string, written: unknown): ShapeDefinition {
  const definition = expectRecord(tool, path, written);
  for (const [part, value] of Object.entries(definition)) {
    const at = `${path}.${part}`;
    if (!Object.hasOwn(PART_CHECKS, part)) {
      const parts = Object.keys(PART_CHECKS).join(", ");
      throw new Error(`${tool} does not know ${at}. A shape may have ${parts}.`);
    }
    PART_CHECKS[part as keyof ShapeDefinition](tool, at, value);
  }
  return definition;
}

function eachField(check: Check): Check {
  return (tool, path, object) => {
    for (const [key, value] of Object.entries(expectRecord(tool, path, object))) {
      check(tool, `${path}.${key}`, value);
    }
  };
}

function eachItem(check: Check): Check {
  return (tool, path, list) => {
    for (const [index, item] of expectList(tool, path, list).entries()) {
      check(tool, `${path}[${index}]`, item);
    }
  };
}

function checkCase(tool: string, path: string, value: unknown): void {
  if (value !== "snake") throw new Error(`${tool} expects ${path} to be "snake"`);
}

function checkChoice(tool: string, path: string, shape: unknown): void {
  if (!isMissing(shape)) expectText(tool, path, shape);
}

function checkMember(tool: string, path: string, member: unknown): void {
  const { type, text, has = [], hasAny = [], where = {} } = expectRecord(tool, path, member);
  expectText(tool, `${path}.type`, type);
  if (text !== undefined) expectText(tool, `${path}.text`, text);
  expectList(tool, `${path}.has`, has);
  expectList(tool, `${path}.hasAny`, hasAny);
  eachField(expectList)(tool, `${path}.where`, where);
}

function checkTag(tool: string, path: string, values: unknown): void {
  for (const value of [values].flat()) checkEnumValue(tool, path, value);
}

/** `encode` gives these out as they are, and an object among them would be the table's own. */
function checkEnumValue(tool: string, path: string, value: unknown): void {
  if (typeof value === "object" && value !== null) {
    throw new Error(`${tool} expects ${path} to be text, a number or a Boolean`);
  }
}
