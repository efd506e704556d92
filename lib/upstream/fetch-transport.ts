import { BodyBuffer } from "./body.js";
import { mayConnectAgain, maySendAgain } from "./connection-errors.js";
import { isLeftEncodedByFetch } from "./encodings.js";
import { describeRequest, EncodingError, transportError } from "./errors.js";
import { tapFor, type FetchTap } from "./node-fetch-tap.js";
import { isHarmless, isRedirect } from "./redirects.js";
import { isRead } from "./request.js";
import { isStreamed, responseOf, streamedResponse } from "./response.js";
import type { CallSettings, Chunks, HttpRequest, HttpResponse, SendRequest } from "./types.js";
import { noteStatus } from "./writes.js";

export function fetchTransport(customFetch?: typeof fetch): SendRequest {
  return async (request, settings) => {
    // Looked up on each call, so that a mock installed after this module loads is seen.
    const send = customFetch ?? globalThis.fetch;
    const { method, url, headers, body } = request;
    const { signal } = settings.cancellation;

    /** Undefined if it was redirected in a browser. */
    async function exchange(
      redirect: "manual" | "follow",
      isRepeat = false,
    ): Promise<HttpResponse | undefined> {
      let response: Response | undefined;
      const tap = tapFor(request, settings.maxBytes);
      const init: RequestInit = { method, headers, body, signal, redirect };
      if (tap) Object.assign(init, { dispatcher: tap });
      try {
        response = await send(url.href, init);
        if (response.type === "opaqueredirect") return undefined;
        noteStatus(settings, response.status);
        if (isStreamed(response.status, settings)) {
          tap?.stopListening();
          const stream = streamOf(response, request, settings);
          return streamedResponse(response.status, headersToObject(response.headers), stream);
        }
        return await read(response, new BodyBuffer(request, settings.maxBytes), tap);
      } catch (error) {
        if (!response && mayConnectAgain(error, settings)) return exchange(redirect, isRepeat);
        if (!response && !isRepeat && maySendAgain(error, request, settings)) {
          return exchange(redirect, true);
        }
        throw transportError(error, request, settings);
      }
    }

    let response = await exchange("manual");
    if (!response && !settings.write && browserMayFollow(request)) {
      response = await exchange("follow");
    }
    if (response) return response;
    throw new Error(
      `${describeRequest(request)} was redirected, and the browser hides where to; call the final URL`,
    );
  };
}

/**
 * A browser hides where a redirect leads, and follows it only if it is asked again. That would
 * repeat a write, and it would pass on every header but `authorization`.
 */
function browserMayFollow(request: HttpRequest): boolean {
  const isSafe = (name: string): boolean => name === "authorization" || isHarmless(name, request);
  return isRead(request.method) && Object.keys(request.headers).every(isSafe);
}

async function read(response: Response, body: BodyBuffer, tap?: FetchTap): Promise<HttpResponse> {
  const headers = headersToObject(response.headers);
  const isSkipped = isRedirect(response.status, headers);
  if (isSkipped) void response.body?.cancel?.().catch(() => {});
  else await readChunks(response, (chunk) => body.add(chunk));
  const bytes = body.bytes();
  const encoding = headers["content-encoding"];
  const isEncoded = encoding !== undefined && isLeftEncodedByFetch(encoding, bytes);
  if (encoding && !isEncoded && !isSkipped) await tap?.expectWhole(encoding, bytes.length);
  return {
    ...responseOf(response.status, headers, bytes, isEncoded),
    hidesRedirects: response.redirected,
  };
}

async function readChunks(response: Response, take: (chunk: Uint8Array) => void): Promise<void> {
  // Some mocks and polyfills have no web stream.
  const reader = response.body?.getReader?.();
  if (!reader) return take(new Uint8Array(await response.arrayBuffer()));
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) take(next.value);
  } catch (error) {
    reader.cancel().catch(() => {});
    throw error;
  }
}

function streamOf(response: Response, request: HttpRequest, settings: CallSettings): Chunks {
  const reader = response.body?.getReader?.();
  // A `fetch` other than the platform's may not heed its signal.
  settings.cancellation.listen({ cancelled: () => void reader?.cancel().catch(() => {}) });

  async function nextChunk(): Promise<Uint8Array | undefined> {
    try {
      const { value } = await reader!.read();
      settings.cancellation.throwIfAborted();
      return value;
    } catch (error) {
      throw transportError(error, request, settings);
    }
  }

  async function* chunks(): Chunks {
    if (!reader) return yield new Uint8Array(await response.arrayBuffer());
    const encoding = response.headers.get("content-encoding");
    let chunk = await nextChunk();
    if (chunk && encoding && isLeftEncodedByFetch(encoding, chunk)) {
      throw new EncodingError(request, `content-encoding: ${encoding}`);
    }
    for (; chunk; chunk = await nextChunk()) yield chunk;
  }
  return chunks();
}

/** Iteration gives each `set-cookie` separately, and `get` joins them so that none is lost. */
function headersToObject(headers: Headers): Record<string, string> {
  return Object.fromEntries([...headers.keys()].map((name) => [name, headers.get(name)!]));
}
