// The memory of `serve` with idle subscribers, and after many have come and gone.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { request } from "node:http";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { WebSocket } from "ws";
import { figure, printTable } from "./table.js";

const IDLE = 10_000;
const PASSING = 100_000;
const AT_ONCE = 50;
/** Long enough for a heartbeat and a poll. */
const IDLE_MS = 6_000;

const CLI = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));
const FOLDER = fileURLToPath(new URL("subscribers", import.meta.url));
const JSON_TYPE = { "content-type": "application/json" };

/** Opens a connection, and resolves at the first event. It leaves by a reset, which frees its port at once. */
type Subscribe = (url: string, query: string) => Promise<() => void>;

const overWebSocket: Subscribe = (url, query) =>
  new Promise((resolve, reject) => {
    const client = new WebSocket(url.replace("http", "ws"), "graphql-transport-ws");
    client.on("error", reject).on("open", () => {
      client.send(JSON.stringify({ type: "connection_init" }));
      client.send(JSON.stringify({ type: "subscribe", id: "1", payload: { query } }));
    });
    client.on("upgrade", ({ socket }) => {
      client.on("message", (data) => {
        if (String(data).includes('"errors"') || String(data).includes('"error"')) {
          reject(new Error(String(data)));
        } else if (String(data).includes('"data"')) resolve(() => socket.resetAndDestroy());
      });
    });
  });

const overSse: Subscribe = (url, query) =>
  new Promise((resolve, reject) => {
    const headers = { ...JSON_TYPE, accept: "text/event-stream" };
    const outgoing = request(url, { method: "POST", headers }, (response) => {
      response.on("error", reject).on("data", (data) => {
        if (String(data).includes('"errors"')) reject(new Error(String(data)));
        else if (String(data).includes('"data"')) resolve(() => response.socket.resetAndDestroy());
      });
    });
    outgoing.on("error", reject).end(JSON.stringify({ query }));
  });

async function withServer(measure: (url: string) => Promise<string[]>): Promise<string[]> {
  // A busy machine must not have subscribers turned away.
  const flags = ["--tools", "tools.mjs", "--port", "0", "--metrics", "--max-wait", "60000"];
  const server = spawn(process.execPath, ["--expose-gc", CLI, "serve", ".", ...flags], {
    cwd: FOLDER,
  });
  const exited = once(server, "exit");
  try {
    for await (const line of createInterface(server.stderr)) {
      const url = /Serving GraphQL at (\S+)/.exec(line)?.[1];
      if (url) return await measure(url);
    }
    throw new Error("The server did not start. Run `npm run build`");
  } finally {
    server.kill();
    await exited;
  }
}

/** In megabytes, once this many subscriptions are open. */
async function memoryWith(count: number, url: string): Promise<{ rss: number; heap: number }> {
  const scrape = async (): Promise<string> => (await fetch(new URL("/metrics", url))).text();
  for (
    let tries = 0;
    !(await scrape()).includes(`\nbridgeflow_subscriptions ${count}\n`);
    tries++
  ) {
    assert.ok(tries < 100, `There should be ${count} subscriptions`);
    await sleep(100);
  }
  const body = JSON.stringify({ query: "{ memory { rss heapUsed } }" });
  const response = await fetch(url, { method: "POST", headers: JSON_TYPE, body });
  const { data } = (await response.json()) as { data: { memory: NodeJS.MemoryUsage } };
  return { rss: data.memory.rss / 1e6, heap: data.memory.heapUsed / 1e6 };
}

async function repeat(count: number, work: (index: number) => Promise<unknown>): Promise<void> {
  let next = 0;
  async function takeTurns(): Promise<void> {
    while (next < count) await work(next++);
  }
  await Promise.all(Array.from({ length: AT_ONCE }, takeTurns));
}

async function idle(url: string, subscribe: Subscribe, field: string): Promise<string[]> {
  const leavers: (() => void)[] = [];
  await repeat(IDLE, async () => leavers.push(await subscribe(url, `subscription { ${field} }`)));
  await sleep(IDLE_MS);
  const { rss, heap } = await memoryWith(IDLE, url);
  for (const leave of leavers) leave();
  return [figure(rss), figure(heap)];
}

async function passing(url: string, subscribe: Subscribe): Promise<string[]> {
  const heaps: string[] = [];
  for (const share of [0.1, 0.4, 0.5]) {
    await repeat(PASSING * share, async (index) => {
      const leave = await subscribe(url, `subscription { ${index % 2 ? "poll" : "stream"} }`);
      leave();
    });
    heaps.push(figure((await memoryWith(0, url)).heap));
  }
  return heaps;
}

const TRANSPORTS = Object.entries({ WebSocket: overWebSocket, SSE: overSse });
const SOURCES = Object.entries({ poll: "one shared poll", stream: "a stream each" });

const idleRows: string[][] = [];
for (const [name, subscribe] of TRANSPORTS) {
  for (const [field, source] of SOURCES) {
    idleRows.push([
      `${name}, ${source}`,
      ...(await withServer((url) => idle(url, subscribe, field))),
    ]);
  }
}
printTable(["10,000 idle subscribers", "RSS, MB", "Heap, MB"], idleRows);
console.log();

const passingRows: string[][] = [];
for (const [name, subscribe] of TRANSPORTS) {
  passingRows.push([name, ...(await withServer((url) => passing(url, subscribe)))]);
}
printTable(["Heap in MB, after this many have left", "10,000", "50,000", "100,000"], passingRows);
