import type { Fields } from "../../values.js";

/** The input of `httpCall`. Every field that is not named here is data to send. */
export interface HttpCallInput extends Fields {
  baseUrl?: string | null;
  path?: string | null;
  method?: string | null;
  headers?: Fields | null;
  cache?: "auto" | number | null;
  http?: HttpOptions | null;
}

export interface HttpOptions {
  /** Query parameters, whatever the method. */
  query?: Fields | null;
  /** The exact body, in place of the data fields. */
  body?: unknown;
  /** `"full"` gives `{ status, headers, body }`, and no status is an error. */
  response?: "full" | null;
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
  /** Already decompressed. */
  body: Uint8Array;
}

/** Carries out one exchange. It knows nothing of tools, so transports can wrap one another. */
export type Transport = (request: HttpRequest, signal?: AbortSignal) => Promise<HttpResponse>;
