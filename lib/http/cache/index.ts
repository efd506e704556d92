import { LRUCache } from "lru-cache";
import type { CacheStore } from "../../base/tool-types.js";
import { BodyTooLargeError } from "../errors.js";
import { Flights } from "../flights.js";
import { withoutCookies } from "../headers.js";
import { isRead } from "../request.js";
import { isSuccess, isUsable } from "../response.js";
import type { CallSettings, HttpRequest, HttpResponse, Send } from "../types.js";
import { canAnswer, isEntry, toEntry } from "./entry.js";
import { freshSeconds } from "./freshness.js";
import { GuardedStore } from "./guarded-store.js";
import { identitiesStaleAfter, identityOf, webHash, type Hash } from "./key.js";
import { createMemoryStore } from "./memory-store.js";
import { WriteLog } from "./write-log.js";

const WRITE_METHODS = new Set(["PUT", "PATCH", "POST", "DELETE"]);
const MAX_URL_CHARACTERS = 8_000_000;

/** Answers from the cache where `settings.cache` allows, and keeps the cache true after writes. */
export function caching(send: Send, cacheStore?: CacheStore, hash: Hash = webHash): Send {
  const store = new GuardedStore(cacheStore ?? createMemoryStore());
  const writes = new WriteLog();
  const flights = new Flights<HttpResponse>((it) => ({
    ...it,
    headers: withoutCookies(it.headers),
  }));
  // Most answers cannot be cached. Our own store holds only what we put there, so for any other
  // URL no key needs to be worked out.
  const storedUrls = cacheStore
    ? undefined
    : new LRUCache<string, true>({
        maxSize: MAX_URL_CHARACTERS,
        sizeCalculation: (_, url) => url.length,
      });

  async function sendAndInvalidate(
    request: HttpRequest,
    settings: CallSettings,
  ): Promise<HttpResponse> {
    const response = await send(request, settings);
    if (WRITE_METHODS.has(request.method) && isSuccess(response)) {
      await Promise.all(identitiesStaleAfter(request).map((stale) => drop(stale, settings)));
    }
    return response;
  }

  async function drop(identity: string, settings: CallSettings): Promise<void> {
    const key = await hash(identity);
    writes.record(key);
    await store.delete(key, settings);
  }

  async function readThrough(
    key: string,
    request: HttpRequest,
    settings: CallSettings,
  ): Promise<HttpResponse> {
    const value = await store.get(key, settings);
    // A copy, since a store may hand out the very object that it holds.
    const stored = isEntry(value) && { ...value };
    if (stored && canAnswer(stored, settings) && isUsable(request, stored)) {
      if (stored.size > settings.maxBytes) throw new BodyTooLargeError(request, settings.maxBytes);
      return stored;
    }

    return sendAndKeep(request, settings, key);
  }

  async function sendAndKeep(
    request: HttpRequest,
    settings: CallSettings,
    knownKey?: string,
  ): Promise<HttpResponse> {
    const writesBefore = writes.latest;
    const response = await (isRead(request.method) ? send : sendAndInvalidate)(request, settings);
    const fresh = freshSeconds(request, response);
    const seconds = settings.cache === "auto" ? fresh : settings.cache;
    if (seconds <= 0 || !isUsable(request, response)) return response;

    const key = knownKey ?? (await hash(identityOf(request)));
    const wasOvertaken = (): boolean => writes.lastTo(key) > writesBefore;
    if (wasOvertaken()) return response;
    storedUrls?.set(request.url.href, true);
    await store.set(key, toEntry(request, response, fresh), seconds, settings);
    // A store need not carry out a `set` and a `delete` in the order they were asked for.
    if (wasOvertaken()) await store.delete(key, settings);
    return response;
  }

  async function lookUp(request: HttpRequest, settings: CallSettings): Promise<HttpResponse> {
    const key = await hash(identityOf(request));
    const { cache, retries, maxBytes, wantsFullResponse } = settings;
    if (cache === "auto") return readThrough(key, request, settings);

    // A call made after a write must not join a request that was sent before it.
    const manner = [writes.lastTo(key), cache, retries, maxBytes, wantsFullResponse].join();
    return flights.share([key, manner], settings, (common) => readThrough(key, request, common));
  }

  return (request, settings) => {
    // A page that is not a secure context has no `crypto.subtle`, and so no keys.
    if (hash === webHash && !globalThis.crypto?.subtle) return send(request, settings);
    if (!usesCache(request, settings)) return sendAndInvalidate(request, settings);
    const isUnknown = storedUrls && (storedUrls.size === 0 || !storedUrls.get(request.url.href));
    if (isUnknown && settings.cache === "auto") return sendAndKeep(request, settings);
    return lookUp(request, settings);
  };
}

function usesCache({ method }: HttpRequest, { cache }: CallSettings): boolean {
  return cache === "auto" ? isRead(method) : cache > 0;
}
