// The wires into one operation's call.
import type { Expression, Statement, Wire } from "../../parser/syntax.js";
import type { Access, Body, Credential, Operation, Parameter } from "../model/api.js";
import { listStyle } from "../model/parameters.js";
import { cookieHeader, cookiesOf, withoutSecretKeys } from "./credentials.js";
import { joined } from "./reserved.js";
import {
  alias,
  call,
  chain,
  commented,
  each,
  list,
  literal,
  orContinue,
  path,
  relative,
  scope,
  set,
  spread,
  template,
  when,
  wire,
  type Placeholder,
} from "./syntax.js";

type Cookie = [parameter: Parameter, value: Expression];

/** The values to send, already under the upstream's names. */
export interface Values {
  of(parameter: Parameter): Expression;
  body(body: Body): Expression;
  /** As `name=value`, with its reserved characters. */
  reserved(parameter: Parameter, value: Expression): Expression;
}

/** A parameter's value, as JSON text if that is its style. */
type TextOf = (parameter: Parameter) => Expression;

export const CALL = "api";

/** The `http.response` that reads each kind of answer. JSON needs none. */
const RESPONSES = {
  json: undefined,
  unknown: undefined,
  string: "text",
  none: "text",
  text: "text",
  bytes: "base64",
};

export function requestWires(operation: Operation, values: Values): Statement[] {
  const { method, body, answer } = operation;
  const textOf: TextOf = (parameter) =>
    parameter.style === "json" ? asJson(values.of(parameter)) : values.of(parameter);
  const query = operation.parameters.filter(({ location }) => location === "query");
  const lists = Object.entries({ ...body?.lists, ...queryLists(query) });
  const response = RESPONSES[answer.encoding];
  const pairs = query
    .filter(({ allowsReserved }) => allowsReserved)
    .map((it) => alias(pairName(it), values.reserved(it, textOf(it))));

  return [
    ...(method === "GET" ? [] : [set(path(CALL, "method"), method)]),
    ...pairs,
    ...pathWires(operation, textOf),
    ...grouped(["headers"], headerWires(operation, textOf)),
    ...grouped(["http", "query"], queryWires(query, operation.access, textOf)),
    ...grouped(
      ["http", "lists"],
      lists.map(([key, style]) => set(relative(key), style)),
    ),
    ...grouped(
      ["http", "partTypes"],
      Object.entries(body?.partTypes ?? {}).map(([key, type]) => set(relative(key), type)),
    ),
    ...(body ? [bodyWire(body, values.body(body))] : []),
    ...(response ? [set(path(CALL, "http", "response"), response)] : []),
  ];
}

/** Several wires under one key go in a block. */
function grouped(keys: string[], statements: Statement[]): Statement[] {
  const [only] = statements;
  if (!only) return [];
  const target = path(CALL, ...keys);
  if (statements.length > 1 || only.kind !== "wire") return [scope(target, statements)];
  return [{ ...only, target: { ...target, steps: [...target.steps, ...only.target.steps] } }];
}

function asJson(value: Expression): Expression {
  return call("std.json.stringify", value);
}

function pairName({ name }: Parameter): string {
  return `${name}Pair`;
}

function pathWires({ path: pieces, parameters }: Operation, textOf: TextOf): Statement[] {
  const target = path(CALL, "path");
  const pairs = parameters.filter((it) => it.allowsReserved).map((it) => path(pairName(it)));
  if (pieces.length === 1 && pairs.length === 0) {
    return [excused(pieces, set(target, pieces[0] as string))];
  }

  // Inside a template, a call would need its quotes escaped.
  const aliases = new Map<string, Statement>();
  const filled = pieces.map((piece) => {
    if (typeof piece === "string") return piece;
    const { value, reserved } = placeholder(piece, textOf(piece));
    if (value.kind !== "call") return { value, reserved };
    const name = `${piece.name}Text`;
    aliases.set(name, alias(name, value));
    return { value: path(name), reserved };
  });
  const plain = template(...filled);
  if (pairs.length === 0) return [...aliases.values(), excused(pieces, wire(target, plain))];

  const query = path("reservedQuery");
  const mark = pieces.some((piece) => typeof piece === "string" && piece.includes("?")) ? "&" : "?";
  const withQuery = template(...filled, mark, { value: query, reserved: true });
  return [
    ...aliases.values(),
    alias("reservedQuery", pairs.length === 1 ? pairs[0]! : joined(list(pairs), "&")),
    excused(pieces, wire(target, when(query, withQuery, plain))),
  ];
}

/** Tells `check` that what looks like another language's placeholder is the path's own text. */
function excused(pieces: Operation["path"], statement: Statement): Statement {
  const text = pieces.map((piece) => (typeof piece === "string" ? piece : "{}")).join("");
  const checks = [
    ...(text.includes("${}") ? ["dollar-placeholder"] : []),
    ...(/^[^?]*\/:[a-z_]/i.test(text) ? ["http-input"] : []),
  ];
  if (checks.length === 0) return statement;
  return commented(`bridgeflow-ignore ${checks.join(", ")}: the path is spelled so`, statement);
}

