// The primary keeps a connection open until the worker says that it has taken it. If the worker dies
// first, Node never closes it, and has no public way to it. So we watch the cluster's own messages.
import type { ChildProcess } from "node:child_process";

interface ClusterMessage {
  act?: string;
  seq?: number;
  /** The `seq` of the message that this one answers. */
  ack?: number;
}

interface TcpHandle {
  reset?(onClosed: () => void): void;
}

/** Once the worker has ended, resets the connections that were on their way to it. */
export function resetLostHandovers(worker: ChildProcess): void {
  // A process that could not be started may have no channel.
  if (!worker.connected) return;
  const unconfirmed = new Map<number | undefined, TcpHandle>();
  const send = worker.send.bind(worker) as (...args: unknown[]) => boolean;

  worker.send = (...args: unknown[]): boolean => {
    const [message, handle] = args as [ClusterMessage | null, TcpHandle | undefined];
    if (message?.act === "newconn" && handle) unconfirmed.set(message.seq, handle);
    return send(...args);
  };
  worker.on("internalMessage", ({ ack }: ClusterMessage) => unconfirmed.delete(ack));

  function resetAll(): void {
    for (const handle of unconfirmed.values()) handle.reset?.(() => {});
    unconfirmed.clear();
  }
  // Its last words are read first: a connection that it has turned down goes to another worker.
  worker.once("exit", () => setImmediate(resetAll));
}
