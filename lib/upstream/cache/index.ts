import { LRUCache } from "lru-cache";
import type { CacheStore } from "../../base/tool-types.js";
import { BodyTooLargeError } from "../errors.js";
import { Flights } from "../flights.js";
import { withoutCookies } from "../headers.js";
import { isRead } from "../request.js";
import { isUsable } from "../response.js";
import type { CallSettings, HttpRequest, HttpResponse, SendRequest } from "../types.js";
import { echoesToken } from "./echoes.js";
import { canAnswer, isEntry, toEntry, toResponse } from "./entry.js";
import { freshSeconds } from "./freshness.js";
import { TolerantStore } from "./tolerant-store.js";
import { BodyKeys, changedBy, isWrite } from "./invalidation.js";
import { identitiesStaleAfter, identityOf, webHash, type Hash } from "./key.js";
import { createMemoryStore } from "./memory-store.js";
import { WriteLog } from "./write-log.js";

const MAX_URL_CHARACTERS = 8_000_000;

/** Answers from the cache where `settings.cache` allows, and keeps the cache true after writes. */
export function caching(
  send: SendRequest,
  cacheStore?: CacheStore,
  hash: Hash = webHash,
): SendRequest {
  const store = new TolerantStore(cacheStore ?? createMemoryStore());
  const writes = new WriteLog();
  const bodyKeys = new BodyKeys();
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
    ownKey?: string,
  ): Promise<HttpResponse> {
    if (!isWrite(request.method)) return send(request, settings);
    let response: HttpResponse;
    try {
      response = await send(request, settings);
    } catch (error) {
      // It may have been carried out all the same. The call's own time may be up by now.
      await dropStale([request], { ...settings, deadline: Infinity }, ownKey);
      throw error;
    }
    await dropStale(changedBy(request, response), settings, ownKey);
    return response;
  }

  async function dropStale(
    changed: HttpRequest[],
    settings: CallSettings,
    ownKey: string | undefined,
  ): Promise<void> {
    const identities = new Set(changed.flatMap(identitiesStaleAfter));
    const readKeys = await Promise.all([...identities].map((identity) => hash(identity)));
    const keys = [...readKeys, ...changed.flatMap((write) => bodyKeys.takeStale(write, ownKey))];
    for (const key of keys) writes.record(key);
    await Promise.all(keys.map((key) => store.delete(key, settings)));
  }

  async function readThrough(
    key: string,
    request: HttpRequest,
    settings: CallSettings,
  ): Promise<HttpResponse> {
    if (!isRead(request.method)) bodyKeys.add(request, key);
    const value = await store.get(key, settings);
    const stored = isEntry(value) && canAnswer(value, settings) && toResponse(value);
    if (stored && isUsable(request, stored, settings)) {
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
    const sentAt = Date.now();
    const response = await (isRead(request.method)
      ? send(request, settings)
      : sendAndInvalidate(request, settings, knownKey));
    const fresh = freshSeconds(request, response, sentAt);
    const seconds = settings.cache === "auto" ? fresh : settings.cache;
    if (seconds <= 0 || !isUsable(request, response, settings)) return response;
    if (echoesToken(request, response)) return response;

    const key = knownKey ?? (await hash(identityOf(request)));
    const wasOvertaken = (): boolean => writes.lastTo(key) > writesBefore;
    if (wasOvertaken()) return response;
    storedUrls?.set(request.url.href, true);
    // Again, for a write that came between the first time and the sending.
    if (!isRead(request.method)) bodyKeys.add(request, key);
    await store.set(key, toEntry(request, response, fresh), seconds, settings);
    // A store need not carry out a `set` and a `delete` in the order they were asked for.
    if (wasOvertaken()) await store.delete(key, settings);
    return response;
  }

  async function lookUp(request: HttpRequest, settings: CallSettings): Promise<HttpResponse> {
    const key = await hash(identityOf(request));
    const { cache, retries, maxBytes, response, paging } = settings;
    if (cache === "auto") return readThrough(key, request, settings);

    // A call made after a write must not join a request that was sent before it.
    const manner = [
      writes.lastTo(key),
      cache,
      retries,
      maxBytes,
      response,
      paging?.way.kind,
      settings.xmlLists,
    ].join();
    return flights.share([key, manner], settings, (common) => readThrough(key, request, common));
  }

  return (request, settings) => {
    // A page that is not a secure context has no `crypto.subtle`, and so no keys.
    if (hash === webHash && !globalThis.crypto?.subtle) return send(request, settings);
    if (!usesCache(request, settings)) {
      return isWrite(request.method)
        ? sendAndInvalidate(request, settings)
        : send(request, settings);
    }
    const isUnknown = storedUrls && (storedUrls.size === 0 || !storedUrls.get(request.url.href));
    if (isUnknown && settings.cache === "auto") return sendAndKeep(request, settings);
    return lookUp(request, settings);
  };
}

function usesCache({ method, body }: HttpRequest, { cache }: CallSettings): boolean {
  // A key is made of text, and a form has a new boundary each time.
  return cache === "auto" ? isRead(method) : cache > 0 && typeof body !== "object";
}
