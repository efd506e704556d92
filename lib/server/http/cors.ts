import cors from "cors";
import type { Listener } from "./server.js";

/** How long a browser may go by one preflight. */
const PREFLIGHT_SECONDS = 600;

/** Lets the pages of these origins call. Throws if the flags make no sense. */
export function withCors(listener: Listener, origins: string[], credentials: boolean): Listener {
  if (credentials) checkCredentials(origins);

  const named = origins.filter((origin) => origin !== "*").map(asBrowsersSendIt);
  const addHeaders = cors({
    origin: origins.includes("*") ? "*" : named,
    credentials,
    methods: ["GET", "POST"],
    maxAge: PREFLIGHT_SECONDS,
  });
  return (request, response) => addHeaders(request, response, () => listener(request, response));
}

/** Throws unless `--cors-credentials` can go with these origins. */
export function checkCredentials(origins: string[]): void {
  if (origins.length === 0) throw new Error("--cors-credentials needs --cors <origin>");
  if (!origins.includes("*")) return;
  throw new Error(
    "--cors-credentials cannot go with --cors *, since any site could then act as your users. " +
      "Name each origin.",
  );
}

function asBrowsersSendIt(text: string): string {
  if (URL.canParse(text)) {
    const { protocol, host, href } = new URL(text);
    // `URL.origin` is "null" for the schemes of apps, such as capacitor://localhost.
    const origin = `${protocol}//${host}`;
    const hasNothingElse = href === origin || href === `${origin}/`;
    if (hasNothingElse && host !== "" && !/[*,]/.test(host)) return origin;
  }
  throw new Error(
    `--cors takes * or an origin such as https://app.example, with no path or wildcard, but got ${JSON.stringify(text)}`,
  );
}
