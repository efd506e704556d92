// What the text of a setting must look like. Each throws what to give instead.
import { didYouMean } from "../base/suggest.js";
import { isRuleName, RULE_NAMES } from "../check/rules.js";

export function checkVariableName(name: string): void {
  if (/^[^=,\s]+$/.test(name)) return;
  throw new Error("Give the name of one variable and no value, as in --env A --env B.");
}

/** To Node an empty host means every address, which an unset shell variable does not. */
export function checkHost(host: string): void {
  if (host.trim() === "") throw new Error("Give an address, such as 127.0.0.1 or 0.0.0.0.");
}

export function checkRuleName(name: string): void {
  if (isRuleName(name)) return;
  const hint = didYouMean(name, RULE_NAMES) ?? `The names are: ${RULE_NAMES.join(", ")}.`;
  throw new Error(`There is no check "${name}" to switch off. ${hint}`);
}

export function checkOrigin(text: string): void {
  if (text !== "*") asBrowsersSendIt(text);
}

export function asBrowsersSendIt(text: string): string {
  if (URL.canParse(text)) {
    const { protocol, host, href } = new URL(text);
    // `URL.origin` is "null" for the schemes of apps, such as capacitor://localhost.
    const origin = `${protocol}//${host}`;
    const hasNothingElse = href === origin || href === `${origin}/`;
    if (hasNothingElse && host !== "" && !/[*,]/.test(host)) return origin;
  }
  throw new Error("Give * or an origin such as https://app.example, with no path or wildcard.");
}

export function checkNotEmpty(text: string): void {
  if (text.trim() === "") throw new Error("It is empty.");
}

export interface Rate {
  points: number;
  /** In seconds. */
  duration: number;
}

const SECONDS_IN: Record<string, number> = { s: 1, m: 60, h: 3_600, d: 86_400 };
/** A count ends with a timer, and no timer can wait for much more than three weeks. */
const LONGEST_WINDOW = 21 * 86_400;

export function parseRate(text: string): Rate {
  const [, count, units, unit = ""] = /^(\d{1,15}) *\/ *(\d*)([smhd])$/.exec(text) ?? [];
  const rate = { points: Number(count), duration: Number(units || 1) * SECONDS_IN[unit]! };
  if (rate.points > 0 && rate.duration > 0 && rate.duration <= LONGEST_WINDOW) return rate;
  throw new Error("Give a count and a time of up to 21d, such as 100/10s, 1000/1m or 5000/1h.");
}
