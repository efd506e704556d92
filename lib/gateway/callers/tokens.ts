// Who is calling: finds a request's token, and the claims that it proves.
import { parseCookie } from "cookie";
import { LRUCache } from "lru-cache";
import { isHttpUrl } from "../../base/http.js";
import type { Logger } from "../../base/tool-types.js";
import type { Fields } from "../../base/values.js";
import type { Settings } from "../../settings/model.js";
import { refusal, RETRY_SOON } from "../answers/refusal.js";
import type { RequestHeaders } from "../http/exchange.js";
import type { Eventually } from "../operation.js";
import type { NameOf } from "../parts.js";
import type { Verdict, Verifier } from "./verifier.js";

const MAX_TOKENS = 10_000;
const MAX_CHARACTERS = 16 * 2 ** 20;
const BEARER = /^bearer(?: +|$)/i;
const SHORTEST_SOUND_SECRET = 32;

export interface TokenOptions {
  settings: Settings;
  nameOf: NameOf;
  logger: Logger | undefined;
  /** The keys themselves, in place of a URL. */
  keySet?: Fields;
  fetch?: typeof globalThis.fetch;
}

export type Claims = Readonly<Fields> & { exp: number };

export class Tokens {
  private verifier: Promise<Verifier> | undefined;
  private readonly verified = new LRUCache<string, Claims>({
    max: MAX_TOKENS,
    maxSize: MAX_CHARACTERS,
    sizeCalculation: (_, token) => token.length,
  });

  private constructor(private readonly options: TokenOptions) {}

  /** Undefined with no issuer. Throws if the settings make no sense. */
  static of(options: TokenOptions): Tokens | undefined {
    checkSettings(options);
    return options.settings.jwtIssuer?.length ? new Tokens(options) : undefined;
  }

  /** Undefined without a token. It throws a refusal of a bad one, unless that came in the cookie. */
  claimsIn({ authorization = "", cookie }: RequestHeaders): Eventually<Claims | undefined> {
    const scheme = BEARER.exec(authorization)?.[0];
    const { jwtCookie } = this.options.settings;
    let token: string | undefined;
    if (scheme) token = authorization.slice(scheme.length);
    else if (jwtCookie && cookie) token = parseCookie(cookie)[jwtCookie];
    if (token === undefined) return undefined;

    const known = this.verified.get(token);
    if (known && Date.now() < known.exp * 1000) return known;
    return this.verify(token).then((verdict) => claimsOf(verdict, scheme === undefined));
  }

  private async verify(token: string): Promise<Verdict> {
    // Only a gateway that meets a token loads the cryptography.
    this.verifier ??= import("./verifier.js").then((it) => new it.Verifier(this.options));
    const verdict = await (await this.verifier).verify(token);
    if (verdict.kind === "good") this.verified.set(token, verdict.claims);
    return verdict;
  }
}

function claimsOf(verdict: Verdict, isFromCookie: boolean): Claims | undefined {
  if (verdict.kind === "good") return verdict.claims;
  if (verdict.kind === "no keys") {
    const http = { status: 503, headers: RETRY_SOON };
    throw refusal("The token cannot be verified now", http, "KEYS_UNAVAILABLE");
  }
  // A browser would keep sending it, and its owner could never log in again.
  if (isFromCookie) return undefined;
  const challenge = `Bearer error="invalid_token", error_description="${verdict.reason}"`;
  const http = { status: 401, headers: { "www-authenticate": challenge } };
  throw refusal(verdict.reason, http, "UNAUTHENTICATED");
}

function checkSettings({ settings, nameOf, keySet, logger }: TokenOptions): void {
  const { jwtIssuer: issuers = [], jwtAudience: audiences = [], jwtSecret, jwtJwks } = settings;
  if (issuers.length === 0) {
    const others = ["jwtJwks", "jwtSecret", "jwtAudience", "jwtCookie"] as const;
    const given = keySet ? "jwtJwks" : others.find((name) => settings[name] !== undefined);
    if (!given) return;
    throw new Error(`${nameOf(given)} needs ${nameOf("jwtIssuer")}, or no token would be checked`);
  }
  if (audiences.length === 0) {
    const reason = "or a token that is meant for another service would pass";
    throw new Error(`${nameOf("jwtIssuer")} needs ${nameOf("jwtAudience")}, ${reason}`);
  }
  if (keySet && !Array.isArray(keySet.keys)) {
    throw new Error(`${nameOf("jwtJwks")} must be a key set, with a list of "keys"`);
  }
  const isDiscovered = !keySet && jwtJwks === undefined && jwtSecret === undefined;
  if (isDiscovered && !issuers.every(isHttpUrl)) {
    const keys = `${nameOf("jwtJwks")} or ${nameOf("jwtSecret")}`;
    throw new Error(`${nameOf("jwtIssuer")} must be an http or https URL, unless ${keys} is given`);
  }
  if (jwtSecret !== undefined && jwtSecret.length < SHORTEST_SOUND_SECRET) {
    logger?.warn?.(
      `${nameOf("jwtSecret")} can be guessed from a token. Give it 32 random bytes or more`,
    );
  }
}
