import cors from "cors";
import type { Settings } from "../../settings/model.js";
import { asBrowsersSendIt } from "../../settings/texts.js";
import type { NameOf } from "../parts.js";
import type { Exchange, Handler, ReplyHeaders } from "./exchange.js";
import { emptyReply } from "./replies.js";

/** How long a browser may go by one preflight. */
const PREFLIGHT_SECONDS = 600;

type CorsSettings = Pick<Settings, "cors" | "corsCredentials">;

/** Lets the pages of the named origins call. Throws if the settings make no sense. */
export function withCors(settings: CorsSettings, nameOf: NameOf): (handler: Handler) => Handler {
  checkCredentials(settings, nameOf);
  const { cors: origins = [], corsCredentials: credentials } = settings;
  if (origins.length === 0) return (handler) => handler;

  const addHeaders = cors({
    origin: origins.includes("*") ? "*" : origins.map(asBrowsersSendIt),
    credentials,
    methods: ["GET", "POST"],
    maxAge: PREFLIGHT_SECONDS,
  });
  return (handler) => (exchange) => {
    const added: ReplyHeaders = (exchange.addedHeaders ??= {});
    // All that the library uses of Node's response.
    const response = {
      getHeader: (name: string) => added[name.toLowerCase()],
      setHeader: (name: string, value: string) => (added[name.toLowerCase()] = value),
      end: () => exchange.send(emptyReply(204)),
    };
    addHeaders(exchange, response, () => handler(exchange));
  };
}

/** For the transports that have to turn a page away themselves. `allowed` is the setting `cors`. */
export function isAllowedOrigin(origin: string, allowed: string[]): boolean {
  return allowed.some((it) => it === "*" || asBrowsersSendIt(it) === origin);
}

/** A page that may call can also read the headers that are set for it, such as `Retry-After`. */
export function exposeHeaders({ addedHeaders }: Exchange, headers: ReplyHeaders): void {
  if (!addedHeaders?.["access-control-allow-origin"]) return;
  const names = Object.keys(headers).filter((name) => name !== "set-cookie");
  if (names.length > 0) addedHeaders["access-control-expose-headers"] = names.join(", ");
}

export function checkCredentials(
  { cors = [], corsCredentials }: CorsSettings,
  nameOf: NameOf,
): void {
  if (!corsCredentials) return;
  const [credentials, origins] = [nameOf("corsCredentials"), nameOf("cors")];
  if (cors.length === 0) throw new Error(`${credentials} needs ${origins} <origin>`);
  if (!cors.includes("*")) return;
  throw new Error(
    `${credentials} cannot go with ${origins} *, since any site could then act as your users. ` +
      "Name each origin.",
  );
}
