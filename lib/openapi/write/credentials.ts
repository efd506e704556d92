// The wires that sign a call in, from secrets in `context.env`.
import type { Expression, Statement } from "../../parser/syntax.js";
import type { ClientCredentials, Credential } from "../model/api.js";
import { call, chain, literal, object, parenthesized, path, relative } from "./syntax.js";
import { template, when, wire } from "./syntax.js";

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
  const wires: Statement[] = [];
  const byTarget = new Map<string, { keys: string[]; values: Expression[] }>();
  for (const credential of credentials) {
    const [keys, value] = placed(credential, credentials) ?? [];
    if (!keys || !value) continue;
    const target = keys[0] === "headers" ? keys.join().toLowerCase() : keys.join();
    const values = byTarget.get(target)?.values ?? [];
    const isNew = !values.some((other) => JSON.stringify(other) === JSON.stringify(value));
    // The gateway's own secrets go before the client's.
    const isOwn = credential.kind !== "forwarded";
    const position = isOwn ? values.findLastIndex((it) => !isForwarded(it)) + 1 : values.length;
    byTarget.set(target, { keys, values: isNew ? values.toSpliced(position, 0, value) : values });
  }
  for (const { keys, values } of byTarget.values()) {
    const operands = values.map((value) =>
      values.length > 1 && value.kind !== "path" ? parenthesized(value) : value,
    );
    wires.push(wire(relative(...keys), chain("??", ...operands)));
  }

  const cookies = cookiesOf(credentials);
  if (cookies.length > 0) wires.push(wire(relative("headers", "Cookie"), cookieHeader(cookies)));
  return wires;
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

const FORWARDED = path("context", "headers", "authorization");
const AUTHORIZATION = ["headers", "Authorization"];

function isForwarded(value: Expression): boolean {
  return value === FORWARDED;
}

function placed(credential: Credential, all: Credential[]): [string[], Expression] | undefined {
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
      return [AUTHORIZATION, FORWARDED];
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
