import type { CacheStore, ScalarToolFn, ToolContext, ToolMetadata } from "../../tool-types.js";
import { readingBodies } from "./body.js";
import { HttpError, keptFromClients } from "./errors.js";
import { followingRedirects } from "./redirects.js";
import { buildRequest, CONFIGURATION_FIELDS } from "./request.js";
import { readBody, readErrorBody } from "./response.js";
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
  _store?: CacheStore,
): ScalarToolFn<HttpCallInput> {
  const send = readingBodies(followingRedirects(transport));

  async function call(input: HttpCallInput, context?: ToolContext): Promise<unknown> {
    const request = buildRequest(input);
    const response = await send(request, readSettings(input, context));
    const { status, headers } = response;
    const succeeded = status >= 200 && status < 300;
    const body = succeeded ? readBody(request, response) : readErrorBody(request, response);

    if (input.http?.response === "full") return { status, headers, body };
    if (!succeeded) throw new HttpError(request, { status, headers, body });
    return body;
  }

  // The context is optional because users' own tools call this one directly.
  function httpCall(input: HttpCallInput, context?: ToolContext): Promise<unknown> {
    return call(input, context).catch((error) => Promise.reject(keptFromClients(error)));
  }
  return Object.assign(httpCall, { bridge: { ...METADATA } });
}
