// The `Cookie` header of an operation that has cookie parameters.
import type { Expression } from "../../parser/syntax.js";
import type { Credential, Parameter } from "../model/api.js";
import { cookieHeader, cookiesOf, withoutSecretKeys } from "./credentials.js";
import { call, chain, each, list, literal, path, relative, set } from "./syntax.js";

type Cookie = [parameter: Parameter, value: Expression];

/** It replaces the header of the API's tool block, so it has the secret cookies too. */
export function cookiesWith(cookies: Cookie[], credentials: Credential[]): Expression {
  const whole = cookies
    .filter((cookie) => !isExploded(cookie))
    .map(([{ key }, value]): [string, Expression] => [key, value]);
  const named = [...whole, ...cookiesOf(credentials)];
  const exploded = cookies.filter(isExploded).map((cookie) => explode(cookie, credentials));
  if (exploded.length === 0) return cookieHeader(named);

  const pieces = named.length > 0 ? [cookieHeader(named), ...exploded] : exploded;
  const flat = call("std.arr.flatten", list(pieces));
  // Without any cookie, there is no header.
  return chain("||", call("std.arr.join", flat, set(relative("separator"), "; ")), literal(null));
}

function isExploded([{ explode, form, style }]: Cookie): boolean {
  return explode && form !== "scalar" && style !== "json";
}

/**
 * A cookie for each item, or for each key:
 *
 *     id: [1, 2]          id=1; id=2
 *     id: { a: 1, b: 2 }  a=1; b=2
 */
function explode([{ key, form }, value]: Cookie, credentials: Credential[]): Expression {
  if (form === "object") {
    return call("std.str.cookies", withoutSecretKeys(value, credentials, "cookie"));
  }
  return each(call("std.arr.toArray", value), "item", cookieHeader([[key, path("item")]]));
}
