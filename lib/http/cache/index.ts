import type { CacheStore } from "../../base/tool-types.js";
import { BodyTooLargeError } from "../errors.js";
import { isSuccess, isUsable } from "../response.js";
import type { CallSettings, HttpRequest, HttpResponse, Send } from "../types.js";
import { canAnswer, isEntry, toEntry } from "./entry.js";
import { freshSeconds } from "./freshness.js";
import { GuardedStore } from "./guarded-store.js";
import { identitiesStaleAfter, identityOf, webHash, type Hash } from "./key.js";
import { createMemoryStore } from "./memory-store.js";
import { SharedRequests } from "./shared-requests.js";
import { WriteLog } from "./write-log.js";

const WRITE_METHODS = new Set(["PUT", "PATCH", "POST", "DELETE"]);

/** Answers from the cache where `settings.cache` allows, and keeps the cache true after writes. */
export function caching(send: Send, cacheStore?: CacheStore, hash: Hash = webHash): Send {
  const store = new GuardedStore(cacheStore ?? createMemoryStore());
  const writes = new WriteLog();
  const shared = new SharedRequests();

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

    const writesBefore = writes.latest;
    const wasOvertaken = (): boolean => writes.lastTo(key) > writesBefore;
    const response = await sendAndInvalidate(request, settings);
    const fresh = freshSeconds(request, response);
    const seconds = settings.cache === "auto" ? fresh : settings.cache;
    if (seconds > 0 && !wasOvertaken() && isUsable(request, response)) {
      await store.set(key, toEntry(request, response, fresh), seconds, settings);
      // A store need not carry out a `set` and a `delete` in the order they were asked for.
      if (wasOvertaken()) await store.delete(key, settings);
    }
    return response;
  }

  return async (request, settings) => {
    // A page that is not a secure context has no `crypto.subtle`, and so no keys.
    if (hash === webHash && !globalThis.crypto?.subtle) return send(request, settings);
    if (!usesCache(request, settings)) return sendAndInvalidate(request, settings);

    const key = await hash(identityOf(request));
    const { cache, retries, maxBytes, wantsFullResponse } = settings;
    if (cache === "auto") return readThrough(key, request, settings);

    // A call made after a write must not join a request that was sent before it.
    const sameCall = [key, writes.lastTo(key), cache, retries, maxBytes, wantsFullResponse].join();
    return shared.share(sameCall, settings, (common) => readThrough(key, request, common));
  };
}

function usesCache({ method }: HttpRequest, { cache }: CallSettings): boolean {
  return cache === "auto" ? method === "GET" || method === "HEAD" : cache > 0;
}
