import { entriesOf, fieldsOf, listOf, textOf } from "../read/loose.js";
import { isRemote } from "../read/source.js";

/** The first of the `servers` that has a usable URL, or its HTTPS twin. */
export function serverUrl(servers: unknown, description: URL): string | undefined {
  const base = isRemote(description) ? description.href : undefined;
  const urls = writtenUrls(servers).flatMap((url) => absoluteUrl(url, base) ?? []);
  const secure = urls[0]?.replace(/^http:/, "https:");
  return (urls.find((url) => url === secure) ?? urls[0])?.replace(/\/+$/, "");
}

/** What stands before the path of an operation, such as `/v1`. A server's URL may be relative. */
export function serverPaths(servers: unknown): string[] {
  const urls = writtenUrls(listOf(servers).flatMap(withEachValue));
  return [...new Set(urls.map((url) => url.trim().replace(/^([^/]*\/\/)?[^/]*/, "")))];
}

/** The server, and a copy for each other value that one of its variables lists. */
function withEachValue(server: unknown): unknown[] {
  const { url, variables } = fieldsOf(server);
  const copies = entriesOf(variables).flatMap(([name, variable]) =>
    listOf(fieldsOf(variable).enum).map((value) => {
      return { url, variables: { ...fieldsOf(variables), [name]: { default: value } } };
    }),
  );
  return [server, ...copies];
}

/** With the defaults of their variables. */
function writtenUrls(servers: unknown): string[] {
  return listOf(servers).flatMap((server) => {
    const { url, variables } = fieldsOf(server);
    const filled = textOf(url)?.replace(/\{([^{}]+)\}/g, (placeholder, name: string) => {
      const value = fieldsOf(fieldsOf(variables)[name]).default;
      return value === "" ? "" : (textOf(value) ?? placeholder);
    });
    return filled ?? [];
  });
}

/** Without a password or a query, which may be secrets. */
export function absoluteUrl(text: string | undefined, base?: string): string | undefined {
  const written = text?.trim().replace(/^\/\//, "https://");
  if (written === undefined || /[{}]/.test(written) || !URL.canParse(written, base)) {
    return undefined;
  }
  const url = new URL(written, base);
  return isRemote(url) ? url.origin + url.pathname : undefined;
}
