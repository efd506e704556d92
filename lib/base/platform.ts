/**
 * On workerd, timers and I/O end with the incoming request that began them, so nothing of that
 * kind may be shared between requests.
 */
export function isWorkerd(): boolean {
  return "WebSocketPair" in globalThis;
}
