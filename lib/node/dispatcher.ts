import type { Dispatcher } from "undici";
import { parseProxy } from "../settings/urls.js";
import { ANONYMOUS_TWIN, FOR_OLDER_HANDLERS } from "../upstream/dispatchers.js";
import type { TlsContexts, TlsFiles } from "./upstream-tls.js";

/**
 * undici closes an idle connection after 4 s, so each burst of traffic would begin by opening
 * hundreds again. An upstream's own `Keep-Alive` header still overrides this.
 */
const IDLE_MS = 30_000;

/**
 * For one attempt to connect, after which a call that has time left makes another. undici does not
 * end an attempt when its call is over, so without this a silent upstream would pile up sockets.
 */
const CONNECT_ATTEMPT_MS = 30_000;

/** The flags that say how upstreams are reached. */
export interface UpstreamOptions extends TlsFiles {
  proxy?: string;
}

/**
 * Sets how this process reaches upstreams. Without a flag, it keeps what a module that Node
 * preloaded has set. Call it before undici is loaded, which sets a default. A tools module can
 * still replace it.
 */
export async function setUpUpstreams(options: UpstreamOptions = {}): Promise<void> {
  if (!isSpecial(options) && FOR_OLDER_HANDLERS in globalThis) return;
  const dispatcher = await dispatcherFrom(options);
  (await import("undici")).setGlobalDispatcher(dispatcher);
}

/** For one gateway among others. Undefined if the process's own will do. */
export async function dispatcherOfItsOwn(
  options: UpstreamOptions,
): Promise<Dispatcher | undefined> {
  return isSpecial(options) ? dispatcherFrom(options) : undefined;
}

export async function closeDispatcher(
  dispatcher: Dispatcher & { [ANONYMOUS_TWIN]?: Dispatcher },
): Promise<void> {
  await Promise.all([dispatcher.destroy(), dispatcher[ANONYMOUS_TWIN]?.destroy()]);
}

function isSpecial(options: UpstreamOptions): boolean {
  return hasTlsFiles(options) || options.proxy !== undefined;
}

function hasTlsFiles({ upstreamCa, upstreamCert, upstreamKey }: TlsFiles): boolean {
  return (upstreamCa ?? upstreamCert ?? upstreamKey) !== undefined;
}

async function dispatcherFrom(options: UpstreamOptions): Promise<Dispatcher> {
  const { proxy, upstreamCert } = options;
  let contexts: TlsContexts = {};
  if (hasTlsFiles(options)) {
    const { loadTlsContexts } = await import("./upstream-tls.js");
    contexts = await loadTlsContexts(options);
  }
  const dispatcher = await createDispatcher(proxy, contexts);
  if (upstreamCert === undefined) return dispatcher;
  const twin = await createDispatcher(proxy, { ...contexts, upstream: contexts.anonymous });
  return Object.assign(dispatcher, { [ANONYMOUS_TWIN]: twin });
}

async function createDispatcher(proxy: string | undefined, tls: TlsContexts): Promise<Dispatcher> {
  const { Agent, EnvHttpProxyAgent, Pool } = await import("undici");
  const connect = { secureContext: tls.upstream, timeout: CONNECT_ATTEMPT_MS };
  if (proxy === undefined) return new Agent({ keepAliveTimeout: IDLE_MS, connect });

  const { origin, credentials } = parseProxy(proxy);
  // It reads NO_PROXY by itself.
  return new EnvHttpProxyAgent({
    httpProxy: origin,
    httpsProxy: origin,
    token: credentials && `Basic ${Buffer.from(credentials).toString("base64")}`,
    connect,
    proxyTls: { secureContext: tls.anonymous, timeout: CONNECT_ATTEMPT_MS },
    // Many proxies open tunnels to port 443 alone, so plain HTTP is forwarded.
    proxyTunnel: false,
    // The pools that forward would not get a `keepAliveTimeout` that is given here.
    factory: (target, settings) => new Pool(target, { ...settings, keepAliveTimeout: IDLE_MS }),
  });
}
