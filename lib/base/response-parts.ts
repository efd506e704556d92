// What bridges add to the HTTP response, through `std.response`.
import { setField } from "./values.js";

export interface ResponseParts {
  /** By their names in lower case. */
  headers: Record<string, string>;
  /** Finished `Set-Cookie` values, in order. */
  cookies: string[];
}

export const RESPONSE_TOOL = "std.response";

// A registered symbol, since a tools module may import another copy of this package.
const PARTS = Symbol.for("bridgeflow.responseParts");

/** The result of a call. It looks empty, so that no wire can carry a cookie into a log. */
export function carrying(parts: ResponseParts): object {
  return Object.defineProperty({}, PARTS, { value: parts });
}

export function partsCarriedBy(result: unknown): ResponseParts | undefined {
  return (result as { [PARTS]?: ResponseParts } | null | undefined)?.[PARTS];
}

/** A later header wins, and cookies add up. Undefined if nothing is set. */
export function mergeResponseParts(all: readonly ResponseParts[]): ResponseParts | undefined {
  const headers: Record<string, string> = {};
  const cookies = new Set<string>();
  for (const parts of all) {
    for (const [name, text] of Object.entries(parts.headers)) setField(headers, name, text);
    for (const cookie of parts.cookies) {
      // A repeat takes the later place, since a browser keeps the last cookie of a name.
      cookies.delete(cookie);
      cookies.add(cookie);
    }
  }
  const isEmpty = cookies.size === 0 && Object.keys(headers).length === 0;
  return isEmpty ? undefined : { headers, cookies: [...cookies] };
}
