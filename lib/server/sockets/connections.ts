import type { IncomingMessage } from "node:http";
import { handleProtocols } from "graphql-ws";
import { WebSocketServer, type ServerOptions } from "ws";
import type { Handler } from "../../gateway/http/exchange.js";
import { Connection, SERVICE_RESTART, type ConnectionHost } from "./connection.js";
import type { Handshake } from "./handshake.js";
import type { SocketParts } from "./index.js";

/** Proxies drop a connection that has been quiet for a minute, and some for half of one. */
const LONGEST_CHECK_MS = 15_000;
/** For the client to answer our closing, which a shutdown waits for. */
const CLOSE_TIMEOUT_MS = 1_000;

/** All the WebSockets of a process. One timer looks after them. */
export class Connections implements ConnectionHost {
  private readonly all = new Set<Connection>();
  private readonly server: WebSocketServer;
  private readonly checkMs: number;
  private timer: NodeJS.Timeout | undefined = undefined;
  private readonly awaitingEmpty: (() => void)[] = [];

  constructor(
    readonly handle: Handler,
    readonly parts: SocketParts,
  ) {
    const { maxBody, stallTimeout } = parts.settings;
    this.checkMs = Math.min(LONGEST_CHECK_MS, (stallTimeout * 1000) / 2);
    const options: ServerOptions & { closeTimeout: number } = {
      noServer: true,
      clientTracking: false,
      maxPayload: maxBody,
      closeTimeout: CLOSE_TIMEOUT_MS,
      handleProtocols,
    };
    this.server = new WebSocketServer(options);
  }

  accept(request: IncomingMessage, head: Buffer, handshake: Handshake): void {
    const { socket } = request;
    this.server.handleUpgrade(request, socket, head, (webSocket) => {
      this.all.add(new Connection(webSocket, socket, handshake, this));
      this.timer ??= setInterval(() => this.checkAll(), this.checkMs).unref();
    });
  }

  forget(connection: Connection): void {
    this.all.delete(connection);
    if (this.all.size > 0) return;
    clearInterval(this.timer);
    this.timer = undefined;
    for (const resolve of this.awaitingEmpty.splice(0)) resolve();
  }

  restartAll(reason: string): void {
    for (const connection of this.all) connection.retire(SERVICE_RESTART, reason);
  }

  async whenEmpty(): Promise<void> {
    if (this.all.size > 0) await new Promise<void>((resolve) => this.awaitingEmpty.push(resolve));
  }

  private checkAll(): void {
    for (const connection of this.all) connection.check(this.checkMs);
  }
}
