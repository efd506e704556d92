import type { Cancellation } from "../base/cancellation.js";
import type { CacheStore, ScalarToolFn, ToolContext, ToolMetadata } from "../base/tool-types.js";
import { withCancellation } from "./abortable.js";
import { caching } from "./cache/index.js";
import type { Hash } from "./cache/key.js";
import { watchConnections } from "./dead-connections.js";
import { deduping } from "./dedupe.js";
import { HttpError, keptFromClients } from "./errors.js";
import { followingRedirects } from "./redirects.js";
import { buildRequest, CONFIGURATION_FIELDS } from "./request.js";
import { isSuccess, parsing } from "./response.js";
import { retrying } from "./retries.js";
import { readSettings } from "./settings.js";
import type { HttpCallInput, Send } from "./types.js";

const METADATA: ToolMetadata = {
  concurrency: 64,
  urlInputs: ["path"],
  protectedInputs: CONFIGURATION_FIELDS,
};

export interface HttpCallParts {
  transport: Send;
  store?: CacheStore | undefined;
  hash?: Hash;
  /** Only the engine will see the results, and it changes nothing, so shared ones need no copy. */
  hasOnlyReaders?: boolean;
}

/** The `httpCall` tool on a given transport. */
export function httpCallOver(parts: HttpCallParts): ScalarToolFn<HttpCallInput> {
  const { transport, store, hash, hasOnlyReaders = false } = parts;
  watchConnections();
  const send = caching(retrying(followingRedirects(transport)), store, hash);
  const ask = deduping(parsing(send), hasOnlyReaders);

  async function call(
    input: HttpCallInput,
    context: ToolContext | undefined,
    cancellation: Cancellation,
  ): Promise<unknown> {
    try {
      const built = buildRequest(input);
      const request = built instanceof Promise ? await built : built;
      const settings = readSettings(input, context, cancellation);
      cancellation.throwIfAborted();
      const answer = await ask(request, settings);
      if (isSuccess(answer) && !settings.wantsFullResponse) return answer.body;

      // The headers may be those of a cache entry.
      const full = { ...answer, headers: { ...answer.headers } };
      if (settings.wantsFullResponse) return full;
      throw new HttpError(request, full);
    } catch (error) {
      throw keptFromClients(error);
    }
  }

  // The context is optional because users' own tools call this one directly.
  function httpCall(input: HttpCallInput, context?: ToolContext): Promise<unknown> {
    return withCancellation(context, (cancellation) => call(input, context, cancellation));
  }
  return Object.assign(httpCall, { bridge: { ...METADATA } });
}
