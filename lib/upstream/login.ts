// `http.oauth2` and `http.login`: gets a token, keeps it, and gets another when it is refused.
import { LRUCache } from "lru-cache";
import { errorBodyOf } from "../base/call-handle.js";
import { stringifyJson } from "../base/json.js";
import { hasFields, isPlainObject, messageOf } from "../base/values.js";
import { readAt } from "./body-path.js";
import type { Hash } from "./cache/key.js";
import { HttpError } from "./errors.js";
import { Flights } from "./flights.js";
import { buildHeaders } from "./headers.js";
import { isOurDoing } from "./load/blame.js";
import type { LoginBackoff } from "./load/login-backoff.js";
import { UnavailableError } from "./load/refusal.js";
import { isRawBody, rawBodyAsText } from "./request-body.js";
import { retryAfter } from "./retries.js";
import { amount } from "./setting-values.js";
import { isTraceHeader } from "./tracing.js";
import type {
  CallSettings,
  HttpCallInput,
  HttpRequest,
  Login,
  ParsedResponse,
  ResponseHead,
  SendAndParse,
} from "./types.js";

const MAX_TOKENS = 10_000;
const MAX_TOKEN_CHARACTERS = 16_000_000;
const SHORTEST_ECHO = 8;
const RENEW_BEFORE_SECONDS = 30;
/** Such as `invalid_scope` or `DPoP`. Free text is never quoted, since it may echo a secret. */
const KEYWORD = /^[a-z][\w.:-]{0,63}$/i;

/** Makes the login's own call, and gives the body of its answer. */
export type CallFor = (login: Login, caller: CallSettings) => Promise<unknown>;

interface Token {
  text: string;
  /** The one header that carries it. */
  headers: Record<string, string>;
  /** By `Date.now()`. */
  renewAt: number;
}

export function loggingIn(
  sendAndParse: SendAndParse,
  callFor: CallFor,
  hash: Hash,
  backoff?: LoginBackoff,
): SendAndParse {
  const logins = new Flights<Token>((token) => token);
  // Sizes, unlike `max`, set no memory aside for a tool that never logs in.
  const tokens = new LRUCache<string, Token>({
    maxSize: MAX_TOKEN_CHARACTERS,
    sizeCalculation: ({ text }) => text.length + MAX_TOKEN_CHARACTERS / MAX_TOKENS,
  });

  function tokenFor(id: string, login: Login, settings: CallSettings): Token | Promise<Token> {
    const kept = tokens.get(id);
    if (kept && Date.now() < kept.renewAt) return kept;
    backoff?.throwIfPaused(id, settings.source!);
    return logins.share([id, ""], settings, (common) => renew(id, login, common));
  }

  async function renew(id: string, login: Login, settings: CallSettings): Promise<Token> {
    const answer = callFor(login, settings);
    try {
      const token = await logIn(login, answer);
      tokens.set(id, token);
      backoff?.noteSuccess(id);
      return token;
    } catch (error) {
      if (backoff && !isOurDoing(error, settings)) {
        backoff.noteFailure(id, error, await pauseAskedBy(answer, login));
      }
      throw error;
    }
  }

  async function sendWithToken(
    request: HttpRequest,
    settings: CallSettings,
    login: Login,
  ): Promise<ParsedResponse> {
    const id = await hash(await identityOf(login));
    const send = (token: Token): Promise<ParsedResponse> => {
      const secrets = settings.notes && (settings.notes.secrets ??= []);
      if (secrets && !secrets.includes(token.text)) secrets.push(token.text);
      const headers = { ...request.headers, ...token.headers };
      return sendAndParse(
        { ...request, headers, login: { id, header: login.header, token: token.text } },
        settings,
      );
    };

    const token = await tokenFor(id, login, settings);
    const answer = await send(token);
    if (answer.status !== 401) return answer;
    // Of many calls that were refused together, only the first finds its own token still there.
    if (tokens.peek(id) === token) tokens.delete(id);
    // The 401 is not the first address's, which may have made the write.
    if (settings.write && answer.wasRedirected) return answer;
    return send(await tokenFor(id, login, settings));
  }

  return (request, settings) =>
    settings.login
      ? sendWithToken(request, settings, settings.login)
      : sendAndParse(request, settings);
}

/** JSON does not show what is in a form or a blob, and two users' logins must never look alike. */
async function identityOf(login: Login): Promise<string> {
  const json = stringifyJson({ ...login, request: withoutTrace(login.request) });
  const contents = await Promise.all(rawBodiesIn(login.request).map(rawBodyAsText));
  return [json, ...contents].join("\n");
}

/** A bridge may pass on its client's trace, which would make each request a user of its own. */
function withoutTrace(request: HttpCallInput): HttpCallInput {
  if (!isPlainObject(request.headers)) return request;
  const headers = Object.entries(request.headers).filter(
    ([name]) => !isTraceHeader(name.toLowerCase()),
  );
  return { ...request, headers: Object.fromEntries(headers) };
}

function rawBodiesIn(value: unknown): object[] {
  if (typeof value !== "object" || value === null) return [];
  return isRawBody(value) ? [value] : Object.values(value).flatMap(rawBodiesIn);
}

/** In milliseconds. Under `"full"`, a refusal is a result and no error. */
async function pauseAskedBy(answer: Promise<unknown>, login: Login): Promise<number> {
  try {
    const result = await answer;
    return login.request.http?.response === "full" ? retryAfter(result as ResponseHead) : 0;
  } catch (error) {
    return error instanceof HttpError ? retryAfter(error) : 0;
  }
}

async function logIn(login: Login, answer: Promise<unknown>): Promise<Token> {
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
