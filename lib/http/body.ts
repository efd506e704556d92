import { BodyTooLargeError, ConnectionError } from "./errors.js";
import { decode } from "./decode.js";
import type { OpenResponse, HttpRequest, Send, Transport } from "./types.js";

/** Reads each body whole, and stops its stream as soon as it passes `maxBytes`. */
export function readingBodies(transport: Transport): Send {
  return async (request, { signal, maxBytes }) => {
    try {
      const response = await transport(request, signal);
      const body = await readWhole(request, response, maxBytes);
      const { status, headers, isDetour } = response;
      return { status, headers, text: decode(body, headers), size: body.length, isDetour };
    } catch (error) {
      signal?.throwIfAborted();
      throw error;
    }
  };
}

async function readWhole(
  request: HttpRequest,
  response: OpenResponse,
  maxBytes: number,
): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  try {
    await response.read((chunk) => {
      size += chunk.length;
      if (size > maxBytes) throw new BodyTooLargeError(request, maxBytes);
      chunks.push(chunk);
    });
  } catch (error) {
    throw error instanceof BodyTooLargeError ? error : new ConnectionError(request, error);
  }
  return join(chunks, size);
}

function join(chunks: Uint8Array[], size: number): Uint8Array {
  if (chunks.length === 1) return chunks[0]!;
  const whole = new Uint8Array(size);
  let offset = 0;
  for (const chunk of chunks) {
    whole.set(chunk, offset);
    offset += chunk.length;
  }
  return whole;
}
