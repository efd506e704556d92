// One WebSocket. graphql-ws checks its messages, but its server is of no use to us: that parses and
// executes by itself, and cannot cancel an operation that has yet to answer.
import { maxHeaderSize } from "node:http";
import type { Socket } from "node:net";
import { CloseCode, GRAPHQL_TRANSPORT_WS_PROTOCOL, MessageType, validateMessage } from "graphql-ws";
import type { Message, SubscribeMessage } from "graphql-ws";
import type { WebSocket } from "ws";
import { parseJson } from "../../base/json.js";
import { hasFields, messageOf, type Fields } from "../../base/values.js";
import { keepDigits } from "../../gateway/http/decoding.js";
import type { Handler } from "../../gateway/http/exchange.js";
import { MAX_BACKLOG } from "../../gateway/live/subscriber.js";
import { SocketExchange, type OperationSocket } from "./exchange.js";
import type { Handshake } from "./handshake.js";
import type { SocketParts } from "./index.js";

// After each of these, a client connects again and resends what has not been completed.
const NORMAL_CLOSURE = 1000;
export const SERVICE_RESTART = 1012;

/** A close frame has room for 123 bytes. */
const MAX_REASON = 120;
const HEADER_VALUE = /^[\t -~]*$/;

export interface ConnectionHost {
  readonly handle: Handler;
  readonly parts: SocketParts;
  forget(connection: Connection): void;
}

export class Connection implements OperationSocket {
  private readonly exchanges = new Map<string, SocketExchange>();
  /** Operations whose answer has not been written, and subscriptions that have not begun. */
  private unanswered = 0;
  private isAcknowledged = false;
  private retirement: { code: number; reason: string } | undefined = undefined;
  private tokenExpiresAt = Infinity;
  private draining: Promise<void> | undefined = undefined;
  // Counted by the checks and not by the clock, so that a busy server does not blame its clients.
  private silentMs = 0;
  private idleMs = 0;

  constructor(
    private readonly webSocket: WebSocket,
    private readonly socket: Socket,
    readonly handshake: Handshake,
    private readonly host: ConnectionHost,
  ) {
    webSocket.on("message", (data: Buffer) => this.receive(data));
    webSocket.on("ping", () => this.noteHeard());
    webSocket.on("pong", () => this.noteHeard());
    webSocket.on("error", (error) => this.noteFault(error));
    webSocket.on("close", () => {
      this.leaveAll();
      host.forget(this);
    });
    if (webSocket.protocol !== GRAPHQL_TRANSPORT_WS_PROTOCOL) {
      const reason = `The subprotocol must be ${GRAPHQL_TRANSPORT_WS_PROTOCOL}`;
      this.close(CloseCode.SubprotocolNotAcceptable, reason);
    }
  }

  send(text: string, onWritten?: () => void): void {
    this.webSocket.send(text, onWritten);
    this.pauseIfBehind();
  }

  whenDrained(): Promise<void> | undefined {
    const { socket } = this;
    if (!socket.writableNeedDrain) return undefined;
    return (this.draining ??= new Promise((resolve) => {
      const done = (): void => {
        socket.off("drain", done).off("close", done);
        this.draining = undefined;
        this.silentMs = 0;
        this.webSocket.resume();
        resolve();
      };
      socket.on("drain", done).on("close", done);
    }));
  }

  noteAnswered({ claims }: SocketExchange): void {
    if (claims) this.tokenExpiresAt = claims.exp * 1000;
    this.unanswered--;
    this.closeIfRetired();
  }

  noteEnded(exchange: SocketExchange): void {
    if (this.exchanges.get(exchange.id) === exchange) this.exchanges.delete(exchange.id);
  }

  /** Starts nothing more, and closes after the answers: a client would resend a mutation that had none. */
  retire(code: number, reason: string): void {
    this.retirement ??= { code, reason };
    this.closeIfRetired();
  }

  check(elapsedMs: number): void {
    const { stallTimeout, keepAlive } = this.host.parts.settings;
    if (this.silentMs >= stallTimeout * 1000) return this.webSocket.terminate();
    if (!this.isAcknowledged && this.idleMs > 0) {
      return this.close(CloseCode.ConnectionInitialisationTimeout, "No connection_init has come");
    }
    if (this.idleMs > keepAlive * 1000) this.retire(NORMAL_CLOSURE, "The socket is not in use");
    this.silentMs += elapsedMs;
    this.idleMs = this.exchanges.size > 0 ? 0 : this.idleMs + elapsedMs;
    this.webSocket.ping();
  }

