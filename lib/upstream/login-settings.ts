// `http.oauth2` is one way of `http.login`, so both are read into the same form.
import { describeType, hasFields, type Fields } from "../base/values.js";
import { bodyPath, type BodyPath } from "./body-path.js";
import { isSendableName } from "./headers.js";
import { encodeComponent } from "./parameters.js";
import { amount, choice, group, isOff, refusal, text } from "./setting-values.js";
import type { Login } from "./types.js";
import { parseHttpUrl } from "./url.js";

export const OAUTH2_KEYS = [
  "tokenUrl",
  "clientId",
  "clientSecret",
  "scope",
  "audience",
  "sendIn",
] as const;
export const LOGIN_KEYS = ["request", "token", "lifetime", "header", "prefix"] as const;

export function readLogin(oauth2: unknown, login: unknown): Login | undefined {
  if (isOff(oauth2)) return isOff(login) ? undefined : readOwnLogin(login);
  if (!isOff(login)) throw new Error("httpCall got both http.oauth2 and http.login");
  return readOAuth2(group("http.oauth2", OAUTH2_KEYS, oauth2));
}

function readOwnLogin(value: unknown): Login {
  const { request, token, lifetime, header, prefix } = group("http.login", LOGIN_KEYS, value);
  if (!hasFields(request)) {
    const found = describeType(request);
    throw new Error(
      `httpCall expects http.login.request to be an input for httpCall, but got ${found}`,
    );
  }
  if (prefix != null && typeof prefix !== "string") {
    throw refusal("http.login.prefix", "text", prefix);
  }
  const tokenPath = bodyPath("http.login.token", token);
  return {
    request,
    token: tokenPath,
    lifetime: readLifetime(lifetime),
    header: readHeader(header ?? "authorization"),
    prefix: prefix ?? "Bearer ",
    tokenType: prefix == null ? typeBeside(tokenPath) : undefined,
  };
}

function typeBeside({ keys }: BodyPath): BodyPath {
  return { label: "token_type", keys: [...keys.slice(0, -1), "token_type"] };
}

function readHeader(value: unknown): string {
  const name = text("http.login.header", value).toLowerCase();
  if (isSendableName(name)) return name;
  throw refusal("http.login.header", "the name of a header that can be sent", value);
}

function readLifetime(value: unknown): Login["lifetime"] {
  const name = "http.login.lifetime";
  if (value === undefined || value === null) return undefined;
  const isPath = typeof value === "string" && Number.isNaN(Number(value));
  return isPath ? bodyPath(name, value) : amount(name, "seconds or a path", value);
}

/** The client-credentials grant of RFC 6749, section 4.4. */
function readOAuth2(given: Fields): Login {
  const tokenUrl = text("http.oauth2.tokenUrl", given.tokenUrl);
  const id = credential("http.oauth2.clientId", given.clientId);
  const secret = credential("http.oauth2.clientSecret", given.clientSecret);
  const sendIn = choice("http.oauth2.sendIn", ["basic", "body"], given.sendIn ?? "basic");
  const scope = Array.isArray(given.scope) ? given.scope.join(" ") : given.scope;
  // Section 2.3.1: both are form-encoded before they are joined.
  const basic = `Basic ${btoa(`${encodeComponent(id)}:${encodeComponent(secret)}`)}`;
  const request = {
    baseUrl: parseHttpUrl(tokenUrl, "expects http.oauth2.tokenUrl").href,
    method: "POST",
    headers: {
      accept: "application/json",
      "content-type": "application/x-www-form-urlencoded",
      authorization: sendIn === "basic" ? basic : undefined,
    },
    grant_type: "client_credentials",
    scope: scope == null || scope === "" ? undefined : text("http.oauth2.scope", scope),
    audience: given.audience == null ? undefined : text("http.oauth2.audience", given.audience),
    ...(sendIn === "body" && { client_id: id, client_secret: secret }),
  };
  return {
    request,
    token: ACCESS_TOKEN,
    lifetime: EXPIRES_IN,
    header: "authorization",
    prefix: "Bearer ",
    tokenType: typeBeside(ACCESS_TOKEN),
  };
}

const ACCESS_TOKEN: BodyPath = { label: "access_token", keys: ["access_token"] };
const EXPIRES_IN: BodyPath = { label: "expires_in", keys: ["expires_in"] };

function credential(name: string, value: unknown): string {
  return text(name, typeof value === "number" ? String(value) : value);
}
