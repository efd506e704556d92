// The credentials in a request, which an upstream's error body may quote.
import { carriesCredentials, JSON_MEMBER } from "../base/credentials.js";
import { fromBase64 } from "./base64.js";
import { credentialHeaders } from "./headers.js";
import type { HttpRequest } from "./types.js";

/** A shorter piece of a header, such as the value of a cookie `lang=en`, is no secret. */
const SHORTEST_PIECE = 4;

/** In each spelling that an echo may have. The longest come first, since one may hold another. */
export function secretsIn(request: HttpRequest): string[] {
  const headers = credentialHeaders(request).map((name) => request.headers[name] ?? "");
  const fields = [...new URLSearchParams(request.url.search), ...bodyFields(request)]
    .filter(([name]) => carriesCredentials(name.toLowerCase()))
    .map(([, value]) => value);
  const secrets = [...headers, ...headers.flatMap(piecesOf), ...fields, request.login?.token ?? ""];
  const spellings = new Set(secrets.filter((secret) => secret !== "").flatMap(spellingsOf));
  return [...spellings].sort((a, b) => b.length - a.length);
}

/** The token after a scheme, each cookie's value, and the two halves of a Basic login. */
function piecesOf(header: string): string[] {
  const token = header.replace(/^\w+ +/, "");
  const values = token.split(/[;,] */).map((pair) => pair.replace(/^[^=]+="?|"$/g, ""));
  const login = /^basic /i.test(header) ? basicLogin(token) : [];
  return [token, ...values, ...login].filter((piece) => piece.length >= SHORTEST_PIECE);
}

function basicLogin(token: string): string[] {
  try {
    const [user = "", ...password] = new TextDecoder().decode(fromBase64(token)).split(":");
    return [user, password.join(":")];
  } catch {
    return [];
  }
}

/** Of a JSON body at any depth, or of a form. */
function bodyFields({ body }: HttpRequest): [name: string, value: string][] {
  if (typeof body !== "string") return [];
  if (!/^\s*[{[]/.test(body)) return [...new URLSearchParams(body)];
  return [...body.matchAll(JSON_MEMBER)].map(([, name, text, digits]) => [
    name!,
    digits ?? unescaped(text!),
  ]);
}

function unescaped(text: string): string {
  try {
    return JSON.parse(`"${text}"`) as string;
  } catch {
    return text;
  }
}

function spellingsOf(secret: string): string[] {
  const inForm = new URLSearchParams({ "": secret }).toString().slice(1);
  // `encodeURIComponent` throws on half of a surrogate pair.
  const inUrl = encodeURIComponent(secret.replace(/\p{Surrogate}/gu, "\uFFFD"));
  // Twice, for a JSON body that is quoted in JSON.
  return [secret, inForm, inUrl, escaped(secret), escaped(escaped(secret))];
}

function escaped(text: string): string {
  return JSON.stringify(text).slice(1, -1);
}
