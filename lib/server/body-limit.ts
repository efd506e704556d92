import type { IncomingMessage } from "node:http";
import type { Plugin } from "graphql-yoga";

/** Refuses bodies that are too large, and HTML forms, which any web page could post to us. */
export function useBodyLimit(maxBytes: number): Plugin<object, { req: IncomingMessage }> {
  const tooLarge = `The request body is larger than ${maxBytes} bytes`;
  return {
    onRequest({ request, serverContext: { req }, fetchAPI, endResponse, setRequest }) {
      if (req.method !== "POST") return;
      const refuse = (status: number, message: string): void =>
        endResponse(fetchAPI.Response.json({ errors: [{ message }] }, { status }));

      if (/urlencoded/i.test(req.headers["content-type"] ?? "")) {
        return refuse(415, "Send the request with the header Content-Type: application/json");
      }
      if (Number(req.headers["content-length"]) > maxBytes) return refuse(413, tooLarge);
      // Node reads no further than a declared length, so only a chunked body needs counting.
      if (req.headers["transfer-encoding"] === undefined) return;

      return readUpTo(req, maxBytes).then((body) => {
        if (!body) return refuse(413, tooLarge);
        const { url, method, headers, signal } = request;
        setRequest(new fetchAPI.Request(url, { method, headers, signal, body }));
      });
    },
  };
}

/**
 * Undefined if the body is too large, or breaks off. The rest is read and dropped: closing the
 * socket on a client that is still sending would lose it our answer.
 */
function readUpTo(
  body: IncomingMessage,
  maxBytes: number,
): Promise<Buffer<ArrayBuffer> | undefined> {
  return new Promise((resolve) => {
    const chunks: Buffer[] = [];
    let size = 0;
    body.on("data", (chunk: Buffer) => {
      size += chunk.length;
      if (size > maxBytes) resolve(undefined);
      else chunks.push(chunk);
    });
    body.on("end", () => resolve(Buffer.concat(chunks)));
    body.on("close", () => resolve(undefined));
  });
}
