/** A comma inside quotes does not end a directive. */
const DIRECTIVE = /([^\s,=]+)(?:\s*=\s*("(?:[^"\\]|\\.)*"|[^,]*))?/g;
const IN_SECONDS = new Set(["max-age", "s-maxage", "min-fresh"]);
/** RFC 9111 lets this stand for any larger number. */
export const MOST_SECONDS = 2 ** 31;

/** By lower-case name. The fields that `private` or `no-cache` lists are left out, so it covers all. */
export type Directives = Map<string, number | true>;

/** Reads `Cache-Control`. Seconds that are invalid, or that conflict, count as 0. */
export function parseDirectives(header = ""): Directives {
  const directives: Directives = new Map();
  for (const match of header.toLowerCase().matchAll(DIRECTIVE)) {
    const name = match[1]!;
    const argument = match[2]?.replace(/^"(.*)"$/, "$1");
    const value = IN_SECONDS.has(name) ? (parseSeconds(argument) ?? 0) : true;
    const conflicts = directives.has(name) && directives.get(name) !== value;
    directives.set(name, conflicts ? 0 : value);
  }
  return directives;
}

export function formatDirectives(directives: Directives): string | undefined {
  const parts = [...directives].map(([name, value]) =>
    value === true ? name : `${name}=${value}`,
  );
  return parts.length > 0 ? parts.join(", ") : undefined;
}

export function parseSeconds(text = ""): number | undefined {
  return /^\d+$/.test(text.trim()) ? Math.min(Number(text), MOST_SECONDS) : undefined;
}
