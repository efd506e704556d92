// GraphQL over WebSockets, in the protocol of graphql-ws. Each `subscribe` message is one exchange
// with the gateway, and so has its tokens, limits and records.
//
//     handshake.ts     who may connect, and with which headers    connection.ts   one socket
//     connections.ts   all sockets, and their health              exchange.ts     one operation
import type { IncomingMessage } from "node:http";
import type { Duplex } from "node:stream";
import { messageOf } from "../../base/values.js";
import type { Router } from "../../gateway/http/router.js";
import type { GatewayParts } from "../../gateway/parts.js";
import { answerAsPlainHttp, isWebSocket, refuseUpgrade } from "../http/upgrades.js";
import type { Connections } from "./connections.js";
import { handshakeOf } from "./handshake.js";

export type UpgradeHandler = (request: IncomingMessage, socket: Duplex, head: Buffer) => void;

export type SocketParts = Pick<GatewayParts, "settings" | "nameOf" | "monitors" | "engine">;

export class Sockets {
  /** Only a gateway that meets a WebSocket loads the libraries. */
  private loading: Promise<Connections> | undefined = undefined;
  private connections: Connections | undefined = undefined;
  private isClosed = false;

  constructor(
    private router: Router,
    private readonly parts: SocketParts,
  ) {}

  readonly upgrade: UpgradeHandler = (request, socket, head) => {
    const [path = ""] = request.url!.split("?");
    const isOurs = this.router.find(path) === this.router.find("/graphql");
    if (!isOurs || !isWebSocket(request)) return answerAsPlainHttp(request, head, isOurs);

    // Node has taken its own listener off, and a reset would end the process.
    socket.on("error", ignore);
    const handshake = handshakeOf(request, path, this.parts.settings);
    if (!handshake) {
      const message = `A page of this origin may not connect (${this.parts.nameOf("cors")})`;
      return refuseUpgrade(socket, 403, message);
    }
    (this.loading ??= this.load())
      .then((connections) => {
        if (this.isClosed) refuseUpgrade(socket, 503, "The gateway has been closed");
        else connections.accept(request, head, handshake);
      })
      .catch((error: unknown) => {
        const fields = { err: messageOf(error) };
        this.parts.engine.logger?.error?.(fields, "[serve] cannot accept a WebSocket");
        socket.destroy();
      });
  };

  /** Clients connect again, and subscribe to the new version. */
  replace(router: Router): void {
    this.router = router;
    this.connections?.restartAll("The gateway has been reloaded");
  }

  /** Resolves once every socket has had its answers, and has closed. */
  async close(): Promise<void> {
    this.isClosed = true;
    this.connections?.restartAll("The server is shutting down");
    await this.connections?.whenEmpty();
  }

  private async load(): Promise<Connections> {
    const { Connections } = await import("./connections.js");
    this.connections = new Connections((exchange) => this.router.handle(exchange), this.parts);
    return this.connections;
  }
}

function ignore(): void {}
