// The gateway in someone else's server: node:http, Express or Fastify.
import type { IncomingMessage, OutgoingHttpHeader, ServerResponse } from "node:http";
import { LIST_HEADERS } from "../../base/http.js";
import type { Body, Reply } from "../../gateway/http/exchange.js";
import type { Router } from "../../gateway/http/router.js";
import { mayBeRounded } from "../../gateway/queries/long-integers.js";
import { NodeExchange } from "./node-exchange.js";

/** What Express and body parsers add. */
type NodeRequest = IncomingMessage & { body?: unknown; originalUrl?: string };

interface FastifyRequest {
  raw: IncomingMessage;
  body?: unknown;
}

interface FastifyReply {
  raw: ServerResponse;
  hijack(): unknown;
  /** Wider than Node's `OutgoingHttpHeaders`, which Fastify's own type does not fit. */
  getHeaders(): Record<string, OutgoingHttpHeader | undefined>;
}

export type NodeHandler = (
  request: NodeRequest | FastifyRequest,
  response: ServerResponse | FastifyReply,
  next?: () => void,
) => void;

export function nodeHandlerFor(router: Router, stallMs: number): NodeHandler {
  return (request, response, next) => {
    // Not by `raw`, where middleware may keep the body.
    const incoming: NodeRequest = "httpVersion" in request ? request : request.raw;
    const outgoing = "hijack" in response ? takeOver(response) : response;
    const exchange = new MountedExchange(incoming, outgoing, request.body, stallMs);

    // Express cuts off the path that we are mounted at, and that may be `/graphql` itself.
    const [fullPath = ""] = incoming.originalUrl?.split("?") ?? [];
    const handle = router.find(exchange.path) ?? router.find(fullPath);
    if (handle) handle(exchange);
    else if (typeof next === "function") next();
    else router.notFound(exchange);
  };
}

/** With the headers that Fastify's hooks have set, such as those of CORS. */
function takeOver(reply: FastifyReply): ServerResponse {
  reply.hijack();
  for (const [name, value] of Object.entries(reply.getHeaders())) {
    if (value !== undefined) reply.raw.setHeader(name, value);
  }
  return reply.raw;
}

class MountedExchange extends NodeExchange {
  constructor(
    incoming: IncomingMessage,
    private readonly outgoing: ServerResponse,
    private readonly parsedBody: unknown,
    stallMs: number,
  ) {
    super(incoming, outgoing, { schedule: (write) => write(), stallMs });
  }

  override readBody(maxBytes: number, done: (body: Body) => void): void {
    if (!this.incoming.readableEnded) {
      // A client may have left while the server's own middleware was at work.
      if (!this.incoming.destroyed) return this.readUnread(maxBytes, done);
      this.noteLeft();
    }
    const body = bytesOf(this.parsedBody);
    const size = Number(this.headers["content-length"] ?? ("length" in body ? body.length : 0));
    done(size > maxBytes ? "too large" : body);
  }

  /** Once the server has answered by itself, Node no longer says if the body breaks off. */
  private readUnread(maxBytes: number, done: (body: Body) => void): void {
    let isDone = false;
    function finish(body: Body): void {
      if (isDone) return;
      isDone = true;
      done(body);
    }
    const giveUp = (): void => {
      if (isDone || this.incoming.complete) return;
      this.noteLeft();
      finish({ problem: "The request body broke off" });
    };
    super.readBody(maxBytes, finish);
    if (this.outgoing.writableEnded) giveUp();
    else this.outgoing.on("close", giveUp);
    // Middleware may have paused it.
    this.incoming.resume();
  }

  /** Keeps the cookies and `Vary` that the server has set already. */
  protected override write(reply: Reply): void {
    for (const name of LIST_HEADERS) {
      const [theirs, ours] = [this.outgoing.getHeader(name), reply.headers[name]];
      if (theirs && ours) reply.headers[name] = [theirs, ours].flat().map(String);
    }
    super.write(reply);
  }
}

/** Takes back what a body parser has done. */
function bytesOf(parsed: unknown): Exclude<Body, string> {
  if (parsed instanceof Uint8Array) return parsed;
  if (typeof parsed === "string") return Buffer.from(parsed);
  if (parsed === undefined) return { problem: "The server has read the body, and kept none of it" };
  if (mayBeRounded(parsed)) {
    return { problem: "The server's JSON parser rounds a number beyond 2^53. Send it as a string" };
  }
  try {
    return Buffer.from(JSON.stringify(parsed));
  } catch {
    return { problem: "The body is nested too deeply to be read" };
  }
}
