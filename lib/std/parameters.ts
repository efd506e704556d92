// Lists and objects in the parts of a request that hold only text.
import {
  expectRecord,
  expectWholeCharacters,
  isMissing,
  isRecord,
  notScalar,
  scalarText,
} from "./inputs.js";
import { pureTool } from "./sync-tool.js";

type Escape = (text: string) => string;

interface Style {
  /** What stands before the value, and between its parts when they are exploded. */
  prefix: string;
  separator: string;
  isNamed: boolean;
  escape: Escape;
}

/** Those of RFC 6570, under OpenAPI's names. */
const STYLES = new Map<unknown, Style>([
  ["simple", { prefix: "", separator: ",", isNamed: false, escape: encodeURIComponent }],
  ["label", { prefix: ".", separator: ".", isNamed: false, escape: encodeURIComponent }],
  ["matrix", { prefix: ";", separator: ";", isNamed: true, escape: encodeURIComponent }],
  ["header", { prefix: "", separator: ",", isNamed: false, escape: (text) => text }],
]);

/** All but what RFC 6265 allows in a cookie's value, and `%`, which servers decode. */
const NOT_FOR_COOKIES = /[^\x21-\x7e]|["%,;\\]/gu;
const NOT_FOR_COOKIE_NAMES = /[^\w!#$&'*+.^`|~-]/gu;

export const parameter = pureTool((input): string | null => {
  const tool = "std.str.parameter";
  if (isMissing(input.in)) return null;
  const style = STYLES.get(input.style ?? "simple");
  if (!style) throw new Error(`${tool} expects style to be ${[...STYLES.keys()].join(" or ")}`);
  const name = style.isNamed ? style.escape(expectWholeCharacters(tool, "name", input.name)) : "";
  return expand(tool, name, input.in, style, input.explode === true);
});

export const cookies = pureTool((input): string | null => {
  const tool = "std.str.cookies";
  const escape: Escape = (text) => text.replace(NOT_FOR_COOKIES, encodeURIComponent);
  const style: Style = { prefix: "", separator: "; ", isNamed: true, escape };
  const pairs = Object.entries(expectRecord(tool, "in", input.in ?? {}))
    .filter(([, value]) => !isMissing(value))
    .map(([name, value]) => expand(tool, cookieName(tool, name), value, style, false));
  return pairs.length === 0 ? null : pairs.join(style.separator);
});

function cookieName(tool: string, name: string): string {
  if (name === "") throw new Error(`${tool} cannot send a cookie named ""`);
  return expectWholeCharacters(tool, "each key of in", name).replace(
    NOT_FOR_COOKIE_NAMES,
    encodeURIComponent,
  );
}

function expand(
  tool: string,
  name: string,
  value: unknown,
  { prefix, separator, isNamed, escape }: Style,
  explode: boolean,
): string {
  const write = (item: unknown): string => {
    const text = scalarText(item);
    if (text === undefined) throw notScalar(tool, "each part of in", item);
    return escape(expectWholeCharacters(tool, "each part of in", text));
  };
  const label = isNamed ? `${name}=` : "";

  if (isRecord(value)) {
    const pairs = Object.entries(value).filter(([, item]) => !isMissing(item));
    if (!explode) return prefix + label + pairs.flat().map(write).join(",");
    return prefix + pairs.map((pair) => pair.map(write).join("=")).join(separator);
  }
  const items = [value].flat().filter((item) => !isMissing(item));
  if (!explode) return prefix + label + items.map(write).join(",");
  return prefix + items.map((item) => label + write(item)).join(separator);
}
