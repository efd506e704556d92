// What a response's `content-encoding` names, and which part of that `fetch` has not undone.

/** Servers put these into `content-encoding`, although they have done nothing to the body. */
const NO_ENCODING =
  /^(|identity|none|binary|[78]bit|text|plain|(aws-)?chunked|utf-?\d+|(us-)?ascii|iso-8859-\d+|windows-\d+)$/;
const UNDONE_BY_EVERY_FETCH = new Set(["gzip", "x-gzip", "deflate", "br"]);
const ZSTD_MAGIC = [0x28, 0xb5, 0x2f, 0xfd];

/** In the order in which they were applied. */
export function encodingsIn(header: string): string[] {
  const names = header.split(",").map((name) => name.trim().toLowerCase());
  return names.filter((name) => !NO_ENCODING.test(name));
}

/** Some servers leave it out of `deflate`. Its first byte names method 8. */
export function hasZlibWrapper([first = 0]: Uint8Array): boolean {
  return (first & 0x0f) === 8;
}

/**
 * `fetch` undoes either all encodings or none, and does not say which it did.
 *
 *     gzip, br         both are undone
 *     gzip, sdch       neither is, since it does not know one
 *     br, identity     neither is, since it does not know the idle label either
 */
export function isLeftEncodedByFetch(header: string, body: Uint8Array): boolean {
  const names = encodingsIn(header);
  if (names.length === 0) return false;
  if (names.length < header.split(",").length) return true;
  // Only newer runtimes know zstd.
  if (header.toLowerCase() === "zstd") return ZSTD_MAGIC.every((byte, at) => body[at] === byte);
  return !names.every((name) => UNDONE_BY_EVERY_FETCH.has(name));
}
