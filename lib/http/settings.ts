import type { Cancellation } from "../base/cancellation.js";
import type { ToolContext } from "../base/tool-types.js";
import { describeType } from "../base/values.js";
import type { CallSettings, HttpCallInput } from "./types.js";

const DEFAULT_MAX_BYTES = 64 * 1024 * 1024;

export function readSettings(
  { cache, http }: HttpCallInput,
  context: ToolContext | undefined,
  cancellation: Cancellation,
): CallSettings {
  if (http?.response != null && http.response !== "full") {
    throw refusal("http.response", '"full"', http.response);
  }
  const isAuto = cache == null || cache === "auto";
  return {
    cache: isAuto ? "auto" : amount("cache", '"auto" or a number of seconds', cache),
    retries: count("http.retries", http?.retries ?? 0),
    maxBytes: count("http.maxBytes", http?.maxBytes ?? DEFAULT_MAX_BYTES),
    dedupe: flag("http.dedupe", http?.dedupe ?? false),
    wantsFullResponse: http?.response === "full",
    deadline: context?.timeoutMs ? Date.now() + context.timeoutMs : Infinity,
    cancellation,
    logger: context?.logger,
  };
}

/** Templates and environment variables give numbers as text. */
function amount(name: string, expected: string, value: unknown): number {
  const number = typeof value === "string" && value.trim() !== "" ? Number(value) : value;
  if (typeof number === "number" && Number.isFinite(number) && number >= 0) return number;
  throw refusal(name, expected, value);
}

function count(name: string, value: unknown): number {
  const expected = "a whole number, 0 or more";
  const number = amount(name, expected, value);
  if (Number.isInteger(number)) return number;
  throw refusal(name, expected, value);
}

function flag(name: string, value: unknown): boolean {
  if (typeof value === "boolean") return value;
  if (value === "true" || value === "false") return value === "true";
  throw refusal(name, "true or false", value);
}

function refusal(name: string, expected: string, value: unknown): Error {
  return new Error(`httpCall expects ${name} to be ${expected}, but got ${describe(value)}`);
}

function describe(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  return typeof value === "object" ? describeType(value) : String(value);
}
