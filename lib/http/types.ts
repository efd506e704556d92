import type { ToolContext } from "../base/tool-types.js";
import type { Fields } from "../base/values.js";

/** The input of `httpCall`. Every field that is not named here is data to send. */
export interface HttpCallInput extends Fields {
  baseUrl?: string | null;
  path?: string | null;
  method?: string | null;
  headers?: Fields | null;
  /** `"auto"`, or seconds as a number or as text. */
  cache?: string | number | null;
  http?: HttpOptions | null;
}

export interface HttpOptions {
  /** Query parameters, whatever the method. */
  query?: Fields | null;
  /** The exact body, in place of the data fields. */
  body?: unknown;
  /** `"full"` gives `{ status, headers, body }`, and no status is an error. */
  response?: "full" | null;
  /** How often to try again after a passing failure. */
  retries?: number | string | null;
  /** The largest body to accept, counted after decompression. */
  maxBytes?: number | string | null;
}

/** Header names are in lower case, here and in `HttpResponse`. */
export interface HttpRequest {
  method: string;
  url: URL;
  headers: Record<string, string>;
  body?: string;
}

export interface HttpResponse {
  status: number;
  headers: Record<string, string>;
  text: string;
  /** The body's size in bytes, after decompression. */
  size: number;
  /** A temporary redirect led here, so the headers do not speak for the URL that was asked for. */
  isDetour?: boolean;
}

/** A response whose body has not been read. Call one of its two methods. */
export interface OpenResponse {
  status: number;
  headers: Record<string, string>;
  isDetour?: boolean;
  /** Gives `take` each decompressed chunk. If `take` throws, the stream is stopped. */
  read(take: (chunk: Uint8Array) => void): Promise<void>;
  discard(): void;
}

/** Carries out one exchange, and follows no redirect. */
export type Transport = (request: HttpRequest, signal?: AbortSignal) => Promise<OpenResponse>;

/** What the layers over a transport need to know of a call, apart from its request. */
export interface CallSettings {
  cache: "auto" | number;
  retries: number;
  maxBytes: number;
  wantsFullResponse: boolean;
  /** When the call times out, by `Date.now()`. It is infinite if there is no limit. */
  deadline: number;
  signal?: AbortSignal;
  logger?: ToolContext["logger"];
}

/** Gets a whole response. */
export type Send = (request: HttpRequest, settings: CallSettings) => Promise<HttpResponse>;
