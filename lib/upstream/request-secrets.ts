// The secrets in a request. An answer may quote them, and they must reach no log, trace or store.
import { isCredentialName, JSON_MEMBER } from "../base/credentials.js";
import { percentDecoded } from "../base/percent-escapes.js";
import { fromBase64 } from "./base64.js";
import { credentialHeaders } from "./headers.js";
import { encodeComponent } from "./parameters.js";
import type { HttpRequest } from "./types.js";

/** A shorter piece of a header, such as the value of a cookie `lang=en`, is no secret. */
const SHORTEST_PIECE = 4;
/** Anything shorter turns up in ordinary results by chance. */
export const SHORTEST_IN_RESULTS = 6;
/** Such as `services` or `v2`. */
const ORDINARY_SEGMENT = /^([a-z]{1,12}|.{0,5})$/;

/** What a log or a trace may not show: the credentials, and the path of `baseUrl`. */
export function secretsIn(request: HttpRequest, shortest = 1): string[] {
  const { basePath = "" } = request;
  const segments = basePath.split("/").filter((segment) => !isOrdinarySegment(segment));
  return inAllSpellings([...credentialsIn(request), basePath, ...segments], shortest);
}

export function isOrdinarySegment(segment: string): boolean {
  return ORDINARY_SEGMENT.test(segment);
}

export function credentialsInBody(request: HttpRequest): string[] {
  return credentialsAmong(bodyFields(request));
}

function credentialsAmong(fields: Iterable<[name: string, value: string]>): string[] {
  return [...fields].filter(([name]) => isCredentialName(name)).map(([, value]) => value);
}

export function credentialsIn(request: HttpRequest): string[] {
  const headers = credentialHeaders(request).map((name) => request.headers[name] ?? "");
  const inQuery = credentialsAmong(new URLSearchParams(request.url.search));
  const fields = [...inQuery, ...credentialsInBody(request)];
  return [...headers, ...headers.flatMap(piecesOf), ...fields, request.login?.token ?? ""];
}

/** As an echo may write them. The longest come first, since one may hold another. */
export function inAllSpellings(secrets: string[], shortest: number): string[] {
  const plain = [...secrets, ...secrets.map(percentDecoded)];
  const spellings = new Set(plain.filter((text) => text.length >= shortest).flatMap(spellingsOf));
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

export function unescaped(text: string): string {
  try {
    return JSON.parse(`"${text}"`) as string;
  } catch {
    return text;
  }
}

export function spellingsOf(secret: string): string[] {
  const inForm = encodeComponent(secret);
  // `encodeURIComponent` throws on half of a surrogate pair.
  const inUrl = encodeURIComponent(secret.replace(/\p{Surrogate}/gu, "\uFFFD"));
  const inJson = escaped(secret);
  // Some writers of JSON escape slashes, and a JSON body may be quoted in JSON.
  return [secret, inForm, inUrl, inJson, inJson.replaceAll("/", "\\/"), escaped(inJson)];
}

function escaped(text: string): string {
  return JSON.stringify(text).slice(1, -1);
}
