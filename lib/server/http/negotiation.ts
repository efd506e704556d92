import { LRUCache } from "lru-cache";
import { EVENT_STREAM, GRAPHQL_JSON, MULTIPART, PLAIN_JSON, type Format } from "./formats.js";

/** There is only ever one result, so a stream is the last resort. Within a rank, the client chooses. */
const RANKS = [[PLAIN_JSON, GRAPHQL_JSON], [MULTIPART], [EVENT_STREAM]];

/** For the Accept header of a 406. */
export const OFFERED = RANKS.flat()
  .map(({ mediaType }) => mediaType)
  .join(", ");

const chosen = new LRUCache<string, Format>({ max: 64 });

/** Undefined if the client accepts none of the formats. */
export function negotiate(accept: string | undefined): Format | undefined {
  if (!accept || accept === "*/*" || accept === "application/json") return PLAIN_JSON;
  let format = chosen.get(accept);
  if (format === undefined) {
    format = choose(rangesOf(accept));
    if (format) chosen.set(accept, format);
  }
  return format;
}

function choose(ranges: string[]): Format | undefined {
  for (const formats of RANKS) {
    for (const range of ranges) {
      const format = formats.find(({ mediaType }) => isInRange(mediaType, range));
      if (format) return format;
    }
  }
  return undefined;
}

/** In the client's order, without those that ask for a charset other than UTF-8. */
function rangesOf(accept: string): string[] {
  const entries = accept.replace(/\s/g, "").toLowerCase().split(",");
  return entries.flatMap((entry) => {
    const [range = "", ...parameters] = entry.split(";");
    const charset = parameters.find((parameter) => parameter.startsWith("charset="));
    return charset === undefined || charset === "charset=utf-8" ? [range] : [];
  });
}

function isInRange(mediaType: string, range: string): boolean {
  const [type, subtype] = mediaType.split("/");
  const [wantedType, wantedSubtype] = range.split("/");
  return (
    (wantedType === "*" || wantedType === type) &&
    (wantedSubtype === "*" || wantedSubtype === subtype)
  );
}
