// What a recording may not hold, and what stands in its place.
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
import type { Answer, Texts } from "../files/model.js";
import { Replacer } from "./replacer.js";

const JWT = /eyJ[\w-]{8,}\.[\w-]{8,}\.[\w-]*/g;
const COOKIE_VALUE = /(?:^|, *)[^=;, ]+="?([^;,"]+)/g;
const XML_MEMBER = /<(?:\w+:)?([\w-]+)[^<>]*>([^<>]+)</g;
const FORM_MEMBER = /(?:^|[?&"])([\w-]+)=([^&\s"<>\\]+)/g;
const SHORTEST_SECRET = 4;

/** The file's variables, and a made-up value for each other one that may be a secret. */
export function madeUpVariables(real: Readonly<Texts>, given: Texts): Texts {
  const hidden = Object.entries(real).filter(([name, value]) => {
    return value.length >= SHORTEST_IN_RESULTS || (value !== "" && isCredentialName(name));
  });
  const madeUp = hidden.map(([name, value]) => [name, madeUpValue(name, value)]);
  return { ...(Object.fromEntries(madeUp) as Texts), ...given };
}

function madeUpValue(name: string, value: string): string {
  if (!/^https?:/.test(value) || !URL.canParse(value)) return `example-${kebabCase(name)}`;
  const segments = new URL(value).pathname.replace(/\/+$/, "").split("/");
  const path = segments
    .map((segment) => (isOrdinarySegment(segment) ? segment : "example"))
    .join("/");
  return `https://${kebabCase(name.replace(/_?URL$/i, "")) || "api"}.example${path}`;
}

/** One secret always becomes the same text, so that a token that an answer gives still fits later. */
export function hiderOf(
  variables: { real: Readonly<Texts>; madeUp: Texts },
  requests: HttpRequest[],
  answers: Answer[],
): Replacer {
  const replacer = new Replacer();
  for (const [name, madeUp] of Object.entries(variables.madeUp)) {
    const real = variables.real[name];
    const isTelling = real && (real.length >= SHORTEST_IN_RESULTS || isCredentialName(name));
    if (isTelling) replacer.addVariable(real, madeUp);
  }
  const secrets = new Set([...answers.flatMap(secretsIn), ...requests.flatMap(credentialsIn)]);
  let count = 0;
  // The shortest first, so that `Bearer abcdef` becomes `Bearer secret-1`.
  for (const secret of [...secrets].sort((a, b) => a.length - b.length)) {
    const isCovered =
      secret.replace(/^\w+ /, "") !== secret && replacer.has(secret.replace(/^\w+ /, ""));
    if (secret.length < SHORTEST_SECRET || replacer.has(secret) || isCovered) continue;
    replacer.add(secret, `secret-${++count}`);
  }
  return replacer;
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
