// Two ways to read percent escapes, neither of which throws on a malformed one.

/** A text with a malformed escape stays as it is. */
export function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** For a run of escapes and nothing else. Bytes that are not UTF-8 become U+FFFD. */
export function decodeEscapes(escapes: string): string {
  return new URLSearchParams(escapes).keys().next().value!;
}
