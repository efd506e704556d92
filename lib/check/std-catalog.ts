// What the checker and the language server know of the standard tools.

/** What a tool gives. Most give null or undefined instead when `in` is missing. */
type StdResult =
  | "number"
  | "bigint"
  | "text"
  | "boolean"
  | "list"
  | "list of text"
  /** A list of `{ key, value }`. */
  | "list of entries"
  /** Elements of `in`, perhaps fewer or in another order. */
  | "the list given"
  | "an element of it"
  | "object"
  | "unknown";

export interface StdEntry {
  description: string;
  /** The description of each input, by its name. */
  inputs: Readonly<Record<string, string>>;
  /** It takes inputs of any other name too. */
  acceptsOtherInputs?: true;
  result: StdResult;
}

const LIST = { in: "The list." };
const TEXT = { in: "The text." };
const OBJECT = { in: "The object." };
const LIST_BY = { ...LIST, by: "A dotted path into each element. By default the element itself." };
const TEXT_SEARCH = { ...TEXT, value: "The text to look for." };
const RANGE = {
  start: "The first index to keep, by default 0. A negative one counts from the end.",
  end: "The first index to leave out. A negative one counts from the end.",
};
const SEPARATOR = { separator: 'The text between the parts, by default ",".' };
const NUMBER = { in: "A number or a numeral." };
const NUMBER_DIGITS = { ...NUMBER, digits: "How many decimal places to keep, by default 0." };
const OBJECT_KEYS = { ...OBJECT, keys: "A list of keys." };
const NESTED = { in: "An object or a list." };
const SHAPED = {
  in: "The value, or a list of such.",
  shape: "The name of its shape.",
  shapes: "The table of shapes, by name.",
};
const MOMENT = {
  in: "An epoch number or ISO text. Text without an offset is UTC.",
  unit: 'The unit of epoch numbers: "s" (the default) or "ms".',
};

function entry(result: StdResult, inputs: StdEntry["inputs"], description: string): StdEntry {
  return { description, inputs, result };
}

function openEntry(result: StdResult, inputs: StdEntry["inputs"], description: string): StdEntry {
  return { ...entry(result, inputs, description), acceptsOtherInputs: true };
}

