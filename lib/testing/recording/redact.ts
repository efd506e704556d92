// Takes the secrets out of a test whose headers were typed with real ones.
import type { Fields } from "../../base/values.js";
import type { Test, Texts } from "../files/model.js";
import type { Rig } from "../running/rig.js";
import { Replacer } from "./replacer.js";
import { tokensIn } from "./secrets.js";

export interface Redaction {
  /** As it will be saved. */
  test: Test;
  /** Those that held a secret. */
  headers: { name: string; typed: string; hidden: string }[];
  /** The stand-ins of those secrets that can be nothing else, wherever the file has them. */
  tokens: [token: string, standIn: string][];
}

export async function redact(rig: Rig, typed: Test, hider: Replacer): Promise<Redaction> {
  const headers: Redaction["headers"] = [];
  const tokens: Redaction["tokens"] = [];
  for (const [name, value] of Object.entries(typed.headers ?? {})) {
    const hidden = hider.inText(value);
    if (hidden === value) continue;
    headers.push({ name, typed: value, hidden });
    const gone = tokensIn(name, value).filter((token) => !hidden.includes(token));
    for (const token of gone) tokens.push([token, hider.inText(token)]);
  }
  if (headers.length === 0) return { test: typed, headers, tokens };

  const { written, ...fields } = { ...typed, auth: typed.auth ?? (await authFor(rig, typed)) };
  const rest = replacerOf(tokens).inValue(fields) as typeof fields;
  const test = { ...rest, headers: hider.inValue(typed.headers) as Texts, written };
  return { test, headers, tokens };
}

/** Any cookie that goes upstream is hidden in its recording, but one of mere words is no secret elsewhere. */
export function isSecretAnywhere({ name, typed }: Redaction["headers"][number]): boolean {
  return name.toLowerCase() !== "cookie" || /\d/.test(typed);
}

export function replacerOf(tokens: Redaction["tokens"]): Replacer {
  const replacer = new Replacer();
  for (const [token, standIn] of tokens) replacer.add(token, standIn);
  return replacer;
}

/** No stand-in proves what a good token does. Its times stay out, so that the test never expires. */
export async function authFor(rig: Rig, test: Test): Promise<Fields | undefined> {
  const claims = await rig.claimsProvedBy(test.headers ?? {});
  if (!claims) return undefined;
  const lasting = Object.entries(claims).filter(([name]) => !["exp", "iat", "nbf"].includes(name));
  return Object.fromEntries(lasting);
}
