import type { CallHandle, CallNotes } from "../base/call-handle.js";
import type { Cancellation } from "../base/cancellation.js";
import type { ToolContext } from "../base/tool-types.js";
import type { Fields } from "../base/values.js";
import type { BodyPath } from "./body-path.js";
import type { CallSource } from "./load/source.js";
import type { ListStyle } from "./parameters.js";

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
  /** The exact body, instead of the data fields. Bytes and `FormData` go out as they are. */
  body?: unknown;
  /** The exact body, as the base64 of its bytes. */
  bodyBase64?: string | null;
  /** With `false`, a write without data has no body, where it would have `{}`. */
  defaultBody?: boolean | null;
  /** The content types of a multipart body's parts, by name. */
  partTypes?: Record<string, string | null> | null;
  /** How lists are written in a query or a form: all of them, or by parameter. */
  lists?: ListStyle | Record<string, ListStyle> | null;
  /** `"full"` gives `{ status, headers, body, links }`, and no status is an error. */
  response?: "full" | "json" | "text" | "base64" | "lines" | "xml" | "events" | null;
  /** The XML elements that are lists even when there is one. */
  xmlLists?: string[] | string | null;
  /** This call's own time limit. 0 means none. */
  timeoutMs?: number | string | null;
  /** Sends calls that differ only in one field as one request. */
  batch?: Fields | false | null;
  /** Gives the items of all pages as one list. */
  pages?: Fields | boolean | null;
  /** Logs in with the client-credentials grant. */
  oauth2?: Fields | false | null;
  /** Logs in by any other scheme. */
  login?: Fields | false | null;
  /** The description that `check` holds the call to. A run does not read it. */
  openapi?: string | null;
  /** How often to try again after a passing failure. */
  retries?: number | string | null;
  /** The largest body to accept, counted after decompression. */
  maxBytes?: number | string | null;
  /** Whether identical reads that are in flight together share one request. */
  dedupe?: boolean | null;
  /** Whether the call changes something, where its method does not tell. */
  write?: boolean | null;
}

/** The parts of a `URL` that are sent. Most are put together without parsing one. */
export type RequestUrl = Pick<URL, "href" | "origin" | "pathname" | "search">;

/** Header names are in lower case, here and in `HttpResponse`. */
export interface HttpRequest {
  method: string;
  url: RequestUrl;
  headers: Record<string, string>;
  body?: string | Uint8Array<ArrayBuffer>;
  /** Whose token one of the headers holds. `id` is a hash. */
  login?: { id: string; header: string; token: string };
  /** The path of `baseUrl`, with no slash at the end. It may be a secret, as a webhook's is. */
  basePath?: string;
  /** A redirect has led out of the call's origin, so nothing may say who is calling. */
  isAnonymous?: boolean;
}

export interface ResponseHead {
  status: number;
  headers: Record<string, string>;
}

export interface Redirect extends ResponseHead {
  /** The request that got this answer. */
  request: HttpRequest;
}

export type Chunks = AsyncIterable<Uint8Array>;

export interface HttpResponse extends ResponseHead {
  /** In place of the body, if it `isStreamed`. It stays open until it ends or the call is cancelled. */
  stream?: Chunks;
  /** The exact bytes after decompression. The cache may give the text that they decode to. */
  body: Uint8Array | string;
  /** The body's size in bytes, after decompression. */
  size: number;
  /** The body is still in its `content-encoding`, which the transport could not undo. */
  isEncoded?: boolean;
  /** Those that led here, if any did, and the request that the last of them led to. */
  redirects?: Redirect[];
  request?: HttpRequest;
  /** A browser followed redirects, whose headers we never saw. */
  hidesRedirects?: boolean;
}

/** A response whose body has been parsed. */
export interface ParsedResponse extends ResponseHead {
  body: unknown;
  stream?: Chunks;
  size: number;
  /** After redirects. */
  url: RequestUrl;
  /** As it was sent, with a login's token. */
  request?: HttpRequest;
  wasRedirected?: boolean;
}

/** What is known of a write, over all its attempts and pages. */
export interface WriteProgress {
  /** It was accepted, or it set out and no answer came. */
  mayBeMade: boolean;
  /** The latest exchange got a status. */
  isAnswered: boolean;
  /** A redirect has told the latest attempt where to read its result. */
  hasBecomeRead: boolean;
}

/** What the layers over a transport need to know of a call, apart from its request. */
export interface CallSettings {
  cache: "auto" | number;
  retries: number;
  maxBytes: number;
  dedupe: boolean;
  response: NonNullable<HttpOptions["response"]> | undefined;
  xmlLists: readonly string[];
  bulk: Bulk | undefined;
  paging: Paging | undefined;
  login: Login | undefined;
  /** Undefined for a read, and for the GET that a redirect has made of a write. */
  write: WriteProgress | undefined;
  /** Set if it is the request of this login. */
  loginFor: Login | undefined;
  timeoutMs: number | undefined;
  /** When the call times out, by `Date.now()`. It is infinite if there is no limit. */
  deadline: number;
  cancellation: Cancellation;
  logger: ToolContext["logger"] | undefined;
  notes: CallNotes | undefined;
  counter: Pick<CallHandle, "countRequest"> | undefined;
  /** Set in a gateway, whose limits need it. */
  source: CallSource | undefined;
}

/** Gets a whole response. A transport is the innermost of these, and follows no redirect. */
export type SendRequest = (request: HttpRequest, settings: CallSettings) => Promise<HttpResponse>;

/** The same, for the layers above the one that parses the body. */
export type SendAndParse = (
  request: HttpRequest,
  settings: CallSettings,
) => Promise<ParsedResponse>;

export interface Bulk {
  by: string;
  match: BodyPath;
  rows: BodyPath | undefined;
  many: boolean;
  maxSize: number;
}

export interface Login {
  request: HttpCallInput;
  token: BodyPath;
  /** Seconds, or where the answer has them. */
  lifetime: number | BodyPath | undefined;
  header: string;
  prefix: string;
  /** Where the answer may name a type of token, if `prefix` only assumes that it is Bearer. */
  tokenType: BodyPath | undefined;
}

/** How the next page is found. */
export type NextPageRule =
  | { kind: "link" }
  | { kind: "next"; path: BodyPath }
  | { kind: "cursor"; path: BodyPath; parameter: string }
  | { kind: "page" | "offset"; parameter: string };

export interface Paging {
  items: BodyPath | undefined;
  way: NextPageRule;
  hasMore: BodyPath | undefined;
  limit: number;
  maxPages: number;
}
