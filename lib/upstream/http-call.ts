// `httpCall` is a stack of layers. Each stands above those that must not know about it:
//
//   events     opens a stream again when it breaks, and each time all below see a request
//   bulk       merges calls, so that all below see one request
//   pages      each page is a request of its own, to be logged in, cached and retried
//   login      above sharing and the cache, whose keys must tell two logins apart
//   dedupe     above parsing, so that a shared answer is parsed once
//   parsing    above the cache, which keeps bytes, so that each reader gets its own copy
//   cache      above retries, since a hit needs none
//   retries    above redirects, since an attempt starts from the first URL again
//   breaker    below retries, since each attempt counts, and above the line, whose refusals do not
//   redirects  here and not in the transport, which would pass credentials to any origin
//   line       below redirects, since each exchange has an origin, and above what notes it as sent
//   writes     below redirects and retries, since any one exchange may have made the write
//   tracing    below all that make keys, since its headers differ for every call
//   transport  one exchange
//
// Only a gateway has the breaker, the line, a budget for retries and a backoff for logins: load/.
import { handleOf, withErrorBody, type StandardMetadata } from "../base/call-handle.js";
import type { Cancellation } from "../base/cancellation.js";
import type { CacheStore, ScalarToolFn, ToolContext } from "../base/tool-types.js";
import { sleep, withCancellation } from "./abortable.js";
import { inputsFor, isMerged, keysOf, memberOf } from "./bulk.js";
import { resultsFor } from "./bulk-rows.js";
import { caching } from "./cache/index.js";
import { webHash, type Hash } from "./cache/key.js";
import { watchConnections } from "./connection-errors.js";
import { deduping } from "./dedupe.js";
import { explainTimeout, HttpError, keptFromClients } from "./errors.js";
import { openEvents } from "./events/index.js";
import { readableLinks } from "./links.js";
import { breaking } from "./load/breaker.js";
import type { UpstreamLoad } from "./load/index.js";
import { waitingInLine } from "./load/line.js";
import { CallSource } from "./load/source.js";
import { loggingIn } from "./login.js";
import { paging } from "./pages.js";
import { followingRedirects } from "./redirects.js";
import { buildRequest, CONFIGURATION_FIELDS, expectFields } from "./request.js";
import { secretsIn } from "./request-secrets.js";
import { isSuccess, parsing } from "./response.js";
import { retrying } from "./retries.js";
import { readSettings, timeoutOf } from "./settings.js";
import { noteRequest, tracing } from "./tracing.js";
import type {
  Bulk,
  CallSettings,
  HttpCallInput,
  HttpRequest,
  Login,
  ParsedResponse,
  SendRequest,
} from "./types.js";
import { mayHaveWritten, noteFailure, trackingWrites, wasRefused } from "./writes.js";

const METADATA: StandardMetadata = {
  concurrency: 64,
  isHttp: true,
  urlInputs: ["path", "http.login.request.path"],
  baseUrlInputs: ["baseUrl", "http.oauth2.tokenUrl", "http.login.request.baseUrl"],
  protectedInputs: CONFIGURATION_FIELDS,
  timeoutOf,
  explainTimeout,
  wasRefused,
  mayHaveWritten,
  bulk: { memberOf, inputsFor },
};

export interface HttpCallParts {
  transport: SendRequest;
  store?: CacheStore | undefined;
  hash?: Hash;
  /** Only the engine will see the results, and it changes nothing, so shared ones need no copy. */
  hasOnlyReaders?: boolean;
  load?: UpstreamLoad | undefined;
  /** Waits before a retry, and before a stream is opened again. */
  pause?: typeof sleep;
}

/** Global, since the user's tools may have made an `httpCall` with another copy of this package. */
const STAND_IN = Symbol.for("bridgeflow.httpCall");
const host = globalThis as { [STAND_IN]?: ScalarToolFn<HttpCallInput> };

/** From now on, this one takes the calls of every other. So none that a test makes reaches a network. */
export function standInForHttpCalls(httpCall: ScalarToolFn<HttpCallInput> | undefined): void {
  host[STAND_IN] = httpCall;
}

