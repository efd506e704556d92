import { once } from "node:events";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { promisify } from "node:util";

export interface RunningApi {
  url: string;
  close(): Promise<void>;
}

/** Serves an example's REST API on a free loopback port. */
export async function listenOnLoopback(app: RequestListener): Promise<RunningApi> {
  const server = createServer(app).listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  return { url: `http://127.0.0.1:${port}`, close: promisify(server.close.bind(server)) };
}
