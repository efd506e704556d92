export interface ProxyAddress {
  origin: string;
  /** The value of `Proxy-Authorization`. */
  authorization?: string;
}

/** Its error does not quote the URL, which may hold a password. */
export function parseProxy(text: string): ProxyAddress {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  // A "/", "?" or "#" in a password ends the host early, and the rest would pass for a path.
  if (!url || !/^https?:$/.test(url.protocol) || url.pathname + url.search + url.hash !== "/") {
    throw invalidProxy();
  }
  if (url.username === "" && url.password === "") return { origin: url.origin };
  const credentials = Buffer.from(decode(`${url.username}:${url.password}`));
  return { origin: url.origin, authorization: `Basic ${credentials.toString("base64")}` };
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw invalidProxy();
  }
}

function invalidProxy(): Error {
  return new Error(
    "--proxy takes an http or https URL with no path, such as http://user:password@proxy:3128. " +
      "Percent-encode any / ? # or % in the password.",
  );
}
