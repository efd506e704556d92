/**
 * undici closes an idle connection after 4 s, so each burst of traffic would begin by opening
 * hundreds again. An upstream's own `Keep-Alive` header still overrides this.
 */
const IDLE_MS = 30_000;

/** The flags that say how upstreams are reached. The last three name files. */
export interface UpstreamOptions {
  proxy?: string;
  upstreamCa?: string;
  upstreamCert?: string;
  upstreamKey?: string;
}

const GLOBAL_DISPATCHER = Symbol.for("undici.globalDispatcher.1");

/**
 * Sets how this process reaches upstreams, unless a module that Node preloaded has done so. Call it
 * before undici is loaded, which sets a default. A tools module can still replace it.
 */
export async function setUpUpstreams(): Promise<void> {
  if (GLOBAL_DISPATCHER in globalThis) return;
  const { Agent, setGlobalDispatcher } = await import("undici");
  setGlobalDispatcher(new Agent({ keepAliveTimeout: IDLE_MS }));
}
