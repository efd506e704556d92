// An issuer's published keys. Anyone can send a token with an unknown key, so no token can make us
// ask for them more often than these intervals allow, also while the issuer is down.
import { createRemoteJWKSet, customFetch, errors, type JWTVerifyGetKey } from "jose";
import { messageOf, type Fields } from "../../base/values.js";
import type { TokenOptions } from "./tokens.js";

const TIMEOUT_MS = 5_000;
/** Between attempts, until one has succeeded. */
const RETRY_MS = 1_000;
const COOLDOWN_MS = 5_000;
/** After this they are fetched again, so that a withdrawn key stops working. */
const MAX_AGE_MS = 600_000;

export class KeysUnavailable extends Error {}

export class RemoteKeys {
  private keys: ReturnType<typeof createRemoteJWKSet> | undefined;
  private loadedAt: number | undefined;
  private nextAttemptAt = 0;
  private latestAttempt = Promise.resolve();

  constructor(
    private readonly issuer: string,
    private readonly options: TokenOptions,
  ) {}

  readonly getKey: JWTVerifyGetKey = async (header, token) => {
    const { loadedAt } = this;
    if (loadedAt === undefined) await this.load();
    // Meanwhile, and if that fails, the keys that we have will do.
    else if (Date.now() - loadedAt > MAX_AGE_MS) this.load().catch(() => {});

    try {
      return await this.keys!(header, token);
    } catch (error) {
      if (loadedAt === undefined || !(error instanceof errors.JWKSNoMatchingKey)) throw error;
      await this.load();
      return this.keys!(header, token);
    }
  };

  private load(): Promise<void> {
    if (Date.now() < this.nextAttemptAt) return this.latestAttempt;
    this.nextAttemptAt = Date.now() + (this.loadedAt === undefined ? RETRY_MS : COOLDOWN_MS);
    return (this.latestAttempt = this.attempt());
  }

  private async attempt(): Promise<void> {
    const { settings, fetch = globalThis.fetch, logger } = this.options;
    try {
      const url = this.keys ? undefined : (settings.jwtJwks ?? (await this.discover(fetch)));
      this.keys ??= createRemoteJWKSet(new URL(url!), {
        // It is this class that decides when to fetch.
        cooldownDuration: Infinity,
        cacheMaxAge: Infinity,
        timeoutDuration: TIMEOUT_MS,
        [customFetch]: (...request) => fetch(...request),
      });
      await this.keys.reload();
    } catch (cause) {
      const err = messageOf((cause as Error).cause ?? cause);
      logger?.error?.({ issuer: this.issuer, err }, "[serve] cannot fetch the issuer's keys");
      throw new KeysUnavailable(undefined, { cause });
    }
    if (this.loadedAt === undefined) this.nextAttemptAt = 0;
    this.loadedAt = Date.now();
  }

  private async discover(fetch: typeof globalThis.fetch): Promise<string> {
    const url = `${this.issuer.replace(/\/$/, "")}/.well-known/openid-configuration`;
    const response = await fetch(url, { signal: AbortSignal.timeout(TIMEOUT_MS) });
    const text = await response.text();
    if (!response.ok) throw new Error(`${url} answered with status ${response.status}`);
    const { issuer, jwks_uri: keysUrl } = JSON.parse(text) as Fields;
    if (issuer !== this.issuer) {
      throw new Error(`${url} is of the issuer ${JSON.stringify(issuer)}`);
    }
    if (typeof keysUrl !== "string") throw new Error(`${url} has no jwks_uri`);
    return keysUrl;
  }
}
