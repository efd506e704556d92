// A client's headers, as bridges see them in `context.headers`.
import type { IncomingHttpHeaders } from "node:http";
import { childrenOf, expressionsOf } from "../graph/edges.js";
import type { Expression, Graph } from "../graph/model.js";

/**
 * Some headers speak to this server alone, so they can be read by name but are not passed on with
 * the whole. Hiding them in the original is slower than this copy. Getters on a prototype are faster, but
 * would erase a tool block's own `host` in a merge.
 */
export function forwardable(received: IncomingHttpHeaders): IncomingHttpHeaders {
  const headers: IncomingHttpHeaders = {};
  for (const name in received) {
    const value = received[name];
    const isOurs = name === "host" || name === "accept-encoding" || name === "proxy-authorization";
    if (isOurs) Object.defineProperty(headers, name, { value, writable: true, configurable: true });
    else headers[name] = value;
  }
  return headers;
}

/** False only if every use of the context names one header, or another field than `headers`. */
export function readsHeadersWhole({ nodes }: Graph): boolean {
  const isContext = (it: Expression): boolean =>
    it.kind === "node" && nodes[it.node]!.kind === "context";
  function reads(expression: Expression): boolean {
    if (expression.kind !== "path" || !isContext(expression.base)) {
      return isContext(expression) || childrenOf(expression).some(reads);
    }
    const [field = "headers", name] = expression.keys;
    return field === "headers" && name === undefined;
  }
  return nodes.flatMap(expressionsOf).some(reads);
}
