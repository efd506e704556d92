// The wires that sign a call in, from secrets in `context.env`.
import type { Expression, Statement } from "../../parser/syntax.js";
import type { ClientCredentials, Credential } from "../model/api.js";
import {
  call,
  chain,
  literal,
  object,
  parenthesized,
  path,
  relative,
  set,
  template,
  when,
  wire,
} from "./syntax.js";

const AUTHORIZATION = ["headers", "Authorization"];

/** The keys of one input of the call, and the value that a credential gives it. */
type Setting = [keys: string[], value: Expression];

export function fromEnvironment(variable: string): Expression {
  return path("context", "env", variable);
}

export function variablesOf(credential: Credential): string[] {
  if (credential.kind === "forwarded") return [];
  if (credential.kind === "basic") return [credential.userVariable, credential.passwordVariable];
  if (credential.kind !== "client") return [credential.variable];
  return [credential.idVariable, credential.secretVariable, credential.urlVariable];
}

/** For the body of a tool block. A secret that is not set is not sent. */
export function credentialWires(credentials: Credential[]): Statement[] {
  // Of those that share a header, the first that is set counts: the gateway's own, then the client's.
  const isForwarded = ({ kind }: Credential): boolean => kind === "forwarded";
  const inOrder = [
    ...credentials.filter((it) => !isForwarded(it)),
    ...credentials.filter(isForwarded),
  ];
  const byTarget = new Map<string, { keys: string[]; values: Map<string, Expression> }>();
  for (const credential of inOrder) {
    const setting = settingOf(credential, credentials);
    if (!setting) continue;
    const [keys, value] = setting;
    const target = keys[0] === "headers" ? keys.join().toLowerCase() : keys.join();
    if (!byTarget.has(target)) byTarget.set(target, { keys, values: new Map() });
    byTarget.get(target)!.values.set(JSON.stringify(value), value);
  }
  const wires = [...byTarget.values()].map(({ keys, values }) =>
    wire(relative(...keys), firstSet([...values.values()])),
  );

  const cookies = cookiesOf(credentials);
  if (cookies.length > 0) wires.push(wire(relative("headers", "Cookie"), cookieHeader(cookies)));
  return wires;
}

function firstSet(values: Expression[]): Expression {
  if (values.length === 1) return values[0]!;
  return chain("??", ...values.map((it) => (it.kind === "path" ? it : parenthesized(it))));
}

export function cookiesOf(credentials: Credential[]): [string, Expression][] {
  const cookies = credentials.flatMap((it): [string, Expression][] =>
    it.kind === "key" && it.location === "cookie" ? [[it.key, fromEnvironment(it.variable)]] : [],
  );
  return [...new Map(cookies)];
}

export function cookieHeader(cookies: [string, Expression][]): Expression {
  return call("std.str.cookies", object(cookies));
}

/** The object without the keys under which a secret is sent there, so that a client replaces none. */
export function withoutSecretKeys(
  value: Expression,
  credentials: Credential[],
  location: "query" | "cookie",
): Expression {
  const keys = credentials.flatMap((it) =>
    it.kind === "key" && it.location === location ? it.key : [],
  );
  return keys.length > 0 ? call("std.obj.omit", value, set(relative("keys"), keys)) : value;
}

/** Undefined for a cookie, since all of those go in one header. */
function settingOf(credential: Credential, all: Credential[]): Setting | undefined {
  const ifSet = (variable: string, value: Expression): Expression =>
    when(fromEnvironment(variable), value, literal(null));

  switch (credential.kind) {
    case "key": {
      const { location, key, variable } = credential;
      if (location === "cookie") return undefined;
      const keys = location === "query" ? ["http", "query", key] : ["headers", key];
      const value = fromEnvironment(variable);
      // Beside other ways to sign in, it is no mistake to leave it unset.
      return [keys, all.length === 1 ? value : chain("||", value, literal(null))];
    }
    case "token": {
      const value = template(`${credential.scheme} `, fromEnvironment(credential.variable));
      return [AUTHORIZATION, ifSet(credential.variable, value)];
    }
    case "basic": {
      const [user, password] = variablesOf(credential).map(fromEnvironment);
      const pair = call("std.str.toBase64", template(user!, ":", password!));
      return [AUTHORIZATION, ifSet(credential.userVariable, template("Basic ", pair))];
    }
    case "client": {
      const grant = clientGrant(credential);
      return [["http", "oauth2"], all.length === 1 ? grant : ifSet(credential.idVariable, grant)];
    }
    case "forwarded":
      return [AUTHORIZATION, path("context", "headers", "authorization")];
  }
}

function clientGrant(client: ClientCredentials): Expression {
  const urls = [fromEnvironment(client.urlVariable)];
  if (client.tokenUrl !== undefined) urls.push(literal(client.tokenUrl));
  const entries: [string, Expression][] = [
    ["tokenUrl", chain("||", ...urls)],
    ["clientId", fromEnvironment(client.idVariable)],
    ["clientSecret", fromEnvironment(client.secretVariable)],
  ];
  if (client.scopes.length > 0) entries.push(["scope", literal(client.scopes.join(" "))]);
  return object(entries);
}
