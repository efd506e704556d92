// One server's turn under load.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import type { Row } from "./blog.js";
import { beside } from "./paths.js";
import { cpuSecondsOf, LOAD_CORE } from "./processes.js";
import type { Server } from "./servers.js";
import { upstreamCallsSoFar } from "./upstream.js";

const CONNECTIONS = 100;
/** Far more than there are connections, so that no two requests in flight have the same. */
const MANY_TOKENS = 5000;
/** Lets a server finish the requests that wrk left behind. */
const REST_MS = 200;

export interface Figures {
  requestsPerSecond: number;
  /** These two are for each request. */
  cpuMicroseconds: number;
  upstreamCalls: number;
}

/** What load.lua prints. */
interface Summary {
  requests: number;
  microseconds: number;
  bytes: number;
  failures: number;
}

/** Statuses, sizes and one whole answer are checked, so that failing quickly cannot win. */
export async function takeTurn(
  server: Server<string>,
  row: Row,
  seconds: number,
): Promise<Figures> {
  const callsBefore = await upstreamCallsSoFar();
  const cpuBefore = cpuSecondsOf(server.pid);
  const { requests, microseconds, bytes, failures } = runWrk(server, row, seconds);
  const cpuSeconds = cpuSecondsOf(server.pid) - cpuBefore;
  // nginx counts the question too.
  const calls = (await upstreamCallsSoFar()) - callsBefore - 1;

  const place = `${server.name} on "${row.label}"`;
  assert.equal(failures, 0, `${place} failed ${failures} requests`);
  const answerLength = JSON.stringify({ data: row.data }).length;
  assert.ok(
    bytes / requests >= answerLength,
    `${place} gave only ${bytes} bytes in ${requests} answers`,
  );
  assert.deepEqual(await ask(server, row), { data: row.data }, `${place} gave a wrong answer`);

  await sleep(REST_MS);
  return {
    requestsPerSecond: (requests / microseconds) * 1e6,
    cpuMicroseconds: (cpuSeconds / requests) * 1e6,
    upstreamCalls: calls / requests,
  };
}

function runWrk({ url }: Server<string>, { query, hasTokenEach }: Row, seconds: number): Summary {
  const load = ["-t1", `-c${CONNECTIONS}`, `-d${seconds}`, "--timeout", "10"];
  const scriptArgs = [JSON.stringify({ query }), String(hasTokenEach ? MANY_TOKENS : 1)];
  const wrk = ["wrk", ...load, "-s", beside("load.lua"), url, "--", ...scriptArgs];
  const output = execFileSync("taskset", ["-c", LOAD_CORE, ...wrk], { encoding: "utf8" });
  return JSON.parse(output.trim().split("\n").at(-1)!) as Summary;
}

async function ask({ url }: Server<string>, { query }: Row): Promise<unknown> {
  const response = await fetch(url, {
    method: "POST",
    headers: { "content-type": "application/json", authorization: "Bearer 0", connection: "close" },
    body: JSON.stringify({ query }),
  });
  return response.json();
}
