import { createLocalJWKSet, decodeJwt, errors, jwtVerify } from "jose";
import type { JSONWebKeySet, JWTPayload, JWTVerifyGetKey, JWTVerifyOptions } from "jose";
import { KeysUnavailable, RemoteKeys } from "./remote-keys.js";
import type { Claims, TokenOptions } from "./tokens.js";

export type Verdict =
  | { kind: "good"; claims: Claims }
  /** The reason is for the client, and quotes nothing of the token. */
  | { kind: "bad"; reason: string }
  | { kind: "no keys" };

const CLAIM_FAULTS = new Map([
  ["aud", "The token is for another audience"],
  ["exp", "The token has no time of expiry"],
  ["nbf", "The token is not valid yet"],
]);

export class Verifier {
  /** One issuer's keys never vouch for another's tokens. */
  private readonly keysByIssuer: Map<string | undefined, JWTVerifyGetKey>;

  constructor(private readonly options: TokenOptions) {
    const issuers = options.settings.jwtIssuer!;
    this.keysByIssuer = new Map(issuers.map((issuer) => [issuer, keysOf(issuer, options)]));
  }

  async verify(token: string): Promise<Verdict> {
    try {
      const { iss: issuer } = decodeJwt(token);
      const keys = this.keysByIssuer.get(issuer);
      if (!keys) return { kind: "bad", reason: "The token is from another issuer" };
      const rules = {
        issuer,
        audience: this.options.settings.jwtAudience,
        requiredClaims: ["exp"],
      };
      return { kind: "good", claims: frozen(await payloadOf(token, keys, rules)) as Claims };
    } catch (error) {
      if (error instanceof KeysUnavailable) return { kind: "no keys" };
      return { kind: "bad", reason: reasonFor(error) };
    }
  }
}

function keysOf(issuer: string, options: TokenOptions): JWTVerifyGetKey {
  const { jwtSecret, jwtJwks } = options.settings;
  const secret = jwtSecret === undefined ? undefined : new TextEncoder().encode(jwtSecret);
  if (secret && !options.keySet && jwtJwks === undefined) return () => secret;

  const published = options.keySet
    ? createLocalJWKSet(options.keySet as unknown as JSONWebKeySet)
    : new RemoteKeys(issuer, options).getKey;
  return (header, token) =>
    secret && header.alg.startsWith("HS") ? secret : published(header, token);
}

/** A token without a `kid` may be of any key of its kind. */
async function payloadOf(
  token: string,
  keys: JWTVerifyGetKey,
  rules: JWTVerifyOptions,
): Promise<JWTPayload> {
  try {
    return (await jwtVerify(token, keys, rules)).payload;
  } catch (error) {
    if (!(error instanceof errors.JWKSMultipleMatchingKeys)) throw error;
    const attempts = [];
    for await (const key of error) attempts.push(() => jwtVerify(token, key, rules));
    return (await Promise.any(attempts.map((attempt) => attempt()))).payload;
  }
}

function reasonFor(error: unknown): string {
  if (error instanceof errors.JWTExpired) return "The token has expired";
  const claim = error instanceof errors.JWTClaimValidationFailed ? error.claim : "";
  return CLAIM_FAULTS.get(claim) ?? "The token is not valid";
}

/** All the requests with one token share its claims, and a tool must not change them for the next. */
function frozen<T>(value: T): T {
  if (typeof value === "object" && value !== null) Object.values(value).forEach(frozen);
  return Object.freeze(value);
}
