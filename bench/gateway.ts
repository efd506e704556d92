// Requests per second of `bridgeflow serve`, against Yoga with a hand-written `fetch` resolver.
// Both fetch a list of 1,000 items for each request, and rename four fields.
import assert from "node:assert/strict";
import { spawn, type ChildProcess } from "node:child_process";
import { existsSync } from "node:fs";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import autocannon from "autocannon";
import { median } from "./measure.js";
import { figure, printTable, ratio } from "./table.js";

const TARGET_RATIO = 2;
const CONNECTIONS = 10;
// Many short turns, because the slow spells of a shared machine last a few seconds.
const ROUNDS = 25;
const TURN_SECONDS = 1;
/** V8 is still compiling either server's per-request code after a few thousand requests. */
const WARM_UP_SECONDS = 15;

const CLI = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));
const SERVERS = fileURLToPath(new URL("gateway-servers.ts", import.meta.url));

const SCHEMA = `
type Query { items: [Item!]! }
type Item { id: Int!, name: String!, price: Float!, available: Boolean! }
`;
const REQUEST = {
  method: "POST",
  headers: { "content-type": "application/json" },
  body: JSON.stringify({ query: "{ items { id name price available } }" }),
} as const;

/** `cache` is left at its default, and the upstream's `no-store` keeps every answer out of it. */
function bridgeFor(upstream: string): string {
  return `version 1.5

bridge Query.items {
  with std.httpCall as api
  with output as o

  api.baseUrl = "${upstream}"
  api.path = "/items"
  o <- api[] as row {
    .id <- row.item_id
    .name <- row.display_name
    .price <- row.unit_price
    .available <- row.in_stock
  }
}
`;
}

const children: ChildProcess[] = [];

/** Starts a Node process, and resolves to the origin that it says it is serving at. */
function start(...args: string[]): Promise<string> {
  const child = spawn(process.execPath, args, {
    env: { ...process.env, NODE_ENV: "production" },
    stdio: ["ignore", "inherit", "pipe"],
  });
  children.push(child);
  return new Promise((resolve, reject) => {
    child.on("close", () => reject(new Error(`Could not start ${args.join(" ")}`)));
    createInterface(child.stderr).on("line", (line) => {
      const origin = /^Serving .*(http:\/\/[\d.:]+)/.exec(line)?.[1];
      if (origin) resolve(origin);
      else if (!line.startsWith("Stopping")) console.error(line);
    });
  });
}

async function answerOf(origin: string): Promise<string> {
  return (await fetch(`${origin}/graphql`, REQUEST)).text();
}

/** Every answer is checked, so that a server cannot win by failing quickly. */
async function requestsPerSecond(origin: string, answer: string, seconds: number): Promise<number> {
  const { errors, non2xx, mismatches, requests, duration } = await autocannon({
    ...REQUEST,
    url: `${origin}/graphql`,
    connections: CONNECTIONS,
    duration: seconds,
    expectBody: answer,
  });
  assert.deepEqual({ errors, non2xx, mismatches }, { errors: 0, non2xx: 0, mismatches: 0 });
  return requests.total / duration;
}

/** Each server's rate in each round. They take turns, and the order flips each round. */
async function race(origins: string[], answer: string): Promise<number[][]> {
  for (const origin of origins) await requestsPerSecond(origin, answer, WARM_UP_SECONDS);
  const rates = origins.map((): number[] => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (let place = 0; place < origins.length; place++) {
      const index = (round + place) % origins.length;
      rates[index]!.push(await requestsPerSecond(origins[index]!, answer, TURN_SECONDS));
    }
  }
  return rates;
}

function report([ours = [], theirs = []]: number[][]): void {
  const row = (name: string, rates: number[]): string[] => [
    name,
    ...[median(rates), Math.min(...rates), Math.max(...rates)].map(figure),
    ratio(median(rates) / median(theirs)),
  ];
  printTable(
    ["Server", "Requests/s", "Slowest round", "Fastest round", "Against Yoga"],
    [row("Yoga with fetch", theirs), row("bridgeflow serve", ours)],
  );
  if (median(ours) / median(theirs) < TARGET_RATIO) {
    console.error(`That is below the target of ${ratio(TARGET_RATIO)}.`);
    process.exitCode = 1;
  }
}

if (!existsSync(CLI)) throw new Error("Benchmarks time the built package: run `npm run build`");

const folder = await mkdtemp(join(tmpdir(), "bridgeflow-bench-"));
try {
  const upstream = await start("--import", "tsx", SERVERS, "upstream");
  await writeFile(join(folder, "items.graphql"), SCHEMA);
  await writeFile(join(folder, "items.bridge"), bridgeFor(upstream));
  const bridgeflow = await start(CLI, "serve", folder, "--port", "0");
  const yoga = await start("--import", "tsx", SERVERS, "yoga", SCHEMA, upstream);

  const answer = await answerOf(yoga);
  assert.equal(JSON.parse(answer).data.items.length, 1_000);
  assert.equal(await answerOf(bridgeflow), answer);
  report(await race([bridgeflow, yoga], answer));
} finally {
  for (const child of children) child.kill();
  await rm(folder, { recursive: true });
}
