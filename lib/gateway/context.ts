// What bridges read through `with context`.
import { parseCookie } from "cookie";
import { describeType, hasFields, isThenable } from "../base/values.js";
import { contextReads } from "../graph/context-reads.js";
import type { Key } from "../graph/model.js";
import { inCurrentFormat } from "../parser/index.js";
import { addressOf } from "./callers/address.js";
import type { RequestHeaders } from "./http/exchange.js";
import type { Caller, Operation, Step } from "./operation.js";
import type { GatewayParts, RequestContext } from "./parts.js";

export function makeContext(parts: GatewayParts): Step<Operation> {
  const { context: addition } = parts;
  const baseFor = baseMaker(parts);
  return (operation) => {
    const base = baseFor(operation.caller);
    const added: unknown = typeof addition === "function" ? addition({ ...base }) : addition;
    const keep = (settled: unknown): void => void (operation.context = extended(base, settled));
    return isThenable(added) ? Promise.resolve(added).then(keep) : keep(added);
  };
}

export function extended(base: RequestContext, added: unknown): RequestContext {
  if (added != null && !hasFields(added)) {
    throw new Error(`\`context\` must return an object, but returned ${describeType(added)}`);
  }
  return added ? { ...base, ...added } : base;
}

/** It spares the work that nobody could notice. */
function baseMaker(parts: GatewayParts): (caller: Caller) => RequestContext {
  const { env, settings } = parts;
  const reads = knownReads(parts);
  const isRead = (name: string): boolean => reads.some(([field = name]) => field === name);
  const [readsAddress, readsCookies] = [isRead("address"), isRead("cookies")];
  const readsHeadersWhole = reads.some(
    ([field = "headers", name]) => field === "headers" && name === undefined,
  );
  return (caller) => {
    const { headers, claims } = caller;
    const base = {
      headers: readsHeadersWhole ? forwardable(headers) : headers,
      env,
    } as RequestContext;
    if (claims) base.auth = claims;
    if (readsAddress) base.address = addressOf(caller, settings.trustProxy);
    if (readsCookies) base.cookies = { ...parseCookie(headers.cookie ?? "") };
    return base;
  };
}

/** A function of the user's may read anything. */
function knownReads({ document, context, engine }: GatewayParts): Key[][] {
  if (typeof document === "function" || typeof context === "function") return [[]];
  if (engine.contextMapper || engine.signalMapper) return [[]];
  return Object.values(inCurrentFormat(document).operations).flatMap((it) => contextReads(it));
}

/**
 * Some headers speak to this server alone, so they can be read by name but are not passed on with
 * the whole. Hiding them in the original is slower than this copy. Getters on a prototype are faster, but
 * would erase a tool block's own `host` in a merge.
 */
function forwardable(received: RequestHeaders): RequestHeaders {
  const headers: RequestHeaders = {};
  for (const name in received) {
    const value = received[name];
    if (isForThisServer(name)) {
      Object.defineProperty(headers, name, { value, writable: true, configurable: true });
    } else headers[name] = value;
  }
  return headers;
}

/** `accept` and `content-*` describe the GraphQL exchange, and would mislabel any other. */
function isForThisServer(name: string): boolean {
  return (
    name === "host" ||
    name === "accept" ||
    name === "accept-encoding" ||
    name === "proxy-authorization" ||
    name.startsWith("content-")
  );
}
