import { createMcpHandler } from "@modelcontextprotocol/server";
import { parseJson } from "../../base/json.js";
import { messageOf, type Fields } from "../../base/values.js";
import { answerWithErrors } from "../../gateway/answers/answer.js";
import { refusal, RETRY_SOON } from "../../gateway/answers/refusal.js";
import { admit, noteBodyTooLarge } from "../../gateway/http/admission.js";
import { bodyTypeOf } from "../../gateway/http/body-type.js";
import { exposeHeaders } from "../../gateway/http/cors.js";
import { keepDigits } from "../../gateway/http/decoding.js";
import type { Exchange, Handler, Reply, ReplyHeaders } from "../../gateway/http/exchange.js";
import { emptyReply } from "../../gateway/http/replies.js";
import type { Route } from "../../gateway/http/router.js";
import { loggerFor } from "../../gateway/monitoring/request-ids.js";
import type { Caller } from "../../gateway/operation.js";
import type { GatewayParts } from "../../gateway/parts.js";
import type { Runner } from "../../gateway/runner.js";
import type { Catalog } from "./catalog.js";
import { isForeign } from "./origins.js";
import { challengeFor, MCP_PATH, METADATA_PATH, metadataReply } from "./protected-resource.js";
import { serverOf, type RunOperation } from "./protocol.js";

// The codes of JSON-RPC.
const SERVER_ERROR = -32_000;
const INVALID_REQUEST = -32_600;
const PARSE_ERROR = -32_700;

const UTF_8 = new TextDecoder("utf-8", { fatal: true });

/** MCP over HTTP. It keeps no sessions, so any worker or replica can take any request. */
export class McpEndpoint {
  constructor(
    private readonly catalog: Catalog,
    private readonly runner: Runner,
    private readonly parts: GatewayParts,
  ) {}

  get routes(): Route[] {
    const paths = this.parts.tokens ? [MCP_PATH, METADATA_PATH] : [MCP_PATH];
    return paths.map((path) => ({ path, takesPrefix: true, handle: this.handle }));
  }

  private readonly handle: Handler = (exchange) => {
    const { settings, tokens, nameOf } = this.parts;
    // A client may also put the resource's own path after the well-known one.
    if (exchange.path.includes(METADATA_PATH)) {
      const reply = tokens ? metadataReply(exchange, settings, this.catalog) : emptyReply(404);
      return exchange.send(reply);
    }
    if (isForeign(exchange.headers, settings.cors)) {
      return exchange.send(failure(403, `Pages of this origin may not call (${nameOf("cors")})`));
    }
    exchange.readBody(settings.maxBody, (body) => {
      if (body === "too large") {
        exchange.send(failure(413, noteBodyTooLarge(this.parts)));
      } else if ("problem" in body && exchange.method === "POST") {
        exchange.send(failure(400, body.problem));
      } else {
        this.admit(exchange, "problem" in body ? new Uint8Array() : body);
      }
    });
  };

  private admit(exchange: Exchange, body: Uint8Array): void {
    const start = (): void => void this.respond(exchange, body);
    const shed = (message: string): void => exchange.send(failure(503, message, RETRY_SOON));
    admit(this.parts, body.length, start, shed);
  }

  private async respond(exchange: Exchange, body: Uint8Array): Promise<void> {
    exchange.watchClient();
    const reply = await this.replyTo(exchange, body).catch((error) => this.refuse(exchange, error));
    exposeHeaders(exchange, reply.headers);
    exchange.send(reply);
  }

  private async replyTo(exchange: Exchange, body: Uint8Array): Promise<Reply> {
    const { method, headers } = exchange;
    const { tokens } = this.parts;
    if (tokens && !(await tokens.claimsIn(headers))) {
      throw refusal("Send a token in the header Authorization", { status: 401 });
    }
    if (method !== "POST") return failure(405, "Send each message as a POST", { allow: "POST" });
    const type = bodyTypeOf(headers["content-type"], headers["content-encoding"]);
    if (typeof type !== "string") return failure(415, type.message, type.headers);

    let text: string;
    let message: unknown;
    try {
      text = UTF_8.decode(body);
      message = JSON.parse(text);
    } catch (error) {
      return failure(400, `The body is not JSON: ${messageOf(error)}`, {}, PARSE_ERROR);
    }
    // The protocol has dropped batches, and one would get past `maxBatch`.
    if (Array.isArray(message)) return failure(400, "Send one message", {}, INVALID_REQUEST);
    return this.answer(exchange, message, text);
  }

  /** The SDK is not told when the client leaves, so that a mutation is waited for and recorded. */
  private async answer(exchange: Exchange, parsedBody: unknown, text: string): Promise<Reply> {
    let ofOperation: ReplyHeaders | undefined;
    const run: RunOperation = async (params) => {
      keepDigits(params, () => {
        const unrounded = parseJson(text) as { params: Fields };
        return { variables: unrounded.params.arguments };
      });
      const result = await this.runner.answer(() => params, callerOf(exchange));
      ofOperation = result.headers;
      return result.json;
    };
    // There are no notifications to listen for, so every answer ends, and can be sent whole.
    const options = { maxSubscriptions: 0, keepAliveMs: 0 };
    const handler = createMcpHandler(() => serverOf(this.catalog, run), options);
    const response = await handler.fetch(requestOf(exchange), { parsedBody });
    const body = await response.text();

    const headers: ReplyHeaders = { ...ofOperation, "cache-control": "no-store" };
    const type = response.headers.get("content-type");
    if (type) headers["content-type"] = type;
    return { status: response.status, headers, body };
  }

  /** Masks and logs what was not meant for the client, as the gateway does. */
  private refuse(exchange: Exchange, error: unknown): Reply {
    const { settings, engine } = this.parts;
    const result = answerWithErrors([error], loggerFor(engine.logger, exchange.headers));
    const headers = { ...result.headers };
    if (result.status === 401) {
      const given = headers["www-authenticate"]?.toString();
      headers["www-authenticate"] = challengeFor(exchange, settings, given);
    }
    const { errors } = JSON.parse(result.json) as { errors: Error[] };
    return failure(result.status, errors[0]!.message, headers);
  }
}

/** Whatever the request accepts, a tool's result is one whole answer. */
function callerOf(exchange: Exchange): Caller {
  const { headers, signal, request, peer, operations } = exchange;
  return {
    headers,
    signal,
    request,
    peer,
    operations,
    mayMutate: true,
    takesEvents: false,
    deferSpec: undefined,
    claims: undefined,
    charge: undefined,
    hasMetBreaker: false,
    verdicts: undefined,
    hangUp: () => exchange.hangUp(),
  };
}

/** With only the headers that the protocol reads. */
function requestOf(exchange: Exchange): Request {
  const headers = Object.entries(exchange.headers)
    .filter(([name]) => name === "accept" || name === "content-type" || name.startsWith("mcp-"))
    .map(([name, value]): [string, string] => [name, String(value)]);
  return new Request(`http://localhost${MCP_PATH}`, { method: "POST", headers });
}

function failure(
  status: number,
  message: string,
  headers?: ReplyHeaders,
  code = SERVER_ERROR,
): Reply {
  const body = JSON.stringify({ jsonrpc: "2.0", id: null, error: { code, message } });
  return { status, headers: { "content-type": "application/json", ...headers }, body };
}
