// What the text of a setting must look like. Each throws what to give instead.
import { didYouMean } from "../base/suggest.js";
import { isRuleName, RETIRED_NAMES, RULE_NAMES } from "../check/rules.js";

export function checkVariableName(name: string): void {
  if (/^[^=,\s]+$/.test(name)) return;
  throw new Error("Give the name of one variable and no value, as in --env A --env B.");
}

/** To Node an empty host means every address, which an unset shell variable does not. */
export function checkHost(host: string): void {
  if (host.trim() === "") throw new Error("Give an address, such as 127.0.0.1 or 0.0.0.0.");
}

export function checkRuleName(name: string): void {
  if (isRuleName(name) || RETIRED_NAMES.includes(name)) return;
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
