import { connectionError } from "./errors.js";
import type { Transport } from "./types.js";

export function fetchTransport(customFetch?: typeof fetch): Transport {
  return async (request, signal) => {
    // Looked up on each call, so that a mock installed after this module loads is seen.
    const send = customFetch ?? globalThis.fetch;
    const { method, url, headers, body } = request;
    try {
      const response = await send(url.href, { method, headers, body, signal });
      return {
        status: response.status,
        headers: headersToObject(response.headers),
        body: new Uint8Array(await response.arrayBuffer()),
      };
    } catch (error) {
      throw signal?.aborted ? error : connectionError(request, error);
    }
  };
}

/** Iteration gives each `set-cookie` separately, and `get` joins them so that none is lost. */
function headersToObject(headers: Headers): Record<string, string> {
  return Object.fromEntries([...headers.keys()].map((name) => [name, headers.get(name)!]));
}
