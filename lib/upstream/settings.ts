import { handleOf } from "../base/call-handle.js";
import type { Cancellation } from "../base/cancellation.js";
import type { ToolContext } from "../base/tool-types.js";
import { hasFields } from "../base/values.js";
import { readBulk } from "./bulk.js";
import { readLogin } from "./login-settings.js";
import { readPaging } from "./pages.js";
import { callWrites, methodOf } from "./request.js";
import { amount, choice, count, flag, isOff, refusal, suggestKey } from "./setting-values.js";
import type { CallSettings, HttpCallInput, HttpOptions } from "./types.js";
import { newWrite } from "./writes.js";
import { localName } from "./xml.js";

const DEFAULT_MAX_BYTES = 64 * 1024 * 1024;
const NO_NAMES: readonly string[] = [];
const NO_OPTIONS: HttpOptions = {};

export const RESPONSE_FORMS = ["full", "json", "text", "base64", "lines", "xml", "events"] as const;

export const HTTP_KEYS: readonly (keyof HttpOptions)[] = [
  "query",
  "lists",
  "body",
  "bodyBase64",
  "defaultBody",
  "partTypes",
  "response",
  "xmlLists",
  "retries",
  "maxBytes",
  "timeoutMs",
  "dedupe",
  "write",
  "batch",
  "pages",
  "oauth2",
  "login",
  "openapi",
];
const KNOWN_KEYS: ReadonlySet<string> = new Set(HTTP_KEYS);

export function readSettings(
  input: HttpCallInput,
  context: ToolContext | undefined,
  cancellation: Cancellation,
): CallSettings {
  const { cache, http: given } = input;
  const http = hasFields(given) ? (given as HttpOptions) : NO_OPTIONS;
  for (const key in http) if (!KNOWN_KEYS.has(key)) warnOfKey(key, context);

  const isAuto = cache == null || cache === "auto";
  const timeoutMs = http.timeoutMs == null ? context?.timeoutMs : readTimeout(http.timeoutMs);
  const writes = callWrites(methodOf(input), http);
  const handle = handleOf(context);
  const settings: CallSettings = {
    cache: isAuto ? "auto" : amount("cache", '"auto" or a number of seconds', cache),
    retries: count("http.retries", http.retries ?? 0),
    maxBytes: count("http.maxBytes", http.maxBytes ?? DEFAULT_MAX_BYTES),
    dedupe: flag("http.dedupe", http.dedupe ?? false),
    response:
      http.response == null ? undefined : choice("http.response", RESPONSE_FORMS, http.response),
    xmlLists: http.xmlLists == null ? NO_NAMES : readXmlLists(http.xmlLists),
    bulk: isOff(http.batch) ? undefined : readBulk(http.batch),
    paging: isOff(http.pages) ? undefined : readPaging(http.pages),
    login: readLogin(http.oauth2, http.login),
    write: writes ? newWrite() : undefined,
    loginFor: undefined,
    timeoutMs,
    deadline: timeoutMs ? Date.now() + timeoutMs : Infinity,
    cancellation,
    logger: context?.logger,
    notes: handle?.notes,
    counter: handle,
    source: undefined,
  };
  // A tool block's settings are meant for its reads, and would fake the success of a write.
  // A stream can be read only once.
  if (handle?.mustBeSent || settings.response === "events") {
    settings.cache = 0;
    settings.dedupe = false;
  }
  if (settings.bulk || settings.paging) reconcile(settings);
  return settings;
}

function readXmlLists(value: unknown): string[] {
  const names: unknown[] = Array.isArray(value) ? value : [value];
  return names.map((name) => {
    if (typeof name === "string" && /^[^\s,/<>@]+$/.test(name)) return localName(name);
    throw refusal("http.xmlLists", "a list of the names of elements", name);
  });
}

function readTimeout(value: unknown): number {
  return count("http.timeoutMs", value);
}

/** The input's own time limit. A wrong one counts as none here, and fails the call. */
export function timeoutOf(input: unknown): number | undefined {
  const given = (input as HttpCallInput | undefined)?.http?.timeoutMs;
  try {
    return given == null ? undefined : readTimeout(given);
  } catch {
    return undefined;
  }
}

function reconcile({ bulk, paging, response }: CallSettings): void {
  if (response === "text" || response === "base64" || response === "events") {
    throw new Error(`httpCall cannot find rows or pages in http.response = "${response}"`);
  }
  if (!bulk || !paging) return;
  if (paging.limit !== Infinity) {
    throw new Error(
      "httpCall cannot use http.pages.limit with http.batch: keys would lose their rows",
    );
  }
  // The rows are the items of all pages, whichever setting says where a page has them.
  paging.items ??= bulk.rows;
  bulk.rows = undefined;
}

function warnOfKey(key: string, context: ToolContext | undefined): void {
  const hint = suggestKey(key, HTTP_KEYS) ?? `It knows ${HTTP_KEYS.join(", ")}.`;
  const message = `[bridge] httpCall ignores http.${key}. ${hint}`;
  const handle = handleOf(context);
  if (handle) handle.warnOnce(message);
  else context?.logger?.warn({}, message);
}
