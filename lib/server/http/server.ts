import { once } from "node:events";
import type { IncomingMessage, ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import type { Duplex } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../../base/values.js";
import { ServerWithOutbox } from "./outbox.js";
import { whenClosed } from "./when-closed.js";

type Listener = (request: IncomingMessage, response: ServerResponse) => unknown;

const DRAIN_POLL_MS = 10;

/** An HTTP server that can finish its work before it stops. */
export class HttpServer {
  private readonly server = new ServerWithOutbox(this.handle.bind(this));
  private inFlight = 0;
  private readonly onResponseClosed = (): void => void this.inFlight--;

  constructor(private readonly listener: Listener) {}

  onConnection(listener: () => void): void {
    this.server.on("connection", listener);
  }

  onUpgrade(listener: (request: IncomingMessage, socket: Duplex, head: Buffer) => void): void {
    this.server.on("upgrade", listener);
  }

  /** A load balancer must close an idle connection first, or it may send a request as we do. */
  keepIdleConnections(seconds: number): void {
    const { server } = this;
    server.keepAliveTimeout = seconds * 1000;
    // This is what closes a connection that was opened ahead of need, and not used yet.
    const wanted = Math.max(server.headersTimeout, server.keepAliveTimeout);
    server.headersTimeout = Math.min(wanted, server.requestTimeout);
  }

  /** Resolves to the origin that it really listens on. */
  async listen(host: string, port: number): Promise<string> {
    try {
      await once(this.server.listen(port, host), "listening");
    } catch (cause) {
      const isTaken = (cause as NodeJS.ErrnoException).code === "EADDRINUSE";
      const reason = isTaken ? "it is in use. Choose another with --port" : messageOf(cause);
      throw new Error(`Cannot listen on port ${port} of ${host}: ${reason}`, { cause });
    }
    const { address, family, port: realPort } = this.server.address() as AddressInfo;
    return `http://${family === "IPv6" ? `[${address}]` : address}:${realPort}`;
  }

  /** Refuses new connections, then waits for the responses in flight. */
  async drain(): Promise<void> {
    let hasConnections = true;
    this.server.close(() => (hasConnections = false));
    while (this.inFlight > 0 && hasConnections) await sleep(DRAIN_POLL_MS);
    this.server.closeAllConnections();
  }

  /** Refuses new connections, and drops the open ones. */
  hangUp(): void {
    this.server.close();
    this.server.closeAllConnections();
  }

  private handle(request: IncomingMessage, response: ServerResponse): void {
    // A busy keep-alive connection must not hold up a drain.
    if (!this.server.listening) response.setHeader("connection", "close");
    this.inFlight++;
    whenClosed(request, response, this.onResponseClosed);
    this.listener(request, response);
  }
}
