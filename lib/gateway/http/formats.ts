// The media types that an answer can be sent in.
import type { DeferSpec } from "../defer/formats.js";

export interface Format {
  readonly mediaType: string;
  readonly contentType: string;
  readonly headers?: Record<string, string>;
  /** Whether its clients expect status 200 even when their query is wrong. */
  readonly isLenient: boolean;
  /** Of a format that can carry several results. */
  readonly framing?: Framing;
}

export interface Framing {
  start: string;
  part(json: string): string;
  end: string;
  heartbeat: string;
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

export const MULTIPART = multipart("-", "");
export const DEFERRED: Record<DeferSpec, Format> = {
  "20220824": multipart("-", "; deferSpec=20220824"),
  "v0.2": multipart("-", "; incrementalSpec=v0.2"),
};
/** Apollo's protocol for subscriptions. */
export const MULTIPART_EVENTS = multipart(
  "graphql",
  "; subscriptionSpec=1.0",
  (json) => `{"payload":${json}}`,
);

function multipart(
  boundary: string,
  parameters: string,
  wrap = (json: string): string => json,
): Format {
  const part = (json: string): string =>
    `\r\nContent-Type: ${PLAIN_JSON.contentType}\r\n` +
    `Content-Length: ${new TextEncoder().encode(json).length}\r\n\r\n${json}\r\n--${boundary}`;
  return {
    mediaType: "multipart/mixed",
    contentType: `multipart/mixed; boundary="${boundary}"${parameters}`,
    isLenient: false,
    framing: {
      start: `\r\n--${boundary}`,
      part: (json) => part(wrap(json)),
      end: "--\r\n",
      heartbeat: part("{}"),
    },
  };
}

export const EVENT_STREAM: Format = {
  mediaType: "text/event-stream",
  contentType: "text/event-stream",
  headers: { "cache-control": "no-cache", "content-encoding": "none" },
  isLenient: true,
  framing: {
    start: ":\n\n",
    part: (json) => `event: next\ndata: ${json}\n\n`,
    end: "event: complete\ndata:\n\n",
    heartbeat: ":\n\n",
  },
};
