// A response may quote the credentials of its request, and those must reach no store.
import { carriesCredentials } from "../../base/credentials.js";
import { decodeLossily } from "../decode.js";
import type { HttpRequest, HttpResponse } from "../types.js";

/** Anything shorter would turn up in headers by chance. */
const SHORTEST_SECRET = 6;

export function echoesToken({ login }: HttpRequest, { body, headers }: HttpResponse): boolean {
  if (!login || login.token.length < SHORTEST_SECRET) return false;
  const text = typeof body === "string" ? body : decodeLossily(body, headers);
  return spellingsOf(login.token).some((spelling) => text.includes(spelling));
}

/** As it is, in a URL, and in JSON whose writer escapes slashes. */
function spellingsOf(secret: string): string[] {
  return [secret, encodeURIComponent(secret), secret.replaceAll("/", "\\/")];
}

/** The credentials that a response may echo, in a `link` to the next page for instance. */
export function secretsOf({ url, headers, login }: HttpRequest): string[] {
  return [...Object.entries(headers), ...new URLSearchParams(url.search)]
    .filter(([name]) => carriesCredentials(name.toLowerCase()))
    .map(([, value]) => value.replace(/^(basic|bearer) /i, ""))
    .concat(login?.token ?? [])
    .filter((value) => value.length >= SHORTEST_SECRET)
    .flatMap(spellingsOf);
}
