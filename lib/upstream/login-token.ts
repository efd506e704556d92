// Reads the token from the answer to a login, or says why there is none without quoting a secret.
import { errorBodyOf } from "../base/call-handle.js";
import { stringifyJson } from "../base/json.js";
import { hasFields, messageOf } from "../base/values.js";
import { readAt } from "./body-path.js";
import { buildHeaders } from "./headers.js";
import { UnavailableError } from "./load/refusal.js";
import { amount } from "./setting-values.js";
import type { Login } from "./types.js";

const SHORTEST_ECHO = 8;
const RENEW_BEFORE_SECONDS = 30;
/** Such as `invalid_scope` or `DPoP`. Free text is never quoted, since it may echo a secret. */
const KEYWORD = /^[a-z][\w.:-]{0,63}$/i;

export interface Token {
  text: string;
  /** The one header that carries it. */
  headers: Record<string, string>;
  /** By `Date.now()`. */
  renewAt: number;
}

export async function readToken(login: Login, answer: Promise<unknown>): Promise<Token> {
  const startedAt = Date.now();
  let body: unknown;
  try {
    body = await answer;
    const text = readAt(body, login.token);
    if ((typeof text !== "string" || text === "") && typeof text !== "number") {
      throw new Error(`its answer has no token at ${login.token.label}`);
    }
    expectBearer(login, body);
    return {
      text: String(text),
      headers: buildHeaders({ [login.header]: login.prefix + text }),
      renewAt: startedAt + 1000 * secondsOfUse(login, body),
    };
  } catch (error) {
    if (error instanceof UnavailableError) throw error;
    const refusal = errorBodyOf(error);
    const code = errorCodeIn(refusal?.body ?? body, login, refusal?.findSecrets() ?? []);
    // With no cause: its body may echo the secret, and its status is not that of the call.
    // eslint-disable-next-line preserve-caught-error
    throw new Error(`The login failed: ${messageOf(error)}${code ? ` (${code})` : ""}`);
  }
}

/** RFC 6749, section 7.1: a client must not use a token whose type it does not understand. */
function expectBearer({ tokenType }: Login, body: unknown): void {
  const type = tokenType && readAt(body, tokenType);
  if (type == null || (typeof type === "string" && type.toLowerCase() === "bearer")) return;
  const name = typeof type === "string" && KEYWORD.test(type) ? `"${type}"` : "unknown";
  throw new Error(
    `its token_type is ${name}, not Bearer. Set http.login.prefix to send such a token`,
  );
}

/** The `error` of RFC 6749, section 5.2. Some servers send it with a status of 200. */
function errorCodeIn(body: unknown, login: Login, secrets: string[]): string | undefined {
  const code = hasFields(body) ? body.error : undefined;
  if (typeof code !== "string" || !KEYWORD.test(code)) return undefined;
  // A short id, such as `client`, is part of many a code by chance.
  const isEcho = secrets.some((secret) => code === secret || isLongPartOf(code, secret));
  return isEcho || stringifyJson(login.request).includes(`"${code}"`) ? undefined : code;
}

function isLongPartOf(code: string, secret: string): boolean {
  return secret.length >= SHORTEST_ECHO && code.includes(secret);
}

function secondsOfUse({ lifetime }: Login, body: unknown): number {
  const given = typeof lifetime === "object" ? readAt(body, lifetime) : lifetime;
  if (given === undefined || given === null) return Infinity;
  // Not quoted if it is wrong, since the path may lead to the token.
  const seconds = amount("the token's lifetime", "a number of seconds", Number(given));
  return seconds - Math.min(RENEW_BEFORE_SECONDS, seconds / 2);
}