  private receive(data: Buffer): void {
    if (this.webSocket.readyState !== this.webSocket.OPEN) return;
    this.noteHeard();
    const text = data.toString();
    let message: Message;
    try {
      message = readMessage(text);
    } catch (error) {
      return this.close(CloseCode.BadRequest, messageOf(error));
    }
    switch (message.type) {
      case MessageType.ConnectionInit:
        return this.acknowledge(message.payload ?? {});
      case MessageType.Subscribe:
        return this.start(message, text, data.length);
      case MessageType.Complete:
        return this.exchanges.get(message.id)?.leave();
      case MessageType.Ping:
        return this.send('{"type":"pong"}');
      case MessageType.Pong:
        return;
      default:
        return this.close(CloseCode.BadRequest, `Only a server may send "${message.type}"`);
    }
  }

  private acknowledge(params: Fields): void {
    if (this.isAcknowledged) {
      return this.close(CloseCode.TooManyInitialisationRequests, "A second connection_init");
    }
    const token = params.authorization ?? params.Authorization;
    if (token != null && !isHeaderValue(token)) {
      return this.close(CloseCode.BadRequest, '"authorization" must be text that fits a header');
    }
    const { headers } = this.handshake;
    // A proxy may have set or checked the upgrade's own, and sees nothing of the messages.
    if (token && headers.authorization && headers.authorization !== token) {
      return this.close(
        CloseCode.BadRequest,
        '"authorization" differs from the header of the upgrade',
      );
    }
    if (token) headers.authorization = token;
    this.isAcknowledged = true;
    this.send('{"type":"connection_ack"}');
  }

  private start({ id, payload }: SubscribeMessage, text: string, bytes: number): void {
    if (!this.isAcknowledged) {
      return this.close(CloseCode.Unauthorized, "Send connection_init first");
    }
    if (this.exchanges.has(id)) {
      return this.close(CloseCode.SubscriberAlreadyExists, `The id ${id} is in use`);
    }
    // Only a new connection can bring a new token.
    if (Date.now() >= this.tokenExpiresAt) {
      this.retire(CloseCode.Forbidden, "The token has expired");
    }
    if (this.retirement) return;

    const params = { ...payload, query: payload.query || undefined };
    const exchange = new SocketExchange(this, id, params, bytes);
    keepDigits(params, () => (parseJson(text) as Fields).payload);
    this.exchanges.set(id, exchange);
    this.unanswered++;
    this.idleMs = 0;
    this.host.handle(exchange);
  }

  private noteHeard(): void {
    this.silentMs = 0;
    this.pauseIfBehind();
  }

  /** A client that does not read is not heard either, and so is closed unless it catches up. */
  private pauseIfBehind(): void {
    if (this.webSocket.bufferedAmount > MAX_BACKLOG && this.whenDrained()) this.webSocket.pause();
  }

  /** ws has begun to close, with the code that fits. */
  private noteFault({ code }: NodeJS.ErrnoException): void {
    if (code === "WS_ERR_UNSUPPORTED_MESSAGE_LENGTH") {
      this.host.parts.monitors?.onLimit?.("maxBody");
    }
    this.leaveAll();
  }

  private closeIfRetired(): void {
    const { retirement } = this;
    if (retirement && this.unanswered === 0) this.close(retirement.code, retirement.reason);
  }

  private close(code: number, reason: string): void {
    this.webSocket.close(code, reason.slice(0, MAX_REASON).replace(/[^ -~]/g, "?"));
    this.leaveAll();
  }

  private leaveAll(): void {
    for (const exchange of this.exchanges.values()) exchange.leave();
  }
}

/** A persisted operation has no `query`, on which graphql-ws insists. */
function readMessage(text: string): Message {
  const message: unknown = JSON.parse(text);
  if (hasFields(message) && message.type === MessageType.Subscribe && hasFields(message.payload)) {
    message.payload.query ??= "";
  }
  return validateMessage(message);
}

function isHeaderValue(value: unknown): value is string {
  return typeof value === "string" && value.length <= maxHeaderSize && HEADER_VALUE.test(value);
}
