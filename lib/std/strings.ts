import { characterCount } from "../base/values.js";
import * as base64 from "../upstream/base64.js";
import { badInput, expectRange, expectText, expectWholeCharacters, isMissing } from "./inputs.js";
import { pureTool } from "./sync-tool.js";

const PASSES_TEXT = { passesText: true };
const HAS_SURROGATES = /[\ud800-\udfff]/;

// These four give undefined for anything but text, and files rely on it.

export const toUpperCase = pureTool(
  ({ in: text }): string | undefined => (typeof text === "string" ? text.toUpperCase() : undefined),
  PASSES_TEXT,
);

export const toLowerCase = pureTool(
  ({ in: text }): string | undefined => (typeof text === "string" ? text.toLowerCase() : undefined),
  PASSES_TEXT,
);

export const trim = pureTool(
  ({ in: text }): string | undefined => (typeof text === "string" ? text.trim() : undefined),
  PASSES_TEXT,
);

export const length = pureTool(
  ({ in: text }): number | undefined =>
    typeof text === "string" ? characterCount(text) : undefined,
  PASSES_TEXT,
);

export const slice = pureTool((input): string | null => {
  if (isMissing(input.in)) return null;
  const tool = "std.str.slice";
  const text = expectText(tool, "in", input.in);
  const range = expectRange(tool, input);
  // An emoji is one character, but two of JavaScript's units.
  if (!HAS_SURROGATES.test(text)) return text.slice(...range);
  return [...text].slice(...range).join("");
}, PASSES_TEXT);

export const contains = pureTool(({ in: text, value }): boolean | null => {
  if (isMissing(text)) return null;
  const tool = "std.str.contains";
  return expectText(tool, "in", text).includes(expectText(tool, "value", value));
});

export const startsWith = pureTool(({ in: text, value }): boolean | null => {
  if (isMissing(text)) return null;
  const tool = "std.str.startsWith";
  return expectText(tool, "in", text).startsWith(expectText(tool, "value", value));
});

export const endsWith = pureTool(({ in: text, value }): boolean | null => {
  if (isMissing(text)) return null;
  const tool = "std.str.endsWith";
  return expectText(tool, "in", text).endsWith(expectText(tool, "value", value));
});

export const split = pureTool((input): string[] | null => {
  if (isMissing(input.in)) return null;
  const tool = "std.str.split";
  const text = expectText(tool, "in", input.in);
  const separator = expectWholeCharacters(tool, "separator", input.separator ?? ",");
  if (text === "") return [];
  // `split("")` would cut an emoji in two.
  return separator === "" ? [...text] : text.split(separator);
});

export const replace = pureTool((input): string | null => {
  if (isMissing(input.in)) return null;
  const tool = "std.str.replace";
  const text = expectText(tool, "in", input.in);
  const search = expectWholeCharacters(tool, "search", input.search);
  const replacement = expectText(tool, "replacement", input.replacement);
  if (search === "") throw badInput(tool, "search", "some text", "an empty string");
  // Through a function, `$&` and its kin mean nothing.
  return text.replaceAll(search, () => replacement);
}, PASSES_TEXT);

export const toBase64 = pureTool((input): string | null => {
  if (isMissing(input.in)) return null;
  const tool = "std.str.toBase64";
  const text = expectWholeCharacters(tool, "in", input.in);
  return base64.toBase64(new TextEncoder().encode(text));
});

export const fromBase64 = pureTool((input): string | null => {
  if (isMissing(input.in)) return null;
  const tool = "std.str.fromBase64";
  const bytes = bytesOfBase64(expectText(tool, "in", input.in));
  if (!bytes) throw badInput(tool, "in", "base64", "a string that is not");
  try {
    return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    throw badInput(tool, "in", "base64 of UTF-8 text", "base64 of other bytes");
  }
});

function bytesOfBase64(text: string): Uint8Array | undefined {
  try {
    return base64.fromBase64(text);
  } catch {
    return undefined;
  }
}
