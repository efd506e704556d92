import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";

/**
 * A real HTTP server on loopback. It records each request in `requests`, as
 * `{ method, url, headers, body, closed, socket }`, and answers as `respond(request, nth)` says:
 * `{ status, headers, body }`, all optional, with `json` as a shorthand for a JSON body.
 * To misbehave, `respond` can give a function, which gets Node's response to do with as it likes.
 */
export async function startUpstream(respond = () => ({})) {
  const server = createServer(async (incoming, outgoing) => {
    const { method, url, headers } = incoming;
    const closed = once(outgoing, "close");
    const request = { method, url, headers, body: await text(incoming), closed };
    Object.defineProperty(request, "socket", { value: incoming.socket });
    const nth = upstream.requests.push(request);

    const reply = (await upstream.respond(request, nth)) ?? {};
    if (typeof reply === "function") return reply(outgoing);
    outgoing.writeHead(reply.status ?? 200, {
      ...(reply.body === undefined && { "content-type": "application/json" }),
      ...reply.headers,
    });
    outgoing.end(reply.body ?? JSON.stringify(reply.json ?? {}));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  const upstream = {
    url: `http://127.0.0.1:${server.address().port}`,
    requests: [],
    respond,
    close() {
      const closed = new Promise((done) => server.close(done));
      server.closeAllConnections();
      return closed;
    },
  };
  return upstream;
}
