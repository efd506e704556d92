import type { Readable } from "node:stream";
import { request as undiciRequest, type Dispatcher } from "undici";
import { ConnectionError } from "../http/errors.js";
import type { HttpRequest, OpenResponse } from "../http/types.js";
import { decompressed } from "./decompress.js";

/** `fetch` adds headers like these by itself, and some APIs refuse a call without them. */
const DEFAULT_HEADERS = {
  accept: "*/*",
  "accept-encoding": "gzip, deflate, br",
  "user-agent": "bridgeflow",
};

export async function undiciTransport(
  request: HttpRequest,
  signal?: AbortSignal,
): Promise<OpenResponse> {
  const headers = { ...DEFAULT_HEADERS, ...request.headers };
  // A part of a compressed body cannot be decompressed.
  if (request.headers.range) {
    headers["accept-encoding"] = request.headers["accept-encoding"] ?? "identity";
  }
  try {
    const response = await undiciRequest(request.url, {
      method: request.method,
      headers,
      body: request.body,
      signal,
      // The call's timeout is the only one; undici's own would cut a longer one short.
      headersTimeout: 0,
      bodyTimeout: 0,
    });
    return open(response);
  } catch (error) {
    throw new ConnectionError(request, error);
  }
}

function open({ statusCode, headers: received, body }: Dispatcher.ResponseData): OpenResponse {
  const headers: Record<string, string> = {};
  for (const [name, value = ""] of Object.entries(received)) {
    headers[name] = Array.isArray(value) ? value.join(", ") : value;
  }
  return {
    status: statusCode,
    headers,
    async read(take): Promise<void> {
      const encoding = headers["content-encoding"];
      try {
        await readChunks(encoding ? decompressed(body, encoding) : body, take);
      } catch (error) {
        release(body);
        throw error;
      }
    },
    discard: () => release(body),
  };
}

async function readChunks(
  chunks: AsyncIterable<Uint8Array>,
  take: (chunk: Uint8Array) => void,
): Promise<void> {
  for await (const chunk of chunks) take(chunk);
}

/** The connection stays in the pool if the body has arrived whole, and is closed if not. */
function release(body: Readable): void {
  body.on("error", () => {}).destroy();
}
