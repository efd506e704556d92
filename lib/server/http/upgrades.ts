// Once a server listens for upgrades, Node gives it all of them. But a client that offers h2c, as
// Java's does by default, expects a plain answer from a server that declines.
import { IncomingMessage, STATUS_CODES, type Server } from "node:http";
import type { Socket } from "node:net";
import type { Duplex } from "node:stream";

export function isWebSocket({ method, headers }: IncomingMessage): boolean {
  return method === "GET" && headers.upgrade?.toLowerCase() === "websocket";
}

/** Node 20 has no `shouldUpgradeCallback`, and goes by this property. */
export class UpgradingOnlyToWebSocket extends IncomingMessage {
  // Node's constructor sets it, before a field of ours would be made.
  declare private asksForUpgrade: boolean | null;

  get upgrade(): boolean {
    return this.asksForUpgrade === true && (this.method === "CONNECT" || isWebSocket(this));
  }

  set upgrade(value: boolean | null) {
    this.asksForUpgrade = value;
  }
}

/** Has the server read the request again without its offer, unless it may be another listener's. */
export function answerAsPlainHttp(request: IncomingMessage, head: Buffer, isOurs: boolean): void {
  const { method, url, httpVersion, headersDistinct } = request;
  const socket = request.socket as Socket & { server: Server };
  if (!isOurs && socket.server.listenerCount("upgrade") > 1) return;

  // Each such request on one connection would add another set of the server's listeners.
  const headers = { ...headersDistinct, upgrade: [], connection: ["close"] };
  const lines = Object.entries(headers).flatMap(([name, values]) =>
    values.map((value) => `${name}: ${value}\r\n`),
  );
  const start = `${method} ${url} HTTP/${httpVersion}\r\n${lines.join("")}\r\n`;
  socket.unshift(Buffer.concat([Buffer.from(start, "latin1"), head]));
  socket.server.emit("encrypted" in socket ? "secureConnection" : "connection", socket);
}

export function refuseUpgrade(socket: Duplex, status: number, message: string): void {
  const body = JSON.stringify({ errors: [{ message }] });
  const lines = [
    `HTTP/1.1 ${status} ${STATUS_CODES[status]}`,
    "connection: close",
    "content-type: application/json; charset=utf-8",
    `content-length: ${Buffer.byteLength(body)}`,
  ];
  socket.end(`${lines.join("\r\n")}\r\n\r\n${body}`, () => socket.destroy());
}
