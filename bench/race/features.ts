// npm run race -- --features: what each feature of `serve` costs or gains, against `serve` without it.
import assert from "node:assert/strict";
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { figure, printTable, ratio } from "../table.js";
import { beside, CLI } from "./paths.js";
import { LOAD_CORE, scratch, SERVER_CORE, start } from "./processes.js";
import { medianOf, type Result } from "./report.js";
import type { Server } from "./servers.js";
import { COLLECTOR } from "./upstream.js";

interface Variant {
  name: string;
  cores: string;
  flags?: string[];
  env?: string[];
}

const FIRST_PORT = 4010;
const BOTH_CORES = `${SERVER_CORE},${LOAD_CORE}`;
const EXPORT = `OTEL_EXPORTER_OTLP_ENDPOINT=${COLLECTOR.url}`;
const SAMPLE = ["OTEL_TRACES_SAMPLER=parentbased_traceidratio", "OTEL_TRACES_SAMPLER_ARG=0.01"];

const TEXT_LOG = { name: "Text access log", cores: SERVER_CORE, flags: ["--access-log"] };
const JSON_LOG = {
  name: "JSON access log",
  cores: SERVER_CORE,
  flags: ["--access-log", "--log-format", "json"],
};
const METRICS = { name: "Metrics", cores: SERVER_CORE, flags: ["--metrics"] };

/** The first of each list is what the others are compared with. */
const COSTS: Variant[] = [
  { name: "All off", cores: SERVER_CORE },
  TEXT_LOG,
  JSON_LOG,
  METRICS,
  { name: "Tracing", cores: SERVER_CORE, env: [EXPORT] },
  { name: "Tracing 1%", cores: SERVER_CORE, env: [EXPORT, ...SAMPLE] },
];
/** These share their second core with the load and the upstream, which limits the gain. */
const GAINS: Variant[] = [
  { name: "One process, two cores", cores: BOTH_CORES },
  { name: "Two workers", cores: BOTH_CORES, flags: ["--workers", "2"] },
];

function logOf({ name }: Variant): string {
  return join(scratch, `${name}.log`);
}

export async function startVariants(): Promise<Server<string>[]> {
  const servers: Server<string>[] = [];
  for (const variant of [...COSTS, ...GAINS]) {
    const { name, cores, flags = [], env = [] } = variant;
    const port = FIRST_PORT + servers.length;
    const logged = ["sh", "-c", 'exec "$@" 2>"$0"', logOf(variant)];
    const serve = [process.execPath, CLI, "serve", beside("bridgeflow"), "--port", String(port)];
    const pid = await start(cores, port, [...logged, "env", ...env, ...serve, ...flags]);
    servers.push({ name, url: `http://127.0.0.1:${port}/graphql`, pid });
  }
  return servers;
}

/** A feature that did nothing would seem to cost nothing. */
export async function checkFeaturesRan(servers: Server<string>[]): Promise<void> {
  for (const variant of [TEXT_LOG, JSON_LOG]) {
    assert.ok(statSync(logOf(variant)).size > 10_000, `${variant.name} logged no requests`);
  }
  const { url } = servers.find(({ name }) => name === METRICS.name)!;
  const metrics = await (await fetch(new URL("/metrics", url))).text();
  assert.match(metrics, /^bridgeflow_requests_total/m);
  assert.ok(statSync(COLLECTOR.log).size > 0, "No spans were exported");

  for (const variant of COSTS.filter(({ env }) => env)) {
    const [warning] = readFileSync(logOf(variant), "utf8").match(/^warn: .*(otel|traces).*/m) ?? [];
    if (warning) console.error(`${variant.name} lost spans, so its cost is too low: ${warning}`);
  }
}

export function reportFeatures(results: Result<string>[]): void {
  for (const variants of [COSTS, GAINS]) {
    const names = variants.map(({ name }) => name);
    const rates = results.map((result) => {
      const [base, ...others] = names.map((name) => medianOf(result, name, "requestsPerSecond"));
      const compared = others.map((rate) => `${figure(rate)} (${ratio(rate / base!)})`);
      return [result.row.label, figure(base!), ...compared];
    });
    const times = results.map((result) => [
      result.row.label,
      ...names.map((name) => figure(medianOf(result, name, "cpuMicroseconds"))),
    ]);
    console.log();
    printTable(["Requests a second", ...names], rates);
    console.log();
    printTable(["CPU for a request, µs", ...names], times);
  }
}
