// JSON pointers, as they stand after the `#` of a reference.
import { percentDecoded } from "../../base/percent-escapes.js";

/** The steps of a JSON pointer, or undefined for an anchor. */
export function keysOf(fragment: string): string[] | undefined {
  if (!/^#?(\/|$)/.test(fragment)) return undefined;
  const keys = fragment.split("/").slice(1);
  return keys.map((key) => percentDecoded(key).replaceAll("~1", "/").replaceAll("~0", "~"));
}

/** What the value at these keys is called, if it is a whole file or one of a list of schemas. */
export function nameAt(url: URL, keys: string[]): string | undefined {
  if (keys.length === 0) return percentDecoded(url.pathname).replace(/^.*\/|\.\w+$/g, "");
  const isListed = keys.length === 1 || /^(schemas|definitions|\$defs)$/.test(keys.at(-2)!);
  return isListed ? keys.at(-1) : undefined;
}
