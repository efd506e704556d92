// The URLs of a proxy and of Redis. They may hold a password, so no error quotes them.
import { tryUrl } from "../base/http.js";

export interface ProxyAddress {
  origin: string;
  /** As `user:password`. */
  credentials?: string;
}

export function parseProxy(text: string): ProxyAddress {
  const url = tryUrl(text);
  // A "/", "?" or "#" in a password ends the host early, and the rest would pass for a path.
  if (!url || !/^https?:$/.test(url.protocol) || url.pathname + url.search + url.hash !== "/") {
    throw invalidProxy();
  }
  const { origin, username, password } = url;
  if (username === "" && password === "") return { origin };
  try {
    return { origin, credentials: decodeURIComponent(`${username}:${password}`) };
  } catch {
    throw invalidProxy();
  }
}

function invalidProxy(): Error {
  return new Error(
    "Give an http or https URL with no path, such as http://user:password@proxy:3128. " +
      "Percent-encode any / ? # or % in the password.",
  );
}

export function parseRedisUrl(text: string): URL {
  const url = tryUrl(text);
  const isRedis = url?.protocol === "redis:" || url?.protocol === "rediss:";
  if (isRedis && url.host && /^(\/\d*)?$/.test(url.pathname + url.search + url.hash)) return url;
  throw new Error(
    "Give a URL of the form redis://user:password@host:port/database, or rediss:// for TLS. " +
      "Only the host is required. Percent-encode special characters in the password.",
  );
}
