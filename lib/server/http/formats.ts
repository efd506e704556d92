// The media types that an answer can be sent in.

export interface Format {
  readonly mediaType: string;
  readonly contentType: string;
  readonly headers?: Record<string, string>;
  /** Whether its clients expect status 200 even when their query is wrong. */
  readonly isLenient: boolean;
  readonly frame?: (json: string) => string;
}

export const PLAIN_JSON: Format = {
  mediaType: "application/json",
  contentType: "application/json; charset=utf-8",
  isLenient: true,
};

export const GRAPHQL_JSON: Format = {
  mediaType: "application/graphql-response+json",
  contentType: "application/graphql-response+json; charset=utf-8",
  isLenient: false,
};

export const MULTIPART: Format = {
  mediaType: "multipart/mixed",
  contentType: 'multipart/mixed; boundary="-"',
  isLenient: false,
  frame: (json) =>
    `\r\n---\r\nContent-Type: ${PLAIN_JSON.contentType}\r\n` +
    `Content-Length: ${Buffer.byteLength(json)}\r\n\r\n${json}\r\n-----\r\n`,
};

export const EVENT_STREAM: Format = {
  mediaType: "text/event-stream",
  contentType: "text/event-stream",
  headers: { "cache-control": "no-cache", "content-encoding": "none" },
  isLenient: true,
  frame: (json) => `:\n\nevent: next\ndata: ${json}\n\nevent: complete\ndata:\n\n`,
};