const CURRENT = {
  "std.httpCall": openEntry("unknown", {}, "Makes an HTTP request, and gives the response."),
  "std.audit": openEntry(
    "object",
    { level: 'The log level: "debug", "info" (the default), "warn" or "error".' },
    "Logs its input, and gives it back.",
  ),
  "std.response": entry(
    "object",
    {
      headers: "The headers to set, by name.",
      cookies:
        "The cookies to set, by name: a text, `{ value, maxAge, … }`, or null to delete one.",
    },
    "Sets headers and cookies of the HTTP response, if the field succeeds. It needs no `force`.",
  ),

  "std.arr.filter": openEntry(
    "the list given",
    LIST,
    "The elements whose fields equal all the other inputs.",
  ),
  "std.arr.find": openEntry(
    "an element of it",
    LIST,
    "The first element whose fields equal all the other inputs.",
  ),
  "std.arr.first": entry(
    "an element of it",
    { ...LIST, strict: "If true, the list must have exactly one element." },
    "The first element.",
  ),
  "std.arr.toArray": entry("list", { in: "Any value." }, "A list as it is, or else a list of one."),
  "std.arr.sum": entry("number", LIST_BY, "The sum of the numbers and numerals, without nulls."),
  "std.arr.min": entry("number", LIST_BY, "The least number, or null if there is none."),
  "std.arr.max": entry("number", LIST_BY, "The greatest number, or null if there is none."),
  "std.arr.sort": entry(
    "the list given",
    { ...LIST_BY, descending: "If true, the greatest comes first." },
    "The elements in the order of `<`, with nulls last.",
  ),
  "std.arr.unique": entry("the list given", LIST_BY, "The first of each set of equal elements."),
  "std.arr.groupBy": entry("object", LIST_BY, "An object with a list of elements for each key."),
  "std.arr.keyBy": entry("object", LIST_BY, "An object with the first element for each key."),
  "std.arr.flatten": entry("list", LIST, "The list with one level of nesting taken off."),
  "std.arr.reverse": entry("the list given", LIST, "The elements from last to first."),
  "std.arr.slice": entry("the list given", { ...LIST, ...RANGE }, "A part of the list."),
  "std.arr.contains": entry(
    "boolean",
    { ...LIST, value: "The value to look for." },
    "Whether an element equals the value.",
  ),
  "std.arr.join": entry("text", { ...LIST, ...SEPARATOR }, "The elements as text, without nulls."),

  "std.str.toUpperCase": entry("text", TEXT, "The text in upper case."),
  "std.str.toLowerCase": entry("text", TEXT, "The text in lower case."),
  "std.str.trim": entry("text", TEXT, "The text without surrounding white space."),
  "std.str.length": entry("number", TEXT, "The length of the text."),
  "std.str.slice": entry("text", { ...TEXT, ...RANGE }, "A part of the text."),
  "std.str.contains": entry("boolean", TEXT_SEARCH, "Whether the value occurs in the text."),
  "std.str.startsWith": entry("boolean", TEXT_SEARCH, "Whether the text starts with the value."),
  "std.str.endsWith": entry("boolean", TEXT_SEARCH, "Whether the text ends with the value."),
  "std.str.split": entry("list of text", { ...TEXT, ...SEPARATOR }, "The parts of the text."),
  "std.str.replace": entry(
    "text",
    { ...TEXT, search: "The plain text to look for.", replacement: "The plain text to put there." },
    "The text with every occurrence replaced.",
  ),
  "std.str.parameter": entry(
    "text",
    {
      in: "A scalar, or a list or an object of them.",
      style: '"simple" (the default), "label", "matrix" or "header".',
      name: 'The name that the style "matrix" writes.',
      explode: "If true, each part is written as a parameter of its own.",
    },
    "The value as a path or a header holds it.",
  ),
  "std.str.cookies": entry("text", OBJECT, "The value of a Cookie header with these cookies."),
  "std.str.toBase64": entry("text", TEXT, "The text's UTF-8 bytes in base64."),
  "std.str.fromBase64": entry("text", { in: "Base64 of UTF-8." }, "The text that base64 holds."),

  "std.num.round": entry("number", NUMBER_DIGITS, "The number rounded, halves away from zero."),
  "std.num.floor": entry("number", NUMBER_DIGITS, "The number rounded down."),
  "std.num.ceil": entry("number", NUMBER_DIGITS, "The number rounded up."),
  "std.num.abs": entry("number", NUMBER, "The number without its sign."),
  "std.num.toBigInt": entry(
    "bigint",
    { in: "An integer, or text of its digits." },
    "A BigInt, which is sent as a bare JSON number with all its digits.",
  ),

  "std.obj.keys": entry("list of text", OBJECT, "The keys of the object."),
  "std.obj.values": entry("list", OBJECT, "The values of the object."),
  "std.obj.entries": entry("list of entries", OBJECT, "A `{ key, value }` for each field."),
  "std.obj.fromEntries": entry(
    "object",
    { in: "A list of `{ key, value }`." },
    "An object with a field for each entry.",
  ),
  "std.obj.pick": entry("object", OBJECT_KEYS, "The object with only these keys."),
  "std.obj.omit": entry("object", OBJECT_KEYS, "The object without these keys."),
  "std.obj.decode": entry("unknown", SHAPED, "An upstream's value, under the gateway's names."),
  "std.obj.encode": entry("unknown", SHAPED, "The gateway's value, under an upstream's names."),
  "std.obj.camelCase": entry("unknown", NESTED, "The value with keys in camelCase at every depth."),
  "std.obj.snakeCase": entry(
    "unknown",
    NESTED,
    "The value with keys in snake_case at every depth.",
  ),

  "std.json.parse": entry("unknown", { in: "JSON text." }, "The value that JSON text holds."),
  "std.json.stringify": entry("text", { in: "Any value." }, "The value as JSON text."),

  "std.date.toIso": entry("text", MOMENT, "The moment as ISO text in UTC."),
  "std.date.toEpoch": entry("number", MOMENT, "The moment as an epoch number."),
  "std.date.now": entry("text", {}, "The present moment as ISO text in UTC."),
} satisfies Record<string, StdEntry>;

/** By full name, such as `std.arr.sum`. The inputs of `std.httpCall` are not listed. */
export const STD_CATALOG: ReadonlyMap<string, StdEntry> = new Map([
  ...Object.entries(CURRENT),

  // Names from earlier versions of the language.
  ["std.upperCase", CURRENT["std.str.toUpperCase"]],
  ["std.lowerCase", CURRENT["std.str.toLowerCase"]],
  ["std.filterObject", CURRENT["std.arr.filter"]],
  ["std.findObject", CURRENT["std.arr.find"]],
  ["std.pickFirst", CURRENT["std.arr.first"]],
  ["std.toArray", CURRENT["std.arr.toArray"]],
]);
