import type { IncomingMessage, ServerResponse } from "node:http";
import type { Socket } from "node:net";

/** One listener for each connection, however many requests it has sent ahead. */
const queues = new WeakMap<Socket, Set<() => void>>();

/**
 * Calls back when a response is over, whether it was sent or not. Node does not tell a pipelined
 * response that still waits its turn that its client has left.
 */
export function whenClosed(
  { socket }: IncomingMessage,
  response: ServerResponse,
  listener: () => void,
): void {
  if (response.socket || response.writableEnded) return void response.on("close", listener);
  const queue = queueOf(socket);
  const entry = (): void => listener();
  queue.add(entry);
  response.once("socket", () => {
    if (queue.delete(entry)) response.on("close", listener);
  });
}

function queueOf(socket: Socket): Set<() => void> {
  const known = queues.get(socket);
  if (known) return known;
  const queue = new Set<() => void>();
  queues.set(socket, queue);
  socket.once("close", () => {
    for (const entry of queue) entry();
    queue.clear();
  });
  return queue;
}
