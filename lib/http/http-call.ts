import type { CacheStore, ScalarToolFn, ToolContext, ToolMetadata } from "../base/tool-types.js";
import { readingBodies } from "./body.js";
import { caching } from "./cache/index.js";
import type { Hash } from "./cache/key.js";
import { HttpError, keptFromClients } from "./errors.js";
import { followingRedirects } from "./redirects.js";
import { buildRequest, CONFIGURATION_FIELDS } from "./request.js";
import { isSuccess, readBody, readErrorBody } from "./response.js";
import { retrying } from "./retries.js";
import { readSettings } from "./settings.js";
import type { HttpCallInput, Transport } from "./types.js";

const METADATA: ToolMetadata = {
  concurrency: 64,
  urlInputs: ["path"],
  protectedInputs: CONFIGURATION_FIELDS,
};

/** The `httpCall` tool on a given transport. */
export function httpCallOver(
  transport: Transport,
  store?: CacheStore,
  hash?: Hash,
): ScalarToolFn<HttpCallInput> {
  const send = caching(retrying(readingBodies(followingRedirects(transport))), store, hash);

  async function call(input: HttpCallInput, context?: ToolContext): Promise<unknown> {
    const request = buildRequest(input);
    const settings = readSettings(input, context);
    settings.signal?.throwIfAborted();
    const response = await send(request, settings);

    // A response may be cached or shared, so each caller gets its own headers and parsed body.
    const succeeded = isSuccess(response);
    const body = succeeded ? readBody(request, response) : readErrorBody(request, response);
    if (succeeded && !settings.wantsFullResponse) return body;
    const full = { status: response.status, headers: { ...response.headers }, body };
    if (settings.wantsFullResponse) return full;
    throw new HttpError(request, full);
  }

  // The context is optional because users' own tools call this one directly.
  function httpCall(input: HttpCallInput, context?: ToolContext): Promise<unknown> {
    return call(input, context).catch((error) => Promise.reject(keptFromClients(error)));
  }
  return Object.assign(httpCall, { bridge: { ...METADATA } });
}
