import { once } from "node:events";
import { request } from "node:http";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { startCli } from "./cli.js";

/** Resolves to the first truthy value of `check`. */
export async function until(check, describe = () => String(check)) {
  for (let attempt = 0; attempt < 2000; attempt++) {
    const value = await check();
    if (value) return value;
    await sleep(10);
  }
  throw new Error(`Gave up waiting for ${describe()}`);
}

/** Starts `bridgeflow serve` on a free port. */
export function startServe(args, options) {
  return whenServing(startCli(["serve", ...args, "--port", "0"], options));
}

/** Waits for a process to print its URL, and gives the means to query, read and stop it. */
export async function whenServing(child) {
  const server = {
    url: "",
    stderr: "",
    exited: once(child, "close").then(([status]) => status),
    signal: (name) => child.kill(name),
    logged: (text) =>
      until(
        () => server.stderr.includes(text),
        () => `"${text}" in:\n${server.stderr}`,
      ),
    post: (body, { headers, ...init } = {}) =>
      fetch(server.url, {
        method: "POST",
        headers: { "content-type": "application/json", ...headers },
        body: JSON.stringify(body),
        ...init,
      }),
    query: async (query, variables, init) => (await server.post({ query, variables }, init)).json(),
    /** Unlike `fetch`, this adds no Accept or Content-Type of its own. */
    async send({ body, ...options }) {
      const [response] = await once(request(server.url, options).end(body), "response");
      return { status: response.statusCode, headers: response.headers, text: await text(response) };
    },
    stop() {
      child.kill("SIGTERM");
      return server.exited;
    },
  };
  child.stderr.setEncoding("utf8").on("data", (chunk) => (server.stderr += chunk));
  server.url = await until(() => {
    if (child.exitCode !== null) throw new Error(`The server did not start:\n${server.stderr}`);
    return /Serving GraphQL at (\S+)\n/.exec(server.stderr)?.[1];
  });
  return server;
}
