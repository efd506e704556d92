// A write wakes whoever reads the socket, which can cost more than a small query does. So answers
// wait for the event loop's next immediates and are then written one after another, and a proxy that
// holds many connections is woken once for them all.
import { AsyncResource } from "node:async_hooks";
import { Server, type RequestListener } from "node:http";
import type { Socket } from "node:net";
import { UpgradingOnlyToWebSocket } from "./upgrades.js";

/** Answers that are further apart gain little from each other. */
const MAX_WAIT_MS = 1;

interface Waiting {
  write: () => void;
  /** What a write sets off, such as a line of the access log, belongs to its own request's trace. */
  scope: AsyncResource;
}

let waiting: Waiting[] = [];
let waitingSince = 0;
let isImmediateSet = false;

export function writeSoon(write: () => void): void {
  const now = performance.now();
  if (waiting.length === 0) waitingSince = now;
  waiting.push({ write, scope: new AsyncResource("bridgeflow.answer") });
  if (now - waitingSince > MAX_WAIT_MS) return writeAll();
  if (isImmediateSet) return;
  isImmediateSet = true;
  setImmediate(onImmediate);
}

function onImmediate(): void {
  isImmediateSet = false;
  writeAll();
}

function writeAll(): void {
  const due = waiting;
  waiting = [];
  for (const { write, scope } of due) scope.runInAsyncScope(write);
}

// A crash must not lose the waiting answers. Node can then send only the first of each connection.
process.once("exit", writeAll);

/**
 * Node closes a connection whose client has closed its own side, asked for a tunnel, or sent what
 * is no HTTP. This server writes the waiting answers first.
 */
export class ServerWithOutbox extends Server {
  constructor(listener: RequestListener) {
    super({ IncomingMessage: UpgradingOnlyToWebSocket }, listener);
    this.on("connection", (socket: Socket) => socket.prependListener("end", writeAll));
    this.on("connect", (_request: unknown, socket: Socket) => {
      writeAll();
      socket.destroy();
    });
  }

  /** A listener for `clientError` would turn off Node's own answers to such a client. */
  override emit(event: string, ...args: unknown[]): boolean {
    if (event === "clientError") writeAll();
    return super.emit(event, ...args);
  }
}
