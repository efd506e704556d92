// What several layers have to know of HTTP.

const SAFE_METHODS = new Set(["GET", "HEAD", "OPTIONS", "QUERY", "TRACE"]);

/** The headers that add up, where of any other the last one counts. */
export const LIST_HEADERS: ReadonlySet<string> = new Set(["set-cookie", "vary"]);

/** For a method in upper case. */
export function isSafeMethod(method: string): boolean {
  return SAFE_METHODS.has(method);
}

export function tryUrl(text: string, base?: string): URL | undefined {
  return URL.canParse(text, base) ? new URL(text, base) : undefined;
}

export function isHttpUrl(text: string): boolean {
  return /^https?:\/\//i.test(text) && URL.canParse(text);
}
