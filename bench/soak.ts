// Puts the built `serve` under a long, mixed load on loopback. Usage: npm run soak [-- requests]
import type { AddressInfo } from "node:net";
import { isDeepStrictEqual } from "node:util";
import { Pool } from "undici";
import { messageOf } from "../lib/base/values.js";
import { requestNumber, type Answer, type SoakRequest } from "./soak-requests.js";
import { SoakServer } from "./soak-server.js";
import { SHARED_PREFIX, Upstream } from "./soak-service.js";
import { Trouble } from "./soak-trouble.js";

const DEFAULT_REQUESTS = 200_000;
const CLIENTS = 64;
const ROUNDS = 10;
/** The bounded caches of queries and plans fill up during these. */
const WARM_UP_ROUNDS = 3;
const MEGABYTE = 2 ** 20;
/** In a default run, a leak of 23 bytes a request exceeds this. */
const MAX_GROWTH_BYTES = 3 * MEGABYTE;
const MAX_FAULTS = 20;
const ROUND_TIMEOUT_MS = 300_000;

interface ResponseBody {
  data: unknown;
  errors?: { path?: string[]; extensions?: { code?: string } }[];
}

const total = Number(process.argv[2] ?? DEFAULT_REQUESTS);
if (!Number.isInteger(total) || total < ROUNDS) {
  abandon(`Give a whole number of requests, at least ${ROUNDS}, not "${process.argv[2]}"`);
}

let faults = 0;
let sent = 0;
let sharingRequests = 0;
const checkedByKind = new Map<string, number>();

const upstream = new Upstream();
await upstream.listen();
const { port } = upstream.server.address() as AddressInfo;
const healthy = `http://127.0.0.1:${port}`;
const trouble = new Trouble(reportFault);
const server = new SoakServer(healthy, await trouble.listen(healthy), reportFault);
const origin = await server.origin;
const pool = new Pool(origin, { connections: CLIENTS });

const startedAt = performance.now();
const heaps: number[] = [];
for (let round = 1; round <= ROUNDS; round++) heaps.push(await runRound(round));
const seconds = (performance.now() - startedAt) / 1000;

const growth = Math.max(...heaps.slice(WARM_UP_ROUNDS)) - heaps[WARM_UP_ROUNDS - 1]!;
if (growth > MAX_GROWTH_BYTES) reportFault(`The heap grew by ${megabytes(growth)}`);
if (upstream.held > 0) reportFault(`${upstream.held} upstream calls outlived their clients`);
if (trouble.held > 0) reportFault(`${trouble.held} hung calls outlived their time limit`);
if (upstream.sharedCalls >= sharingRequests) reportFault("No call was shared");
const status = await server.stop();
if (status !== 0) reportFault(`The server exited with status ${status}`);

console.table(Object.fromEntries(checkedByKind));
console.table(Object.fromEntries(trouble.counts));
console.log(`${sent} requests in ${seconds.toFixed(0)} s, with ${faults} faults`);
console.log(`${sharingRequests} requests with dedupe made ${upstream.sharedCalls} calls`);
console.log(`Heap growth after the warm-up: ${megabytes(growth)}`);
process.exit(faults > 0 ? 1 : 0);

/** Resolves to the bytes that the server still holds afterwards, in its heap and in buffers. */
async function runRound(round: number): Promise<number> {
  const watchdog = setTimeout(abandon, ROUND_TIMEOUT_MS, `Round ${round} did not finish`);
  const end = Math.round((total * round) / ROUNDS);
  async function runClient(): Promise<void> {
    while (sent < end) await check(requestNumber(sent++));
  }
  await trouble.during(() => Promise.all(Array.from({ length: CLIENTS }, runClient)), origin);

  const { heapUsed, arrayBuffers, rss } = await server.memoryAfterCollection();
  clearTimeout(watchdog);
  const held = heapUsed + arrayBuffers;
  console.log(
    `${String(sent).padStart(9)} requests: heap ${megabytes(held)}, RSS ${megabytes(rss)}`,
  );
  return held;
}

async function check(request: SoakRequest): Promise<void> {
  const { kind, id, expected } = request;
  if (id.startsWith(SHARED_PREFIX)) sharingRequests++;
  const client = expected ? undefined : new AbortController();
  if (client) upstream.onHold.set(id, () => client.abort());
  try {
    const answer = await send(request, client?.signal);
    if (!isDeepStrictEqual(answer, expected)) {
      reportFault(`${id} (${kind}) got ${JSON.stringify(answer)}, not ${JSON.stringify(expected)}`);
    }
  } catch (error) {
    if (!client?.signal.aborted) reportFault(`${id} (${kind}) failed: ${messageOf(error)}`);
  }
  upstream.onHold.delete(id);
  checkedByKind.set(kind, (checkedByKind.get(kind) ?? 0) + 1);
}

async function send(request: SoakRequest, signal?: AbortSignal): Promise<Answer> {
  const { id, user, mood, query } = request;
  const { statusCode, body } = await pool.request({
    method: "POST",
    path: "/graphql",
    headers: { "content-type": "application/json", user },
    body: JSON.stringify({ query, variables: { id, mood } }),
    signal,
  });
  if (statusCode === 503) {
    // On a slow machine the burst fills the line. Nothing of a refused request has run.
    await body.dump();
    trouble.count("mix: refused, and sent again");
    return send(request, signal);
  }
  if (statusCode !== 200) throw new Error(`status ${statusCode}: ${await body.text()}`);
  const { data, errors = [] } = (await body.json()) as ResponseBody;
  return {
    data,
    errors: errors.map(({ path, extensions }) => `${path?.join(".")}: ${extensions?.code}`),
  };
}

function reportFault(fault: string): void {
  console.error(fault);
  if (++faults >= MAX_FAULTS) abandon(`Stopped after ${faults} faults`);
}

/** The server sees its parent go, and exits too. */
function abandon(reason: string): never {
  console.error(reason);
  process.exit(1);
}

function megabytes(bytes: number): string {
  return `${(bytes / MEGABYTE).toFixed(1)} MB`;
}
