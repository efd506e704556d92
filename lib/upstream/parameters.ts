import { stringifyJson } from "../base/json.js";
import { hasFields, type Fields } from "../base/values.js";
import { choice } from "./setting-values.js";

export const LIST_STYLES = ["repeat", "comma", "pipe", "space", "brackets", "indices"] as const;
export type ListStyle = (typeof LIST_STYLES)[number];

/** One style for all lists, or one for each parameter. */
type ListStyles = ListStyle | ReadonlyMap<string, ListStyle>;

const SEPARATORS: Partial<Record<ListStyle, string>> = { comma: ",", pipe: "|", space: "%20" };

export function readListStyles(value: unknown): ListStyles {
  if (value === undefined || value === null) return "repeat";
  if (!hasFields(value)) return choice("http.lists", LIST_STYLES, value);
  const styles = new Map<string, ListStyle>();
  for (const [name, style] of Object.entries(value)) {
    styles.set(name, choice(`http.lists.${name}`, LIST_STYLES, style ?? "repeat"));
  }
  return styles;
}

/** What the parameters are for, which decides what becomes of a list without items. */
type ParameterUse = "read" | "write" | "form";

/** Encodes a query or a form: `a=1&a=2` for a list, `a[b]=1` for an object, `a[0][b]=1` for rows. */
export function encodeParameters(fields: Fields, styles: ListStyles, use: ParameterUse): string {
  const keys = Object.keys(fields);
  if (keys.length === 0) return "";
  const pairs: string[] = [];

  function add(key: string, value: unknown, outer: ListStyle): void {
    const style = (typeof styles === "object" && styles.get(key)) || outer;
    if (Array.isArray(value)) {
      const before = pairs.length;
      addList(key, value, style);
      if (pairs.length === before) addEmptyList(key, style);
    } else if (isNested(value)) {
      for (const [name, field] of Object.entries(value)) add(`${key}[${name}]`, field, style);
    } else if (value != null) {
      pairs.push(`${encodeComponent(key)}=${encodeComponent(scalarText(value))}`);
    }
  }

  function addList(key: string, list: unknown[], style: ListStyle): void {
    // Without indices, nothing would say where one row ends and the next begins.
    if (style === "indices" || list.some((item) => Array.isArray(item) || isNested(item))) {
      return list.forEach((item, index) => add(`${key}[${index}]`, item, style));
    }
    const separator = SEPARATORS[style];
    if (!separator) {
      const itemKey = style === "brackets" ? `${key}[]` : key;
      return list.forEach((item) => add(itemKey, item, style));
    }

    const texts = list.filter((item) => item != null).map(scalarText);
    if (style === "space" && texts.some((text) => text.includes(" "))) {
      throw new Error(`A value of "${key}" has a space, which http.lists makes its separator`);
    }
    if (texts.length > 0) {
      pairs.push(`${encodeComponent(key)}=${texts.map(encodeComponent).join(separator)}`);
    }
  }

  function addEmptyList(key: string, style: ListStyle): void {
    if (use === "write") {
      throw new Error(
        `httpCall cannot send the empty list "${key}" in the query of a write, ` +
          "where it would pass for no filter",
      );
    }
    if (use === "read" && SEPARATORS[style]) pairs.push(`${encodeComponent(key)}=`);
  }

  for (const key of keys) add(key, fields[key], typeof styles === "string" ? styles : "repeat");
  return pairs.join("&");
}

/** As a form does it. */
export function encodeComponent(text: string): string {
  return /^[\w.*-]*$/.test(text) ? text : new URLSearchParams([["", text]]).toString().slice(1);
}

export function isNested(value: unknown): value is Fields {
  return hasFields(value) && typeof value.toJSON !== "function";
}

/** One value as text. Dates, URLs and decimal classes say what theirs is through `toJSON`. */
export function scalarText(value: unknown): string {
  if (typeof value === "string") return value;
  const plain = hasFields(value) && typeof value.toJSON === "function" ? value.toJSON() : value;
  return typeof plain === "object" ? stringifyJson(plain) : String(plain);
}
