import { ConnectionError, describeRequest } from "./errors.js";
import { carriesCredentials } from "../base/credentials.js";
import type { HttpRequest, OpenResponse, Transport } from "./types.js";

export function fetchTransport(customFetch?: typeof fetch): Transport {
  return async (request, signal) => {
    // Looked up on each call, so that a mock installed after this module loads is seen.
    const send = customFetch ?? globalThis.fetch;
    const { method, url, headers, body } = request;

    async function ask(redirect: "manual" | "follow"): Promise<Response> {
      try {
        return await send(url.href, { method, headers, body, signal, redirect });
      } catch (error) {
        throw new ConnectionError(request, error);
      }
    }

    const response = await ask("manual");
    if (response.type !== "opaqueredirect") return open(response);
    if (browserMayFollow(request)) return open(await ask("follow"));
    throw new Error(
      `${describeRequest(request)} was redirected, and the browser hides where to; call the final URL`,
    );
  };
}

/**
 * A browser hides where a redirect leads, and follows it only if it is asked again. That would
 * repeat a write, and it would pass on every credential but `authorization`.
 */
function browserMayFollow({ method, headers }: HttpRequest): boolean {
  const passedOn = Object.keys(headers).filter((name) => name !== "authorization");
  return (method === "GET" || method === "HEAD") && !passedOn.some(carriesCredentials);
}

function open(response: Response): OpenResponse {
  return {
    status: response.status,
    headers: headersToObject(response.headers),
    isDetour: response.redirected,
    read: (take) => readChunks(response, take),
    discard: () => void response.body?.cancel?.().catch(() => {}),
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

/** Iteration gives each `set-cookie` separately, and `get` joins them so that none is lost. */
function headersToObject(headers: Headers): Record<string, string> {
  return Object.fromEntries([...headers.keys()].map((name) => [name, headers.get(name)!]));
}
