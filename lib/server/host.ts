// What the server gives to bridges: their tools and their context.
import type { IncomingHttpHeaders } from "node:http";
import type { BridgeDocument, Expression, Graph } from "../graph/model.js";
import type { CacheStore, ToolMap } from "../base/tool-types.js";
import { describeType, hasFields, isThenable, type Fields } from "../base/values.js";
import { childrenOf, expressionsOf } from "../graph/edges.js";
import { readEnvironment } from "../node/environment.js";
import { loadTools } from "../node/load-tools.js";
import { findOwnHttpCall, withStandardTools } from "../node/standard-tools.js";
import type { ServeOptions } from "./options.js";
import { log } from "./log.js";

export interface Host {
  tools: ToolMap;
  /** What the flags put in `context.env`. */
  env: Readonly<Fields>;
  contextFor(headers: IncomingHttpHeaders): Fields | Promise<Fields>;
  /** The same host, without the work that these bridges could not notice. */
  fittedTo(document: BridgeDocument): Host;
}

export async function loadHost(options: ServeOptions, cacheStore?: CacheStore): Promise<Host> {
  const { context: extend, ...ownTools } = (await loadTools(options.tools)) ?? {};
  const tools = withStandardTools(ownTools, cacheStore);
  const replaced = findOwnHttpCall(ownTools);
  if (cacheStore && replaced) {
    log.warn?.(`--redis does not reach the \`${replaced}\` that ${options.tools} exports`);
  }
  const env = await readEnvironment(options, log);
  if (extend === undefined) return plainHost(tools, env);

  const name = `The \`context\` that ${options.tools} exports`;
  if (typeof extend !== "function") {
    throw new Error(`${name} must be a function, but is ${describeType(extend)}`);
  }
  function extended(base: Fields, added: unknown): Fields {
    if (added == null || hasFields(added)) return { ...base, ...added };
    throw new Error(`${name} must return an object, but returned ${describeType(added)}`);
  }
  function contextFor(received: IncomingHttpHeaders): Fields | Promise<Fields> {
    const base = { headers: forwardable(received), env };
    const added = (extend as (base: Fields) => unknown)({ ...base });
    return isThenable(added)
      ? Promise.resolve(added).then((given) => extended(base, given))
      : extended(base, added);
  }
  const host: Host = { tools, env, contextFor, fittedTo: () => host };
  return host;
}

function plainHost(tools: ToolMap, env: Readonly<Fields>): Host {
  const host: Host = {
    tools,
    env,
    contextFor: (headers) => ({ headers: forwardable(headers), env }),
    fittedTo: (document) =>
      Object.values(document.operations).some(readsHeadersWhole)
        ? host
        : { ...host, contextFor: (headers) => ({ headers, env }) },
  };
  return host;
}

/**
 * Some headers speak to this server alone, so they can be read by name but are not passed on with
 * the whole. Hiding them in the original is slower than this copy. Getters on a prototype are faster, but
 * would erase a tool block's own `host` in a merge.
 */
function forwardable(received: IncomingHttpHeaders): IncomingHttpHeaders {
  const headers: IncomingHttpHeaders = {};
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

/** False only if every use of the context names one header, or another field than `headers`. */
function readsHeadersWhole({ nodes }: Graph): boolean {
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
