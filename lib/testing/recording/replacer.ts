// Puts some texts in the place of others, all through an answer.
import { hasFields } from "../../base/values.js";
import { SHORTEST_IN_RESULTS, spellingsOf } from "../../upstream/request-secrets.js";
import type { Answer, Texts } from "../files/model.js";

export class Replacer {
  private readonly replacements = new Map<string, string>();
  private pattern: RegExp | undefined;

  has(text: string): boolean {
    return this.replacements.has(text);
  }

  /** The first replacement for a text stays. */
  add(text: string, replacement: string): void {
    const spelled = spellingsOf(replacement);
    for (const [index, spelling] of spellingsOf(text).entries()) {
      if (spelling !== "" && !this.has(spelling)) this.replacements.set(spelling, spelled[index]!);
    }
    this.pattern = undefined;
  }

  /** An answer may hold a URL's parts by themselves, as in a link to its next page. */
  addVariable(value: string, replacement: string): void {
    if (![value, replacement].every((it) => /^https?:/.test(it) && URL.canParse(it))) {
      return this.add(value, replacement);
    }
    const [from, to] = [new URL(value), new URL(replacement)];
    const pathOf = ({ pathname }: URL): string => pathname.replace(/\/+$/, "");
    this.add(value.replace(/\/+$/, ""), replacement.replace(/\/+$/, ""));
    this.add(from.origin + pathOf(from), to.origin + pathOf(to));
    this.add(from.origin, to.origin);
    this.add(from.host, to.host);
    if (pathOf(from).length >= SHORTEST_IN_RESULTS) this.add(pathOf(from), pathOf(to));
  }

  inAnswer(answer: Answer): Answer {
    const { response, responseHeaders, responseBase64 } = answer;
    const replaced = { ...answer };
    if (responseHeaders) replaced.responseHeaders = this.inValue(responseHeaders) as Texts;
    if (response !== undefined) replaced.response = this.inValue(response);
    if (responseBase64 !== undefined) {
      const bytes = Buffer.from(responseBase64, "base64").toString("latin1");
      replaced.responseBase64 = Buffer.from(this.inText(bytes), "latin1").toString("base64");
    }
    return replaced;
  }

  inValue(value: unknown): unknown {
    if (typeof value === "string") return this.inText(value);
    if (typeof value === "number") return this.replacements.get(String(value)) ?? value;
    if (Array.isArray(value)) return value.map((item) => this.inValue(item));
    if (!hasFields(value)) return value;
    const entries = Object.entries(value).map(([key, it]) => [this.inText(key), this.inValue(it)]);
    return Object.fromEntries(entries);
  }

  /** A short one turns up inside other texts by chance, so it counts only as a whole. */
  inText(text: string): string {
    this.pattern ??= patternFor([...this.replacements.keys()]);
    return (
      this.replacements.get(text) ?? text.replace(this.pattern, (it) => this.replacements.get(it)!)
    );
  }
}

/** The longest come first, since one may hold another. */
function patternFor(texts: string[]): RegExp {
  const long = texts.filter(({ length }) => length >= SHORTEST_IN_RESULTS);
  const escaped = long
    .sort((a, b) => b.length - a.length)
    .map((it) => it.replace(/[^\w\s]/g, "\\$&"));
  return new RegExp(escaped.join("|") || "(?!)", "g");
}
