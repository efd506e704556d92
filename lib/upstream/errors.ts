import { publicViewOf, withPublicView } from "../base/public-view.js";
import type { CallSettings, HttpRequest } from "./types.js";

type RequestLine = Pick<HttpRequest, "method" | "url" | "basePath">;

/** A response with a status outside 2xx. */
export class HttpError extends Error {
  override readonly name = "HttpError";
  readonly status: number;
  readonly headers: Record<string, string>;
  /** The parsed body. */
  readonly body: unknown;

  constructor(request: RequestLine, response: Pick<HttpError, "status" | "headers" | "body">) {
    super(`${describeRequest(request)} failed with status ${response.status}`);
    this.status = response.status;
    this.headers = response.headers;
    this.body = response.body;
    withPublicView(this, {
      message: `The upstream service answered with status ${this.status}`,
      extensions: { code: "UPSTREAM_HTTP_ERROR", status: this.status },
    });
  }
}

/** Any error of a call may name a URL or a header, so a gateway's clients get none of its words. */
export function keptFromClients(error: unknown): unknown {
  if (!(error instanceof Error) || publicViewOf(error)) return error;
  const extensions = { code: "UPSTREAM_REQUEST_FAILED" };
  return withPublicView(error, {
    message: "The request to the upstream service failed",
    extensions,
  });
}

/** The error stays what it is, for servers that look at its class, and brings its code along. */
export function explainTimeout(error: Error): void {
  const extensions = { code: "UPSTREAM_TIMEOUT" };
  const message = "The upstream service did not answer in time";
  withPublicView(Object.assign(error, { extensions }), { message, extensions, keepsError: true });
}

export function isTimeout(reason: unknown): boolean {
  return publicViewOf(reason)?.extensions.code === "UPSTREAM_TIMEOUT";
}

/** Names a request in a message. */
export function describeRequest(request: RequestLine): string {
  return `${request.method} ${describeUrl(request)}`;
}

/** The query often holds a key, and the path of `baseUrl` may be one, so both are left out. */
export function describeUrl({ url: { origin, pathname }, basePath }: RequestLine): string {
  if (!basePath) return origin + pathname;
  // A redirect or a next page outside the base may have the secret anywhere in its path.
  const isInside = `${pathname}/`.startsWith(`${basePath}/`);
  return `${origin}/...${isInside ? pathname.slice(basePath.length) : ""}`;
}

/** A `fetch` other than the platform's may quote it. */
function withoutUrl(message: string, request: RequestLine): string {
  return message.replaceAll(request.url.href, () => describeUrl(request));
}

/** The exchange broke off. Names the root cause, where `fetch` says only "fetch failed". */
export class ConnectionError extends Error {
  constructor(request: RequestLine, cause: unknown) {
    super(`${describeRequest(request)} failed: ${withoutUrl(rootCause(cause), request)}`, {
      cause,
    });
  }
}

export class BodyTooLargeError extends Error {
  constructor(request: RequestLine, maxBytes: number) {
    super(`${describeRequest(request)} answered with more than http.maxBytes (${maxBytes} bytes)`);
  }
}

export class EncodingError extends Error {
  constructor(request: RequestLine, header: string) {
    super(`${describeRequest(request)} answered in an encoding that cannot be undone (${header})`);
  }
}

export class CharsetError extends Error {
  constructor(request: RequestLine) {
    const advice = 'Set http.response = "base64" to get its bytes';
    super(
      `${describeRequest(request)} answered with text that is invalid in its charset. ${advice}`,
    );
  }
}

/** What a transport throws when an exchange has ended with this error. */
export function transportError(
  error: unknown,
  request: RequestLine,
  settings: CallSettings,
): unknown {
  if (settings.cancellation.aborted) return settings.cancellation.reason;
  return error instanceof BodyTooLargeError ? error : new ConnectionError(request, error);
}

function rootCause(error: unknown): string {
  if (error instanceof AggregateError) return error.errors.map(rootCause).join(", ");
  if (!(error instanceof Error)) return String(error);
  return (error.cause instanceof Error && rootCause(error.cause)) || error.message;
}
