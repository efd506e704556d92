import { once } from "node:events";
import { isIP } from "node:net";
import { Redis, type RedisOptions } from "ioredis";
import type { CacheStore, Logger } from "../base/tool-types.js";
import { messageOf } from "../base/values.js";
import { createRedisCache } from "../node/redis-cache.js";
import { parseRedisUrl } from "../settings/urls.js";
import { ReportedStoreError } from "../upstream/cache/tolerant-store.js";

const SILENCE_MS = 2_000;
const LONGEST_RETRY_MS = 1_000;
/** Bounds the backlog at a Redis that is slow but never silent. */
const MAX_PENDING_COMMANDS = 10_000;

const CLIENT_OPTIONS: RedisOptions = {
  // A command is sent now or not at all: a late write could bring back an outdated entry.
  enableOfflineQueue: false,
  autoResendUnfulfilledCommands: false,
  maxRetriesPerRequest: 0,
  connectTimeout: SILENCE_MS,
  socketTimeout: SILENCE_MS,
  retryStrategy: (attempt) => Math.min(attempt * 100, LONGEST_RETRY_MS),
  // After a failover the old primary is read-only, and a new connection finds its successor.
  reconnectOnError: (error) => error.message.startsWith("READONLY"),
};

/** Made once, since an outage would make one for each call. */
const NOT_DONE = new ReportedStoreError("Redis did not carry out the command");

type Command = keyof CacheStore;

/** The store behind `--redis`. While Redis is away, every command fails at once. */
export class SharedCache implements CacheStore {
  readonly client: Redis;
  private readonly store: Required<CacheStore>;
  /** What the log calls it: the host and port, and never the password. */
  private readonly name: string;
  private state: "starting" | "up" | "down" | "closed" = "starting";
  private readonly failing = new Set<Command>();
  private pending = 0;

  private constructor(
    url: URL,
    private readonly logger: Logger,
  ) {
    this.name = `Redis at ${url.host}`;
    this.client = new Redis(url.href, { ...CLIENT_OPTIONS, ...tlsOptions(url) });
    this.store = createRedisCache(this.client);
    this.client.on("ready", () => this.markUp());
    this.client.on("error", (error) => this.onError(error));
    this.client.on("close", () => this.markDown("the connection closed"));
  }

  /** Waits for the first attempt to connect, and resolves whether or not it succeeds. */
  static async open(url: string, logger: Logger): Promise<SharedCache> {
    const cache = new SharedCache(parseRedisUrl(url), logger);
    const signal = AbortSignal.timeout(SILENCE_MS);
    await once(cache.client, "ready", { signal }).catch(() => cache.markDown("it did not answer"));
    return cache;
  }

  get(key: string): Promise<unknown> {
    return this.attempt("get", () => this.store.get(key));
  }

  async set(key: string, value: unknown, ttlSeconds: number): Promise<void> {
    await this.attempt("set", () => this.store.set(key, value, ttlSeconds));
  }

  async delete(key: string): Promise<void> {
    await this.attempt("delete", () => this.store.delete(key));
  }

  /** Lets the writes that were already sent finish, if Redis is answering. */
  async close(): Promise<void> {
    this.state = "closed";
    await this.client.quit().catch(() => {});
    this.client.disconnect();
  }

  /** A failure is passed on, since the cache must know which of its commands had no effect. */
  private async attempt(command: Command, send: () => unknown): Promise<unknown> {
    if (this.state !== "up" || this.pending >= MAX_PENDING_COMMANDS) throw NOT_DONE;
    this.pending++;
    try {
      const result = await send();
      if (this.failing.delete(command)) this.logger.info?.(`${this.name} can ${command} again`);
      return result;
    } catch (error) {
      this.markFailing(command, error);
      throw NOT_DONE;
    } finally {
      this.pending--;
    }
  }

  private onError(error: NodeJS.ErrnoException): void {
    // A refusal from each of a host's addresses comes as one error without a message.
    this.markDown(error.message || String(error.code));
    // An error need not end the connection (a refused SELECT does not), but only a new one is "ready".
    if (this.client.status === "connect" || this.client.status === "ready") {
      this.client.stream.destroy();
    }
  }

  private markUp(): void {
    if (this.state === "closed") return;
    this.state = "up";
    this.logger.info?.(`${this.name} is connected`);
  }

  private markDown(reason: string): void {
    if (this.state === "down" || this.state === "closed") return;
    this.state = "down";
    this.logger.warn?.(`${this.name} is unavailable, so nothing is cached for now: ${reason}`);
  }

  /** For a Redis that is connected but refuses a command, as when its memory is full. */
  private markFailing(command: Command, error: unknown): void {
    if (this.client.status !== "ready" || this.failing.has(command)) return;
    this.failing.add(command);
    this.logger.warn?.(`${this.name} cannot ${command} entries: ${messageOf(error)}`);
  }
}

/** Node sends no server name unless it is given one, and hosted Redis services route by it. */
function tlsOptions({ protocol, hostname }: URL): RedisOptions {
  // An address may not be a server name.
  const isAddress = hostname.startsWith("[") || isIP(hostname) !== 0;
  return protocol === "rediss:" && !isAddress ? { tls: { servername: hostname } } : {};
}
