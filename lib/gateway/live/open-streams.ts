import type { Exchange } from "../http/exchange.js";

/** How long a closing gateway lets clients take the rest of their subscriptions. */
const GRACE_MS = 1_000;

/** The replies to subscriptions. One whose client has stopped reading must not hold up a shutdown. */
export class OpenStreams {
  private readonly timers = new Map<Exchange, ReturnType<typeof setTimeout> | undefined>();
  private isClosed = false;

  add(exchange: Exchange): void {
    this.timers.set(exchange, this.isClosed ? hangUpSoon(exchange) : undefined);
    exchange.onSent(() => {
      clearTimeout(this.timers.get(exchange));
      this.timers.delete(exchange);
    });
  }

  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    for (const exchange of this.timers.keys()) this.timers.set(exchange, hangUpSoon(exchange));
  }
}

function hangUpSoon(exchange: Exchange): ReturnType<typeof setTimeout> {
  return setTimeout(() => exchange.hangUp(), GRACE_MS);
}
