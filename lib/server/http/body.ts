import type { IncomingMessage } from "node:http";

/**
 * Calls back with the text, or with undefined as soon as it is too large, or never if it breaks off.
 * The rest of a large body is read and dropped: closing the socket on a client that is still
 * sending would lose it our answer.
 */
export function readBody(
  request: IncomingMessage,
  maxBytes: number,
  done: (text: string | undefined) => void,
): void {
  if (Number(request.headers["content-length"]) > maxBytes) return done(undefined);

  let chunks: Buffer[] | undefined;
  let size = 0;
  request.on("data", (chunk: Buffer) => {
    if (size > maxBytes) return;
    size += chunk.length;
    if (size > maxBytes) done(undefined);
    else if (chunks) chunks.push(chunk);
    else chunks = [chunk];
  });
  request.on("end", () => {
    if (size > maxBytes) return;
    const body = chunks?.length === 1 ? chunks[0]! : Buffer.concat(chunks ?? []);
    done(body.toString());
  });
}