/** The `httpCall` tool on a given transport. */
export function httpCallOver(parts: HttpCallParts): ScalarToolFn<HttpCallInput> {
  const { transport, store, hash = webHash, hasOnlyReaders = false, load, pause = sleep } = parts;
  watchConnections();
  const exchange = waitingInLine(trackingWrites(tracing(transport)), load?.lines);
  const attempt = breaking(followingRedirects(exchange), load?.breakers);
  const send = caching(retrying(attempt, load?.retryBudget, pause), store, hash);
  const sendAndParse = paging(
    loggingIn(deduping(parsing(send), hasOnlyReaders), callForLogin, hash, load?.loginBackoff),
  );

  async function call(
    input: HttpCallInput,
    context: ToolContext | undefined,
    cancellation: Cancellation,
    ofLogin?: Pick<CallSettings, "source" | "loginFor">,
  ): Promise<unknown> {
    let settings: CallSettings | undefined;
    try {
      settings = readSettings(expectFields("its input", input), context, cancellation);
      settings.loginFor = ofLogin?.loginFor;
      if (load) settings.source = ofLogin?.source ?? new CallSource(handleOf(context));
      if (settings.bulk) return await callInBulk(input, settings, settings.bulk);
      const built = buildRequest(input);
      const request = built instanceof Promise ? await built : built;
      cancellation.throwIfAborted();
      noteRequest(request, settings);
      if (settings.response === "events") {
        return await callForEvents(input, request, settings, context?.signal);
      }
      return resultOf(await sendAndParse(request, settings, input), request, settings);
    } catch (error) {
      noteFailure(error, settings);
      throw keptFromClients(error);
    }
  }

  function callForEvents(
    input: HttpCallInput,
    first: HttpRequest,
    ofCall: CallSettings,
    signal: AbortSignal | undefined,
  ): Promise<unknown> {
    async function open(request: HttpRequest, settings: CallSettings): Promise<ParsedResponse> {
      const answer = await sendAndParse(request, settings, input);
      // This throws for a bad status.
      resultOf(answer, request, settings);
      return answer;
    }
    return openEvents(first, ofCall, signal, { send: open, pause });
  }

  async function callInBulk(
    input: HttpCallInput,
    settings: CallSettings,
    bulk: Bulk,
  ): Promise<unknown> {
    const keys = keysOf(input, bulk);
    const merged = { ...input, [bulk.by]: keys.length > 0 ? keys : undefined };
    const request = await buildRequest(merged);
    if (keys.length === 0) return bulk.many ? [] : null;
    if (settings.notes) settings.notes.batchSize = keys.length;
    settings.cancellation.throwIfAborted();
    noteRequest(request, settings);

    const answer = await sendAndParse(request, settings, merged);
    const bodies = isSuccess(answer)
      ? resultsFor(keys, answer, bulk, settings.paging !== undefined)
      : keys.map(() => answer.body);
    const results = bodies.map((body) => resultOf({ ...answer, body }, request, settings));
    return isMerged(input[bulk.by]) ? results : results[0];
  }

  /** A token must reach no cache store, and asking for one is no write. */
  async function callForLogin(
    login: Login,
    { cancellation, logger, counter, source }: CallSettings,
  ): Promise<unknown> {
    const input = login.request;
    counter?.countRequest();
    const context = {
      logger,
      get signal() {
        return cancellation.signal;
      },
    } as ToolContext;
    const http = { ...expectFields("http", input.http), write: false };
    const own = { ...input, cache: 0, http };
    return withCancellation(context, timeoutOf(own), (ofLogin) => {
      return call(own, context, ofLogin, { source: source?.forLogin(), loginFor: login });
    });
  }

  // The context is optional because users' own tools call this one directly.
  function httpCall(input: HttpCallInput, context?: ToolContext): Promise<unknown> {
    const standIn = host[STAND_IN];
    if (standIn && standIn !== httpCall) return standIn(input, context!) as Promise<unknown>;
    return withCancellation(context, timeoutOf(input), (cancellation) => {
      return call(input, context, cancellation);
    });
  }
  return Object.assign(httpCall, { bridge: { ...METADATA } });
}

/** What the caller gets for an answer. A status outside 2xx throws, unless the form is `full`. */
function resultOf(answer: ParsedResponse, request: HttpRequest, settings: CallSettings): unknown {
  const { response, notes } = settings;
  const { status, body } = answer;
  if (notes?.http) notes.http.status = status;
  if (isSuccess(answer) && response !== "full") return body;

  // The headers may be those of a cache entry.
  const full = { status, headers: { ...answer.headers }, body };
  if (response !== "full") {
    const findSecrets = (): string[] => secretsIn(answer.request ?? request);
    throw withErrorBody(new HttpError(request, full), { body, findSecrets });
  }
  if (!isSuccess(answer)) noteFailure(full, settings);
  // It can always be read, but a response that is passed on whole shows it only if there are any.
  const links = readableLinks(answer);
  const enumerable = Object.keys(links).length > 0;
  return Object.defineProperty(full, "links", {
    value: links,
    enumerable,
    writable: true,
    configurable: true,
  });
}