function placeholder(parameter: Parameter, value: Expression): Placeholder {
  const { style, form } = parameter;
  const hasPrefix = style === "label" || style === "matrix";
  if (!hasPrefix && (form === "scalar" || style === "json")) {
    return { value, reserved: style === "reserved" };
  }
  // The tool encodes each part, and the `+` keeps the commas between them.
  return { value: styled(parameter, value, hasPrefix ? style : undefined), reserved: true };
}

function styled({ key, explode }: Parameter, value: Expression, style?: string): Expression {
  const settings: Wire[] = [];
  if (style) settings.push(set(relative("style"), style));
  if (style === "matrix") settings.push(set(relative("name"), key));
  if (explode) settings.push(set(relative("explode"), true));
  return call("std.str.parameter", value, ...settings);
}

function headerWires(operation: Operation, textOf: TextOf): Statement[] {
  const { parameters, body, answer, access } = operation;
  const wires: Statement[] = [];
  if (answer.encoding !== "none" && answer.mediaType !== "application/json") {
    const fallback = ["json", "string", "unknown"].includes(answer.encoding)
      ? "application/json, */*"
      : "*/*";
    wires.push(set(relative("Accept"), answer.mediaType ?? fallback));
  }
  if (body && (body.mediaType !== "application/json" || body.encoding === "bytes")) {
    wires.push(set(relative("Content-Type"), body.mediaType));
  }
  for (const header of parameters.filter(({ location }) => location === "header")) {
    const isText = header.form === "scalar" || header.style === "json";
    const value = isText ? textOf(header) : styled(header, textOf(header), "header");
    wires.push(wire(relative(header.key), value));
  }

  const cookies = parameters.filter(({ location }) => location === "cookie");
  if (cookies.length === 0) return wires;
  const header = cookiesWith(
    cookies.map((it) => [it, textOf(it)]),
    access.credentials,
  );
  return [...wires, wire(relative("Cookie"), header)];
}

function queryWires(query: Parameter[], { credentials }: Access, textOf: TextOf): Statement[] {
  const wires = query.flatMap((it) => {
    if (!it.allowsReserved) return queryWire(it, textOf(it));
    if (it.form !== "list" || it.style === "json") return [];
    // The call knows what an empty list means, and refuses one in a write.
    return queryWire(it, when(path(pairName(it)), literal(null), textOf(it)));
  });
  return [
    ...wires.filter((it) => it.kind !== "spread"),
    // Last, or the wire of an absent argument would erase a key of the same name.
    ...wires.flatMap((it) =>
      it.kind === "spread" ? spread(withoutSecretKeys(it.value, credentials, "query")) : [],
    ),
  ];
}

function queryWire({ key, style, explode, form }: Parameter, value: Expression): Statement {
  const target = relative(key);
  if (style === "json" || style === "deepObject" || form === "scalar") return wire(target, value);
  if (form === "list") {
    if (listStyle(style, explode)) return wire(target, value);
    return wire(target, joined(value, "\t"));
  }
  if (explode) return spread(value);
  // A key without its value would shift all that follow it.
  const pair = list([path("entry", "key"), orContinue(path("entry", "value"))]);
  return wire(target, call("std.arr.flatten", each(call("std.obj.entries", value), "entry", pair)));
}

function queryLists(query: Parameter[]): Record<string, string> {
  const styles = query.flatMap(({ key, style, explode, form }) => {
    const isList = form === "list" || (form === "object" && style !== "deepObject");
    const lists = isList && style !== "json" ? listStyle(style, explode) : undefined;
    return lists === undefined || lists === "repeat" ? [] : [[key, lists]];
  });
  return Object.fromEntries(styles) as Record<string, string>;
}

function bodyWire({ encoding, input }: Body, value: Expression): Statement {
  const target = path(CALL, "http", encoding === "bytes" ? "bodyBase64" : "body");
  // A null would be sent as JSON's word for it.
  if (encoding === "text" && !input.isRequired) {
    return wire(target, chain("??", value, literal("")));
  }
  if (encoding !== "jsonValue") return wire(target, value);
  if (input.isRequired) return wire(target, asJson(value));
  // An absent body stays absent, where `stringify` would make it null.
  const given = path("i", input.name);
  return wire(target, when(chain("==", given, literal(null)), given, asJson(value)));
}

/** The `Cookie` header. It replaces that of the API's tool block, so it has the secret cookies too. */
function cookiesWith(cookies: Cookie[], credentials: Credential[]): Expression {
  const whole = cookies
    .filter((cookie) => !isExploded(cookie))
    .map(([{ key }, value]): [string, Expression] => [key, value]);
  const named = [...whole, ...cookiesOf(credentials)];
  const exploded = cookies.filter(isExploded).map((cookie) => explode(cookie, credentials));
  if (exploded.length === 0) return cookieHeader(named);

  const pieces = named.length > 0 ? [cookieHeader(named), ...exploded] : exploded;
  const flat = call("std.arr.flatten", list(pieces));
  // Without any cookie, there is no header.
  return chain("||", joined(flat, "; "), literal(null));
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
