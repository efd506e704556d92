// Judges from a request's headers whether its body can be read, and as what.
import { parse, type ParsedMediaType } from "content-type";

export type BodyType = "json" | "graphql";

/** Why a body gets status 415. */
export interface UnsupportedBody {
  message: string;
  headers?: Record<string, string>;
}

/** None of these can be posted by a page of another origin without a preflight. */
const BODY_TYPES = new Map<string, BodyType>([
  ["application/json", "json"],
  ["application/graphql+json", "json"],
  ["application/graphql", "graphql"],
]);

const OTHER_TYPE: UnsupportedBody = {
  message: "Send the request with the header Content-Type: application/json",
};
const OTHER_CHARSET: UnsupportedBody = { message: "Send the request in UTF-8" };
const ENCODED: UnsupportedBody = {
  message: "Send the request uncompressed, with no Content-Encoding",
  // This tells a client that the coding is at fault, and not the media type.
  headers: { "accept-encoding": "identity" },
};

export function bodyTypeOf(
  contentType: string | null | undefined,
  contentEncoding: string | null | undefined,
): BodyType | UnsupportedBody {
  if (contentEncoding && contentEncoding.toLowerCase() !== "identity") return ENCODED;
  if (contentType === "application/json" || contentType === "application/json; charset=utf-8") {
    return "json";
  }

  const mediaType = parseMediaType(contentType ?? "");
  const type = mediaType && BODY_TYPES.get(mediaType.type);
  if (!type) return OTHER_TYPE;
  const { charset = "utf-8" } = mediaType.parameters;
  return /^utf-?8$/i.test(charset) ? type : OTHER_CHARSET;
}

function parseMediaType(header: string): ParsedMediaType | undefined {
  // `fetch` joins a header that was set twice.
  const [first = "", ...others] = header.split(",").map((value) => value.trim());
  const single = others.every((other) => other === first) ? first : header;
  try {
    // HTTP allows a semicolon at the end, and the library does not.
    return parse(single.replace(/;$/, ""));
  } catch {
    return undefined;
  }
}
