// Fills a template that is part of a URL, so that no value can change its host or leave its segment.
import { withPublicView } from "../../base/public-view.js";
import type { Span } from "../../base/source.js";
import type { Placeholder, Template } from "../../graph/model.js";
import { failureFrom, type Failure, type Outcome } from "../outcome.js";

/** URL parsers read `%2e` as a dot too. */
const UNSAFE_SEGMENT = /^(\.|%2e){0,2}$/i;

/** Text that needs no encoding, and cannot make a segment unsafe. */
const PLAIN_TEXT = /^[\w~-]+$/;

export function isPlainUrl(template: Template, texts: string[]): boolean {
  const mayEndEscape = template.texts.some((text) => text.includes("%"));
  return !mayEndEscape && !template.isBaseUrl && texts.every((text) => PLAIN_TEXT.test(text));
}

export function fillUrl(template: Template, texts: string[]): Outcome {
  let url = template.texts[0]!;
  const filled: [start: number, end: number][] = [];
  for (const [index, placeholder] of template.placeholders.entries()) {
    if (placeholder.encoded && /\p{Surrogate}/u.test(texts[index]!)) {
      return refuseUrl(
        "A placeholder in a path holds text that is not valid Unicode",
        template.span,
      );
    }
    const text = encode(texts[index]!, placeholder);
    if (placeholder.encoded && standsInHost(template, index, url)) {
      if (!HOST_TEXT.test(text)) return refuseUrl(NOT_FOR_A_HOST, template.span, "host");
      url += text + template.texts[index + 1];
      continue;
    }
    if (placeholder.encoded) filled.push([url.length, url.length + text.length]);
    url += text + template.texts[index + 1];
  }

  const [path = ""] = url.split(/[?#]/, 1);
  for (const [start, end] of filled) {
    const segment = start <= path.length ? unsafeSegment(path, start, end) : undefined;
    if (segment === undefined) continue;
    const result = segment === "" ? "empty" : `"${segment}"`;
    // The path of a base URL may be a secret.
    const written = template.texts.join("{…}").split("?", 1)[0];
    const subject = template.isBaseUrl ? "the base URL" : `the path "${written}"`;
    return refuseUrl(`A placeholder would make a segment of ${subject} ${result}`, template.span);
  }
  return url;
}

const HOST_TEXT = /^[\w.-]+$/;
const NOT_FOR_A_HOST =
  'A placeholder in the host of a URL must hold letters, digits, "-", "_" or "."';

/** A scheme, a host and what ends it. URL parsers take a backslash for a slash. */
const PAST_HOST = /^[^:]*:[/\\]*[^/\\?#]+[/\\?#]/;
const BEFORE_HOST = /^[^/\\?#]*@/;

/** `before` is the URL up to the placeholder. The scheme and the port count too, but not a password. */
function standsInHost({ isBaseUrl, texts }: Template, index: number, before: string): boolean {
  return (
    isBaseUrl === true &&
    !PAST_HOST.test(before) &&
    !BEFORE_HOST.test(texts.slice(index + 1).join(""))
  );
}

/** The message shows the template, which is not for a gateway's clients. */
function refuseUrl(message: string, span: Span, part = "path"): Failure {
  const view = {
    message: `A value cannot be used in a URL ${part}`,
    extensions: { code: "BAD_USER_INPUT" },
  };
  return failureFrom(withPublicView(new Error(message), view), "engine", span);
}

function encode(text: string, { encoded, reserved }: Placeholder): string {
  if (!encoded) return text;
  if (!reserved) return encodeURIComponent(text);
  // RFC 6570's reserved expansion also keeps brackets, and what is already percent-encoded.
  return text.replace(/%(?![0-9a-f]{2})|[^%[\]]+/gi, encodeURI);
}

/** The first segment that the text from `start` to `end` touches and that would change the path. */
function unsafeSegment(path: string, start: number, end: number): string | undefined {
  const from = start === 0 ? 0 : path.lastIndexOf("/", start - 1) + 1;
  const to = path.indexOf("/", end);
  const segments = path.slice(from, to < 0 ? undefined : to).split("/");
  // Slashes in a `{+x}` are its own, as in "https://", and so are the gaps between them.
  const isGap = (segment: string): boolean => segment === "" && segments.length > 1;
  return segments.find((segment) => UNSAFE_SEGMENT.test(segment) && !isGap(segment));
}
