// The rivals' way to the upstream: undici's lowest level, with calls in flight shared.
import { requirePeer } from "./setup.js";

const { Pool } = requirePeer("undici") as typeof import("undici");
const pool = new Pool("http://127.0.0.1:3000");
const inFlight = new Map<string, Promise<unknown>>();

export function get<Body>(path: string, authorization: string | undefined): Promise<Body> {
  const key = `${path} ${authorization}`;
  let shared = inFlight.get(key);
  if (!shared) {
    shared = send(path, authorization).finally(() => inFlight.delete(key));
    inFlight.set(key, shared);
  }
  return shared as Promise<Body>;
}

function send(path: string, authorization: string | undefined): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    pool.dispatch(
      { path, method: "GET", headers: { authorization } },
      {
        onRequestStart() {},
        onResponseStart() {},
        onResponseData: (_, chunk) => chunks.push(chunk),
        onResponseEnd: () => resolve(JSON.parse(Buffer.concat(chunks).toString())),
        onResponseError: (_, error) => reject(error),
      },
    );
  });
}
