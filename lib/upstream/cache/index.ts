import { LRUCache } from "lru-cache";
import type { CacheStore } from "../../base/tool-types.js";
import { BodyTooLargeError } from "../errors.js";
import { Flights, sharingKey } from "../flights.js";
import { withoutCookies } from "../headers.js";
import { isRead, isWrite } from "../request.js";
import { isUsable } from "../response.js";
import type { CallSettings, HttpRequest, HttpResponse, SendRequest } from "../types.js";
import { canAnswer, isEntry, toEntry, toResponse } from "./entry.js";
import { freshSeconds } from "./freshness.js";
import { changedBy, scopeOf, scopesOutdatedBy } from "./invalidation.js";
import { identityOf, webHash, type Hash } from "./key.js";
import { Marks, type Mark } from "./marks.js";
import { createMemoryStore } from "./memory-store.js";
import { FAILED, TolerantStore } from "./tolerant-store.js";
import { WriteLog } from "./write-log.js";

const MAX_URL_CHARACTERS = 8_000_000;

/** Where a request's entry belongs. */
interface EntryPlace {
  key: string;
  mark: Mark;
}

/** A response on its way into the store. */
interface Received {
  request: HttpRequest;
  response: HttpResponse;
  /** The seconds for which its headers let it be reused. */
  fresh: number;
  /** It may show the state before any write with a higher number. */
  writesBefore: number;
  /** As it was when the request set out, if it was looked up then. */
  place?: EntryPlace | undefined;
}

/** Answers from the cache where `settings.cache` allows, and keeps the cache true after writes. */
export function caching(
  send: SendRequest,
  cacheStore?: CacheStore,
  hash: Hash = webHash,
): SendRequest {
  const store = new TolerantStore(cacheStore ?? createMemoryStore());
  const writes = new WriteLog();
  const marks = new Marks(store);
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

  /** Sends a write, and outdates what it may have changed. `onAnswer` is called between the two. */
  async function sendWrite(
    request: HttpRequest,
    settings: CallSettings,
    onAnswer?: () => void,
  ): Promise<HttpResponse> {
    const isSearch = request.method === "POST" && usesCache(request, settings);
    let response: HttpResponse;
    try {
      response = await send(request, settings);
    } catch (error) {
      // It may have been carried out all the same. The call's own time may be up by now.
      await outdate([request], isSearch, { ...settings, deadline: Infinity });
      throw error;
    }
    onAnswer?.();
    await outdate(changedBy(request, response), isSearch, settings);
    return response;
  }

  async function outdate(
    changed: HttpRequest[],
    isSearch: boolean,
    settings: CallSettings,
  ): Promise<void> {
    const scopes = [...new Set(changed.flatMap((write) => scopesOutdatedBy(write, isSearch)))];
    for (const scope of scopes) writes.record(scope);
    if (storedUrls?.size === 0) return;

    async function renew(scope: string): Promise<void> {
      const markKey = await hash(scope);
      // A store that is full still deletes, and without their mark the entries are outdated too.
      if (!(await marks.renew(markKey, settings))) await store.delete(markKey, settings);
    }
    await Promise.all(scopes.map(renew));
  }

  async function readThrough(
    key: string,
    request: HttpRequest,
    settings: CallSettings,
  ): Promise<HttpResponse> {
    const markKey = await hash(scopeOf(request));
    // The mark is in the store before the request sets out, so any later write replaces it.
    const [mark, value] = await Promise.all([
      marks.obtain(markKey, settings.cache === "auto" ? 0 : settings.cache, settings),
      store.get(key, settings),
    ]);
    const isCurrent = isEntry(value) && marks.isCurrent(value, mark);
    const stored = isCurrent && canAnswer(value, settings) && toResponse(value);
    if (stored && isUsable(request, stored, settings)) {
      if (stored.size > settings.maxBytes) throw new BodyTooLargeError(request, settings.maxBytes);
      return stored;
    }

    const place: EntryPlace = { key, mark };
    if (isWrite(request.method)) return writeAndKeep(request, settings, place);
    return sendAndKeep(request, settings, place);
  }

  async function sendAndKeep(
    request: HttpRequest,
    settings: CallSettings,
    place?: EntryPlace,
  ): Promise<HttpResponse> {
    const writesBefore = writes.latest;
    const sentAt = Date.now();
    const response = await send(request, settings);
    const fresh = freshSeconds(request, response, sentAt);
    if (fresh > 0 || settings.cache !== "auto") {
      await keep({ request, response, fresh, writesBefore, place }, settings);
    }
    return response;
  }

  async function writeAndKeep(
    request: HttpRequest,
    settings: CallSettings,
    place: EntryPlace,
  ): Promise<HttpResponse> {
    const writesBefore = writes.latest;
    const sentAt = Date.now();
    let wasOvertaken = false;
    const response = await sendWrite(request, settings, () => {
      wasOvertaken = writes.lastTo(scopeOf(request)) > writesBefore;
    });
    if (wasOvertaken) return response;
    const fresh = freshSeconds(request, response, sentAt);
    // Any but a search has just renewed its own mark, so its place is looked up again.
    const since =
      request.method === "POST" ? { writesBefore, place } : { writesBefore: writes.latest };
    await keep({ request, response, fresh, ...since }, settings);
    return response;
  }

  async function keep(received: Received, settings: CallSettings): Promise<void> {
    const { request, response, fresh, writesBefore } = received;
    const seconds = settings.cache === "auto" ? fresh : settings.cache;
    const entry = isUsable(request, response, settings) && toEntry(request, response, fresh);
    if (!entry) return;

    const { key, mark } = received.place ?? (await placeOf(request, seconds, settings));
    if (mark === FAILED || writes.lastTo(scopeOf(request)) > writesBefore) return;
    storedUrls?.set(request.url.href, true);
    await store.set(key, { ...entry, mark }, seconds, settings);
  }

  async function placeOf(
    request: HttpRequest,
    seconds: number,
    settings: CallSettings,
  ): Promise<EntryPlace> {
    const [key, markKey] = await Promise.all([hash(identityOf(request)), hash(scopeOf(request))]);
    return { key, mark: await marks.obtain(markKey, seconds, settings) };
  }

  async function lookUp(request: HttpRequest, settings: CallSettings): Promise<HttpResponse> {
    const key = await hash(identityOf(request));
    if (settings.cache === "auto") return readThrough(key, request, settings);

    // A call made after a write must not join a request that was sent before it.
    const variant = `${writes.lastTo(scopeOf(request))} ${sharingKey(settings)}`;
    return flights.share([key, variant], settings, (common) => readThrough(key, request, common));
  }

  return (request, settings) => {
    // A page that is not a secure context has no `crypto.subtle`, and so no keys.
    if (hash === webHash && !globalThis.crypto?.subtle) return send(request, settings);
    if (!usesCache(request, settings)) {
      return isWrite(request.method) ? sendWrite(request, settings) : send(request, settings);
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
