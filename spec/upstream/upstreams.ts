import { rejection } from "../support/engine.js";
import { startUpstream } from "../support/upstream.js";

/** An upstream that is new for each test of the suite. `urls()` lists what it was asked for. */
export function useUpstream(respond?) {
  const upstream = {
    respond,
    urls: () => upstream.requests.map(({ url }) => url),
  };
  let server;
  beforeEach(async () => {
    upstream.respond = respond;
    server = await startUpstream((request, nth) => upstream.respond?.(request, nth));
    Object.assign(upstream, { url: server.url, requests: server.requests });
  });
  afterEach(() => server.close());
  return upstream;
}

export const queryOf = ({ url }) => new URL(url, "http://127.0.0.1").searchParams;
export const nextLink = (url) => ({ link: `<${url}>; rel="next"` });
export const failureOf = async (promise) => (await rejection(promise)).message;

/** A cache store that shows what it holds. */
export function openStore() {
  const entries = new Map();
  return {
    entries,
    get: (key) => entries.get(key),
    set: (key, value) => void entries.set(key, value),
    delete: (key) => void entries.delete(key),
  };
}
