import type { Dispatcher } from "undici";
import { ANONYMOUS_TWIN } from "../upstream/dispatchers.js";
import { parseProxy } from "./proxy.js";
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

const GLOBAL_DISPATCHER = Symbol.for("undici.globalDispatcher.1");

/**
 * Sets how this process reaches upstreams. Without a flag, it keeps what a module that Node
 * preloaded has set. Call it before undici is loaded, which sets a default. A tools module can
 * still replace it.
 */
export async function setUpUpstreams(options: UpstreamOptions = {}): Promise<void> {
  const { proxy, upstreamCa, upstreamCert, upstreamKey } = options;
  const hasTlsFiles = (upstreamCa ?? upstreamCert ?? upstreamKey) !== undefined;
  if (!hasTlsFiles && proxy === undefined && GLOBAL_DISPATCHER in globalThis) return;

  let contexts: TlsContexts = {};
  if (hasTlsFiles) {
    const { loadTlsContexts } = await import("./upstream-tls.js");
    contexts = await loadTlsContexts(options);
  }
  const { setGlobalDispatcher } = await import("undici");
  const dispatcher = await createDispatcher(proxy, contexts);
  if (upstreamCert !== undefined) {
    const twin = await createDispatcher(proxy, { ...contexts, upstream: contexts.anonymous });
    Object.assign(dispatcher, { [ANONYMOUS_TWIN]: twin });
  }
  setGlobalDispatcher(dispatcher);
}

async function createDispatcher(proxy: string | undefined, tls: TlsContexts): Promise<Dispatcher> {
  const { Agent, EnvHttpProxyAgent, Pool } = await import("undici");
  const connect = { secureContext: tls.upstream, timeout: CONNECT_ATTEMPT_MS };
  if (proxy === undefined) return new Agent({ keepAliveTimeout: IDLE_MS, connect });

  const { origin, authorization } = parseProxy(proxy);
  // It reads NO_PROXY by itself.
  return new EnvHttpProxyAgent({
    httpProxy: origin,
    httpsProxy: origin,
    token: authorization,
    connect,
    proxyTls: { secureContext: tls.anonymous, timeout: CONNECT_ATTEMPT_MS },
    // Many proxies open tunnels to port 443 alone, so plain HTTP is forwarded.
    proxyTunnel: false,
    // The pools that forward would not get a `keepAliveTimeout` that is given here.
    factory: (target, settings) => new Pool(target, { ...settings, keepAliveTimeout: IDLE_MS }),
  });
}
