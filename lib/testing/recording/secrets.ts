// What a recording or a report may not hold, and what stands in its place.
import { kebabCase } from "change-case";
import { isCredentialField, isCredentialName, JSON_MEMBER } from "../../base/credentials.js";
import { stringifyJson } from "../../base/json.js";
import {
  credentialsIn,
  isOrdinarySegment,
  SHORTEST_IN_RESULTS,
  unescaped,
} from "../../upstream/request-secrets.js";
import type { HttpRequest } from "../../upstream/types.js";
import type { Answer, Test, Texts } from "../files/model.js";
import type { Exchange } from "../running/outcome.js";
import { isBulkKey } from "../running/request-lines.js";
import { httpUrlIn, Replacer } from "./replacer.js";

const JWT = /eyJ[\w-]{8,}\.[\w-]{8,}\.[\w-]*/g;
const COOKIE_VALUE = /(?:^|, *)[^=;, ]+="?([^;,"]+)/g;
const XML_MEMBER = /<(?:\w+:)?([\w-]+)[^<>]*>([^<>]+)</g;
const FORM_MEMBER = /(?:^|[?&"])([\w-]+)=([^&\s"<>\\]+)/g;
const SHORTEST_SECRET = 4;
const SHORTEST_SECRET_SEGMENT = 8;
/** Under a name that leaves no doubt. A shorter text may well be a word, a name or an id. */
const SHORTEST_TOKEN = 8;
const SESSION_COOKIE = /(sid|sess|sessid)=$/i;
const STAND_IN = /\bsecret-\d+\b/;
const SWITCH = /^(|true|false|0|1)$/i;
const DIGITS = /^\d+$/;
const SCHEME = /^\w+ /;
/** Base64 may end in `=` too, but then nothing else follows. */
const NAME_OF_PAIR = /^[\w.-]+=(?=[^=])/;

/** The file's variables, and a made-up value for each other one. */
export function madeUpVariables(real: Readonly<Texts>, given: Texts): Texts {
  const madeUp = Object.entries(real).map(([name, value], index) => {
    return [name, madeUpValue(name, value, index)];
  });
  return { ...(Object.fromEntries(madeUp) as Texts), ...given };
}

/** It is of the same kind, since a bridge may count on that. */
function madeUpValue(name: string, value: string, index: number): string {
  if (SWITCH.test(value)) return value;
  if (DIGITS.test(value)) return String((index % 9) + 1).repeat(value.length);
  const url = httpUrlIn(value);
  if (!url) return `example-${kebabCase(name)}`;
  const segments = url.pathname.replace(/\/+$/, "").split("/");
  const path = segments.map((it) => (isOrdinarySegment(it) ? it : "example")).join("/");
  const host = kebabCase(name.replace(/_?URL$/i, "")) || "api";
  return `https://${host}.example${path}${value.endsWith("/") ? "/" : ""}`;
}

export function isMadeUp(value: string): boolean {
  return value.startsWith("example-") || Boolean(httpUrlIn(value)?.hostname.endsWith(".example"));
}

interface RealRun {
  test: Test;
  env: Readonly<Texts>;
  /** With those of logins. */
  exchanges: Exchange[];
  /** What the gateway has answered, and what the tools that wrote have given. */
  results: unknown[];
}

/**
 * One secret always becomes the same text, so that a token that an answer gives still fits later.
 * `standIns` has those of the file's earlier tests, which may share a header, and gets the new ones.
 */
export function hiderForRecording(
  run: RealRun,
  madeUp: Texts,
  standIns: Map<string, string>,
): Replacer {
  const { test, env, exchanges, results } = run;
  const hider = new Replacer();
  const variables = tellingVariables(env);
  for (const [name, value] of variables) hider.addVariable(value, madeUp[name]!);

  const answers = [
    ...exchanges.map(({ answer }) => answer ?? {}),
    ...results.map((response) => ({ response })),
  ];
  const typed = tokensTypedIn(test);
  const secrets = new Set([
    ...typed,
    ...variables.flatMap(([name, value]) => (value === madeUp[name] ? [] : secretsInUrl(value))),
    ...answers.flatMap(secretsIn),
    ...exchanges.flatMap(credentialsSentIn),
    ...secretsInBasePaths(exchanges),
  ]);
  // What the test itself says comes again in each replay, so its answers must still fit it.
  const said = stringifyJson([test.query, test.variables, test.auth, test.tools]);
  const isNoSecret = (text: string): boolean =>
    Object.values(madeUp).includes(text) || (said.includes(text) && !typed.includes(text));
  // Only their values are secret, and a bridge may go by their names.
  const cookies = new Headers(test.headers).get("cookie") ?? "";
  if (NAME_OF_PAIR.test(cookies)) secrets.delete(cookies);

  // The shortest first, so that `Bearer abcdef` becomes `Bearer secret-1`.
  for (const secret of [...secrets].sort((a, b) => a.length - b.length)) {
    const bare = secret.replace(SCHEME, "");
    const isCovered = hider.has(secret) || hider.has(bare) || isStandIn(bare);
    if (secret.length < SHORTEST_SECRET || isCovered || isNoSecret(secret)) continue;
    if (!standIns.has(secret)) standIns.set(secret, standInFor(secret, standIns.size + 1));
    hider.add(secret, standIns.get(secret)!);
  }
  return hider;
}

function standInFor(secret: string, count: number): string {
  if (!DIGITS.test(secret)) return `secret-${count}`;
  return `1${String(count).padStart(secret.length - 1, "0")}`;
}

