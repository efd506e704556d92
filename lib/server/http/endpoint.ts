import type { IncomingMessage, ServerResponse } from "node:http";
import { Cancellation } from "../../base/cancellation.js";
import { answerWithErrors, type SerializedResult } from "../operations/answer.js";
import type { BatchRunner } from "../operations/batch.js";
import { refusal } from "../operations/refusal.js";
import { operationReports } from "../operations/report.js";
import type { Caller, OperationRunner } from "../operations/runner.js";
import { bodyTypeOf } from "./body-type.js";
import { decodeBody, decodeQueryString, type RequestParams } from "./decoding.js";
import { negotiate, OFFERED } from "./negotiation.js";
import { sendAnswer, sendEmpty, sendRejection } from "./responses.js";
import { admit } from "./turnstile.js";

export interface EndpointOptions {
  maxBody: number;
  runBatch: BatchRunner;
  /** The parameters of a URL that may name a persisted operation. */
  idParams: readonly string[];
}

/** Gives the parameters of one request, or throws a refusal. */
type Decoder = () => RequestParams;

/** GraphQL over HTTP: reads a request, has its operation answered, and sends the answer. */
export class GraphQLEndpoint {
  constructor(
    private readonly runner: OperationRunner,
    private readonly options: EndpointOptions,
  ) {}

  handle(request: IncomingMessage, response: ServerResponse, queryString: string): void {
    const { maxBody, idParams } = this.options;
    const { method, headers } = request;
    if (method !== "POST") {
      const decode: Decoder =
        method === "GET" ? () => decodeQueryString(queryString, idParams) : refuseMethod;
      return admit(() => this.respond(request, response, decode));
    }

    const type = bodyTypeOf(headers["content-type"], headers["content-encoding"]);
    if (typeof type !== "string") return sendRejection(response, 415, type.message, type.headers);
    readBody(request, maxBody, (body) => {
      if (body) admit(() => this.respond(request, response, () => decodeBody(type, body)));
      else sendRejection(response, 413, `The request body is larger than ${maxBody} bytes`);
    });
  }

  private respond(request: IncomingMessage, response: ServerResponse, decode: Decoder): void {
    const { headers, method } = request;
    // The client may have left while it stood in line. Only its mutations are run then.
    const hasLeft = request.socket.destroyed;
    if (hasLeft && method !== "POST") return;
    const format = negotiate(headers.accept);
    if (format === undefined) return sendEmpty(response, 406, { accept: OFFERED });

    const signal = new Cancellation();
    if (hasLeft) signal.cancel(clientLeft());
    const reports = operationReports.get(request);
    const answer = this.answer(decode, {
      headers,
      mayMutate: method === "POST",
      signal,
      reports,
    });
    if (hasLeft) return;
    if (!(answer instanceof Promise)) return sendAnswer(response, answer, format);

    response.on("close", () => {
      // Fire-and-forget calls go on after an answer.
      if (!response.headersSent) signal.cancel(clientLeft());
    });
    void answer.then((settled) => sendAnswer(response, settled, format));
  }

  private answer(decode: Decoder, caller: Caller): SerializedResult | Promise<SerializedResult> {
    try {
      const params = decode();
      if (Array.isArray(params)) return this.options.runBatch(params, caller);
      return this.runner.answer(params, caller);
    } catch (error) {
      return answerWithErrors([error], caller.headers);
    }
  }
}

function clientLeft(): DOMException {
  return new DOMException("The client left", "AbortError");
}

function refuseMethod(): never {
  const http = { status: 405, headers: { allow: "GET, POST" } };
  throw refusal("GraphQL only supports GET and POST requests.", http);
}

/**
 * Calls back with the bytes, or with undefined as soon as it is too large, or never if it breaks off.
 * The rest of a large body is read and dropped: closing the socket on a client that is still
 * sending would lose it our answer.
 */
function readBody(
  request: IncomingMessage,
  maxBytes: number,
  done: (body: Uint8Array | undefined) => void,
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
    done(chunks?.length === 1 ? chunks[0]! : Buffer.concat(chunks ?? []));
  });
}
