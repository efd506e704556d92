// An upstream's answer, as a test file writes it.
import { parseJson } from "../../base/json.js";
import { toBase64 } from "../../upstream/base64.js";
import { exactText, isBinaryType } from "../../upstream/decode.js";
import { ConnectionError, isTimeout } from "../../upstream/errors.js";
import { mediaType, withoutHeaders } from "../../upstream/headers.js";
import type { CallSettings, HttpResponse } from "../../upstream/types.js";
import type { Answer, Texts } from "../files/model.js";

/** These describe one exchange's bytes, and not the answer. */
const OF_THE_WIRE = /^(content-(length|encoding)|transfer-encoding|connection|keep-alive)$/;
/** What `httpCall` reads itself, apart from its cache. */
const ESSENTIAL = /^(content-type|link|location|retry-after)$/;
const TIMES = ["date", "expires"];

export function answerOf({ status, headers, body }: HttpResponse, settings: CallSettings): Answer {
  const responseHeaders = withoutHeaders(headers, (name) => OF_THE_WIRE.test(name));
  const answer: Answer = { status, responseHeaders };
  if (body.length === 0) return answer;

  const bytes = typeof body === "string" ? Buffer.from(body) : body;
  const text = isBinaryType(headers) ? undefined : exactText(bytes, headers);
  if (text === undefined) return { ...answer, responseBase64: toBase64(bytes) };
  const isParsed = [undefined, "full", "json"].includes(settings.response);
  const isJson = isParsed && /json$/.test(mediaType(headers));
  return { ...answer, response: (isJson ? structureIn(text) : undefined) ?? text };
}

/** Undefined for an error that no entry can stand for. */
export function failureOf(error: unknown): Answer | undefined {
  if (isTimeout(error)) return { fail: "timeout" };
  return error instanceof ConnectionError ? { fail: "connection" } : undefined;
}

/** Those that an answer may do without. `date` goes with `expires`, which counts from it. */
export function optionalHeaders(answers: Answer[]): string[][] {
  const names = new Set(
    answers.flatMap(({ responseHeaders }) => Object.keys(responseHeaders ?? {})),
  );
  const others = [...names].filter((name) => !ESSENTIAL.test(name) && !TIMES.includes(name));
  return [TIMES, ...others.map((name) => [name])];
}

export function answerWithout(answer: Answer, names: string[]): Answer {
  const { responseHeaders = {} } = answer;
  return {
    ...answer,
    responseHeaders: withoutHeaders(responseHeaders, (it) => names.includes(it)),
  };
}

/** Without what an entry has by default. */
export function shortened({ status, responseHeaders = {}, ...body }: Answer): Answer {
  const headers: Texts = { ...responseHeaders };
  const isJson = typeof body.response === "object" && mediaType(headers) === "application/json";
  if (isJson || Object.keys(body).length === 0) delete headers["content-type"];
  return {
    ...(status !== undefined && status !== 200 && { status }),
    ...(Object.keys(headers).length > 0 && { responseHeaders: headers }),
    ...body,
  };
}

function structureIn(text: string): unknown {
  try {
    const value = parseJson(text);
    return typeof value === "object" ? value : undefined;
  } catch {
    return undefined;
  }
}