function isStandIn(text: string): boolean {
  return STAND_IN.exec(text)?.[0] === text;
}

/** They count even if no upstream is sent them as a credential. */
function tokensTypedIn({ headers = {} }: Test): string[] {
  return Object.entries(headers).flatMap(([name, value]) => tokensIn(name, value));
}

/** The parts of a header that can be nothing but a token, without a scheme or a cookie's name. */
export function tokensIn(name: string, header: string): string[] {
  if (!isCredentialName(name)) return header.match(JWT) ?? [];
  const isCookie = name.toLowerCase() === "cookie";
  const words = header.replace(SCHEME, "").split(/[\s;,"]+/);
  return words.flatMap((word) => {
    const [label = ""] = NAME_OF_PAIR.exec(word) ?? [];
    const isSure = isCookie
      ? isCredentialName(label) || SESSION_COOKIE.test(label)
      : isCredentialField(name);
    const value = word.slice(label.length);
    const isToken = isMachineMade(value, isSure ? SHORTEST_TOKEN : 2 * SHORTEST_TOKEN);
    return isToken && !isStandIn(value) ? value : [];
  });
}

/** Without both letters and digits, it has to be twice as long. */
function isMachineMade(text: string, shortest: number): boolean {
  const hasBoth = /[a-z]/i.test(text) && /\d/.test(text);
  return text.length >= (hasBoth ? shortest : 2 * shortest);
}

/** Whether a request passes on what a recording has put in the place of a secret. */
export function hasStandIn(request: HttpRequest): boolean {
  return STAND_IN.test(textOf(request));
}

export function textOf({ url, headers, body }: HttpRequest): string {
  return [url.href, body, ...Object.values(headers)].join(" ");
}

/** What the test file holds is no secret from those who read its report. */
export function hiderForReport(test: Test, env: Readonly<Texts>, exchanges: Exchange[]): Replacer {
  const hider = new Replacer();
  function hide(secret: string, replacement: string): void {
    if (!test.written.source.text.includes(secret)) hider.add(secret, replacement);
  }
  for (const [name, value] of tellingVariables(env)) {
    for (const secret of [value, ...secretsInUrl(value)]) hide(secret, `env.${name}`);
  }
  for (const sent of [...exchanges.flatMap(credentialsSentIn), ...secretsInBasePaths(exchanges)]) {
    const secret = sent.replace(SCHEME, "");
    if (secret.length >= SHORTEST_SECRET) hide(secret, "HIDDEN");
  }
  return hider;
}

/** The others are so short that they turn up in answers by chance. */
function tellingVariables(env: Readonly<Texts>): [name: string, value: string][] {
  return Object.entries(env).filter(([name, value]) => {
    return value.length >= SHORTEST_IN_RESULTS || (isCredentialName(name) && !SWITCH.test(value));
  });
}

function secretsInUrl(text: string): string[] {
  const url = httpUrlIn(text);
  if (!url) return [];
  const inQuery = [...url.searchParams].flatMap(([name, it]) => (isCredentialName(name) ? it : []));
  return [...secretSegmentsOf(url.pathname), ...inQuery, url.password].filter(Boolean);
}

function secretSegmentsOf(path: string): string[] {
  return path.split("/").filter((it) => it.length >= SHORTEST_SECRET_SEGMENT && isMixed(it));
}

/** Unlike `2026-01-31` or `admin-api`, it mixes letters with digits or capitals. */
function isMixed(text: string): boolean {
  return [/[a-z]/, /[A-Z]/, /\d/].filter((kind) => kind.test(text)).length > 1;
}

/** A segment that an earlier answer has given is the id of something. */
function secretsInBasePaths(exchanges: Exchange[]): string[] {
  const secrets: string[] = [];
  let answered = "";
  for (const { request, answer } of exchanges) {
    secrets.push(
      ...secretSegmentsOf(request.basePath ?? "").filter((it) => !answered.includes(it)),
    );
    answered += stringifyJson(answer?.response);
  }
  return secrets;
}

/** The keys of a bulk call are none, even under the name `key`. */
function credentialsSentIn({ request, settings: { bulk } }: Exchange): string[] {
  const parameters = [...new URLSearchParams(request.url.search)];
  const keys = parameters.flatMap(([name, it]) => (isBulkKey(name, bulk) ? it : []));
  return credentialsIn(request).filter((it) => !keys.includes(it));
}

function secretsIn({ response = "", responseHeaders = {} }: Answer): string[] {
  const text = typeof response === "string" ? response : stringifyJson(response);
  const { "set-cookie": cookies = "", ...headers } = responseHeaders;
  const all = [text, ...Object.values(headers)].join("\n");
  const members = [JSON_MEMBER, XML_MEMBER, FORM_MEMBER].flatMap((pattern) => [
    ...all.matchAll(pattern),
  ]);
  return [
    ...members.flatMap(([, name, value, digits]) =>
      isSecretField(name!) ? unescaped(digits ?? value!) : [],
    ),
    ...Object.entries(headers).flatMap(([name, value]) => (isSecretHeader(name) ? value : [])),
    ...[...cookies.matchAll(COOKIE_VALUE)].map(([, value]) => value!),
    ...(all.match(JWT) ?? []),
  ];
}

function isSecretHeader(name: string): boolean {
  return isCredentialName(name) && !/^(www-authenticate|access-control-)/.test(name);
}

function isSecretField(name: string): boolean {
  return (
    isCredentialField(name) ||
    (isCredentialName(name) && /(token|signature|session_?id)$/i.test(name))
  );
}
