import { copyJson, type Json } from "../base/json.js";
import { Flights, sharingKey } from "./flights.js";
import { withoutCookies } from "./headers.js";
import { isRead } from "./request.js";
import { isTraceHeader } from "./tracing.js";
import type { CallSettings, HttpRequest, ParsedResponse, SendAndParse } from "./types.js";

/** With `http.dedupe`, identical reads that are in flight together share a request and a parse. */
export function deduping(sendAndParse: SendAndParse, hasOnlyReaders: boolean): SendAndParse {
  const flights = new Flights((answer: ParsedResponse): ParsedResponse => {
    const own = hasOnlyReaders ? answer.body : copyJson(answer.body as Json);
    return { ...answer, headers: withoutCookies(answer.headers), body: own };
  });

  /** A read that began before the write had ended may bring the old state. */
  async function write(request: HttpRequest, settings: CallSettings): Promise<ParsedResponse> {
    flights.close(resourceOf(request));
    try {
      return await sendAndParse(request, settings);
    } finally {
      flights.close(resourceOf(request));
    }
  }

  return (request, settings) => {
    if (!isRead(request.method)) return write(request, settings);
    if (!settings.dedupe) return sendAndParse(request, settings);
    const key = keyOf(request, settings);
    return flights.share([resourceOf(request), key], settings, (common) =>
      sendAndParse(request, common),
    );
  };
}

/** The URL without its query, since a write often changes what other queries there would give. */
function resourceOf({ url }: HttpRequest): string {
  return url.search === "" ? url.href : url.origin + url.pathname;
}

/** No part can hold a line break, so two different calls never have one key. */
function keyOf({ method, url, headers, login }: HttpRequest, settings: CallSettings): string {
  let key = `${method} ${url.search} ${sharingKey(settings)}`;
  if (login) key += ` ${login.id}`;
  const names = Object.keys(headers);
  for (const name of names.length > 1 ? names.sort() : names) {
    if (!isTraceHeader(name)) key += `\n${name}:${headers[name]}`;
  }
  return key;
}
