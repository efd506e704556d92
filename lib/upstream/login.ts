// `http.oauth2` and `http.login`: gets a token, keeps it, and gets another when it is refused.
import { LRUCache } from "lru-cache";
import { stringifyJson } from "../base/json.js";
import { isPlainObject } from "../base/values.js";
import type { Hash } from "./cache/key.js";
import { HttpError } from "./errors.js";
import { Flights } from "./flights.js";
import { isOurDoing } from "./load/blame.js";
import type { LoginBackoff } from "./load/login-backoff.js";
import { readToken, type Token } from "./login-token.js";
import { isRawBody, rawBodyAsText } from "./request-body.js";
import { retryAfter } from "./retries.js";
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

/** Makes the login's own call, and gives the body of its answer. */
type CallFor = (login: Login, caller: CallSettings) => Promise<unknown>;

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
      const token = await readToken(login, answer);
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
