// Puts some texts in the place of others, all through an answer and however they are encoded.
import { isHttpUrl } from "../../base/http.js";
import { hasFields } from "../../base/values.js";
import { SHORTEST_IN_RESULTS, spellingsOf } from "../../upstream/request-secrets.js";
import type { Answer, Texts } from "../files/model.js";

const BASE64 = /[\w+/-]{8,}={0,2}/g;
/** One character as a URL, XML or JSON escapes it. */
const ESCAPE = String.raw`&#?\w+;|\\+u[\dA-Fa-f]{4}`;
const ESCAPED_BYTE = String.raw`(?:%(?:25)?[\dA-Fa-f]{2})`;

export class Replacer {
  /** By each usual spelling of a text. */
  private readonly replacements = new Map<string, string>();
  /** The longest come first, since one may hold another. */
  private readonly texts: string[] = [];
  private pattern: RegExp | undefined;

  has(text: string): boolean {
    return this.replacements.has(text);
  }

  /** The first replacement for a text stays. */
  add(text: string, replacement: string): void {
    if (text === "" || this.has(text)) return;
    const spelled = spellingsOf(replacement);
    for (const [index, spelling] of spellingsOf(text).entries()) {
      if (!this.has(spelling)) this.replacements.set(spelling, spelled[index]!);
    }
    this.texts.push(text);
    this.texts.sort((a, b) => b.length - a.length);
    this.pattern = undefined;
  }

  /** An answer may hold a URL's parts by themselves, as in a link to its next page. */
  addVariable(value: string, replacement: string): void {
    const [from, to] = [httpUrlIn(value), httpUrlIn(replacement)];
    if (!from || !to) return this.add(value, replacement);
    const [fromPath, toPath] = [withoutEndSlash(from.pathname), withoutEndSlash(to.pathname)];
    this.add(withoutEndSlash(value), withoutEndSlash(replacement));
    this.add(from.origin + fromPath, to.origin + toPath);
    this.add(from.origin, to.origin);
    this.add(from.host, to.host);
    if (fromPath.length >= SHORTEST_IN_RESULTS) this.add(fromPath, toPath);
  }

  inAnswer(answer: Answer): Answer {
    const { response, responseHeaders, responseBase64 } = answer;
    const replaced = { ...answer };
    if (responseHeaders) replaced.responseHeaders = this.inValue(responseHeaders) as Texts;
    if (response !== undefined) replaced.response = this.inValue(response);
    if (responseBase64 !== undefined) replaced.responseBase64 = this.inBase64(responseBase64);
    return replaced;
  }

  inValue(value: unknown): unknown {
    if (typeof value === "string") return this.inText(value);
    if (typeof value === "number") return this.inNumber(value);
    if (Array.isArray(value)) return value.map((item) => this.inValue(item));
    if (!hasFields(value)) return value;
    // A tool may give a date, which has no fields to copy.
    if (typeof value.toJSON === "function") return this.inValue(value.toJSON());
    const entries = Object.entries(value).map(([key, it]) => [this.inText(key), this.inValue(it)]);
    return Object.fromEntries(entries);
  }

  inText(text: string): string {
    const whole = this.replacements.get(text);
    return whole ?? this.inPlainText(text).replace(BASE64, (run) => this.inBase64(run));
  }

  private inNumber(value: number): number | string {
    const replacement = this.replacements.get(String(value));
    if (replacement === undefined) return value;
    return Number.isSafeInteger(Number(replacement)) ? Number(replacement) : replacement;
  }

  private inBase64(encoded: string): string {
    const bytes = Buffer.from(encoded, "base64");
    for (const encoding of ["latin1", "utf16le"] as const) {
      const text = bytes.toString(encoding);
      const replaced = this.inPlainText(text);
      if (replaced === text) continue;
      return Buffer.from(replaced, encoding).toString(
        /[-_]/.test(encoded) ? "base64url" : "base64",
      );
    }
    return encoded;
  }

  private inPlainText(text: string): string {
    this.pattern ??= new RegExp(this.texts.map(groupFor).join("|") || "(?!)", "g");
    return text.replace(this.pattern, (found: string, ...groups: unknown[]) => {
      const plain = this.texts[groups.findIndex((group) => group !== undefined)]!;
      return this.replacements.get(found) ?? this.replacements.get(plain)!;
    });
  }
}

export function httpUrlIn(text: string): URL | undefined {
  return isHttpUrl(text) ? new URL(text) : undefined;
}

function withoutEndSlash(text: string): string {
  return text.replace(/\/+$/, "");
}

/** A short text turns up inside others by chance, so it counts only as the value of a `name=`. */
function groupFor(text: string): string {
  const group = `(${text.replace(/\W/gu, anySpellingOf)})`;
  return text.length >= SHORTEST_IN_RESULTS ? group : `(?<==)${group}(?![\\w-])`;
}

/** Encoders differ in which characters they escape, so each may come in any way. */
function anySpellingOf(character: string): string {
  const literal = (text: string): string => text.replace(/\W/g, "\\$&");
  const bytes = Buffer.from(character);
  const spellings = new Set([
    String.raw`\\{0,3}` + literal(character),
    String.raw`\\{0,3}` + literal(bytes.toString("latin1")),
    String.raw`\\{0,3}` + literal(JSON.stringify(character).slice(1, -1)),
    `${ESCAPED_BYTE}{${bytes.length}}`,
    `(?:${ESCAPE}){1,${character.length}}`,
    ...(character === " " ? ["\\+"] : []),
  ]);
  return `(?:${[...spellings].join("|")})`;
}
