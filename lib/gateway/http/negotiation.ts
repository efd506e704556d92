// Chooses the media type of an answer by the request's Accept header.
import { LRUCache } from "lru-cache";
import Negotiator from "negotiator";
import type { DeferSpec } from "../defer/formats.js";
import {
  EVENT_STREAM,
  GRAPHQL_JSON,
  MULTIPART,
  MULTIPART_EVENTS,
  PLAIN_JSON,
  type Format,
} from "./formats.js";

const STREAMS = [MULTIPART, EVENT_STREAM];
const FORMATS = [PLAIN_JSON, GRAPHQL_JSON, ...STREAMS];

/** For the Accept header of a 406. */
export const OFFERED = FORMATS.map(({ mediaType }) => mediaType).join(", ");

/**
 * Every parameter but a weight or a charset that we cannot send. One such as `deferSpec=20220824` says
 * nothing of a single result, but would keep its range from matching.
 */
const IDLE_PARAMETERS = /;\s*(?!q=|charset=(?!"?utf-8))[\w-]+=(?:"[^"]*"|[^;,]*)/gi;

const chosen = new LRUCache<string, Format>({ max: 64 });

/** Undefined if the client accepts none of the formats. */
export function negotiate(accept: string | null | undefined): Format | undefined {
  if (!accept || accept === "*/*" || accept === "application/json") return PLAIN_JSON;
  let format = chosen.get(accept);
  if (format === undefined) {
    const mediaTypes = FORMATS.map(({ mediaType }) => mediaType);
    const best = bestOf(mediaTypes, accept);
    format = FORMATS.find(({ mediaType }) => mediaType === best);
    if (format) chosen.set(accept, format);
  }
  return format;
}

/** For a subscription. A wildcard does not count, since its client may wait for the end. */
export function eventFormatFor(accept = ""): Format | undefined {
  const types = namedTypesIn(accept);
  const takesMultipart = types.includes(MULTIPART.mediaType);
  if (takesMultipart && /subscriptionSpec="?1\.0/i.test(accept)) return MULTIPART_EVENTS;
  if (types.includes(EVENT_STREAM.mediaType)) return EVENT_STREAM;
  return takesMultipart ? MULTIPART : undefined;
}

export function deferSpecFor(accept = ""): DeferSpec | undefined {
  if (!namedTypesIn(accept).includes(MULTIPART.mediaType)) return undefined;
  return /incrementalSpec="?v0\.2/i.test(accept) ? "v0.2" : "20220824";
}

function namedTypesIn(accept: string): string[] {
  return new Negotiator({ headers: { accept } }).mediaTypes().map((type) => type.toLowerCase());
}

/** Whether the client would rather have a page than an answer, as a browser does. */
export function prefersHtml(accept: string | null | undefined): boolean {
  const mediaTypes = [PLAIN_JSON.mediaType, GRAPHQL_JSON.mediaType, "text/html"];
  return !!accept && bestOf(mediaTypes, accept) === "text/html";
}

function bestOf(mediaTypes: string[], accept: string): string | undefined {
  const ranges = withStreamsLast(accept.replace(IDLE_PARAMETERS, ""));
  return new Negotiator({ headers: { accept: ranges } }).mediaType(mediaTypes);
}

/** Of equals, the first in the header wins. There is only one result, so that should be no stream. */
function withStreamsLast(accept: string): string {
  const rankOf = (range: string): number =>
    STREAMS.findIndex(({ mediaType }) => range.toLowerCase().includes(mediaType));
  const ranges = accept.split(",");
  return ranges.sort((a, b) => rankOf(a) - rankOf(b)).join(",");
}
