import { answerWithErrors, type SerializedResult } from "../answers/answer.js";
import { refusal, RETRY_SOON } from "../answers/refusal.js";
import type { GatewayParts } from "../parts.js";
import { ID_PARAMS } from "../queries/params.js";
import type { Runner } from "../runner.js";
import { admit, noteBodyTooLarge } from "./admission.js";
import { bodyTypeOf } from "./body-type.js";
import { exposeHeaders } from "./cors.js";
import { decodeBody, decodeQueryString, type RequestParams } from "./decoding.js";
import type { Exchange, Handler } from "./exchange.js";
import { DEFERRED, PLAIN_JSON, type Format } from "./formats.js";
import { eventFormatFor, negotiate, OFFERED } from "./negotiation.js";
import { emptyReply, rejection, replyWith } from "./replies.js";

/** Gives the parameters of one request, or throws a refusal. */
type Decoder = () => RequestParams;

/** GraphQL over HTTP: reads a request, has its operations answered, and sends the answer. */
export class GraphQLEndpoint {
  constructor(
    private readonly runner: Runner,
    private readonly parts: GatewayParts,
  ) {}

  readonly handle: Handler = (exchange) => {
    if (exchange.method === "POST") return this.handlePost(exchange);
    const { message } = exchange;
    if (message) return this.admit(exchange, message.bytes, () => message.params);
    const idParams = this.parts.manifest ? ID_PARAMS : [];
    const decode: Decoder =
      exchange.method === "GET" ? () => decodeQueryString(exchange.search, idParams) : refuseMethod;
    this.admit(exchange, exchange.search.length, decode);
  };

  private handlePost(exchange: Exchange): void {
    const { headers } = exchange;
    const { maxBody } = this.parts.settings;
    const type = bodyTypeOf(headers["content-type"], headers["content-encoding"]);
    if (typeof type !== "string") return exchange.send(rejection(415, type.message, type.headers));

    exchange.readBody(maxBody, (body) => {
      if (body === "too large") {
        exchange.send(rejection(413, noteBodyTooLarge(this.parts)));
      } else if ("problem" in body) {
        exchange.send(rejection(400, body.problem));
      } else {
        this.admit(exchange, body.length, () => decodeBody(type, body));
      }
    });
  }

  private admit(exchange: Exchange, bytes: number, decode: Decoder): void {
    const start = (): void => this.respond(exchange, decode);
    admit(this.parts, bytes, start, (message) => this.shed(exchange, message));
  }

  private shed(exchange: Exchange, message: string): void {
    const http = { status: 503, headers: RETRY_SOON };
    this.send(exchange, answerWithErrors([refusal(message, http, "OVERLOADED")]), PLAIN_JSON);
  }

  private respond(exchange: Exchange, decode: Decoder): void {
    const format = exchange.message ? PLAIN_JSON : negotiate(exchange.headers.accept);
    if (format === undefined) return exchange.send(emptyReply(406, { accept: OFFERED }));

    exchange.watchClient();
    const result = this.runner.answer(decode, exchange);
    if (!(result instanceof Promise)) return this.send(exchange, result, format);
    void result.then((settled) => this.send(exchange, settled, format));
  }

  private send(exchange: Exchange, result: SerializedResult, format: Format): void {
    if (result.later && result.json === "") this.parts.work.subscribers.streams.add(exchange);
    if (exchange.message) return exchange.send(exchange.message.replyWith(result));
    if (result.headers) exposeHeaders(exchange, result.headers);
    exchange.send(replyWith(result, result.later ? streamFormatOf(exchange, result) : format));
  }
}

function streamFormatOf(exchange: Exchange, { json }: SerializedResult): Format {
  return json === "" ? eventFormatFor(exchange.headers.accept)! : DEFERRED[exchange.deferSpec!];
}

function refuseMethod(): never {
  const http = { status: 405, headers: { allow: "GET, POST" } };
  throw refusal("GraphQL only supports GET and POST requests.", http);
}
