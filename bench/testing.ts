// `bridgeflow test` on 1,000 tests of the shop example, from the start of its process to the end.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { stringify } from "yaml";
import { median } from "./measure.js";
import { figure, printTable } from "./table.js";
import { listOf } from "./tools.js";

const TESTS = 1000;
const ROUNDS = 3;
const CLI = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));
const SHOP = fileURLToPath(new URL("../examples/shop", import.meta.url));
/** Only a process can tell its own CPU time, so this is loaded into it. */
const CPU_REPORTER = `data:text/javascript,
  import { writeSync } from "node:fs";
  process.on("exit", () => writeSync(3, JSON.stringify(process.cpuUsage())));`;

/** Three requests, two of them bulk calls. Each distinct query is validated and planned once. */
function testOf(id: number, queryCount: number): object {
  const name = `Customer ${id}`;
  const lines = [{ productId: id, quantity: 2, unitPrice: 4.5 }];
  const order = { total: 9, customer: { name }, lines: [{ product: { title: "Notebook" } }] };
  return {
    name: `order ${id}`,
    query: `query Order${id % queryCount} { orders { total customer { name } lines { product { title } } } }`,
    upstream: [
      { request: "GET /orders", response: [{ id, customerId: id, state: "P", lines }] },
      { request: `GET /customers?id=${id}`, response: [{ id, name, email: null }] },
      { request: `GET /products?id=${id}`, response: [{ id, title: "Notebook", price: 4.5 }] },
    ],
    expect: { data: { orders: [order] } },
  };
}

function timeRun(file: string): { wall: number; cpu: number } {
  const args = ["--import", CPU_REPORTER, CLI, "test", SHOP, file, "--format", "json"];
  const start = performance.now();
  const { status, stdout, output } = spawnSync(process.execPath, args, {
    stdio: ["ignore", "pipe", "inherit", "pipe"],
    encoding: "utf8",
  });
  const wall = (performance.now() - start) / 1000;
  assert.equal(status, 0, stdout);
  assert.equal((JSON.parse(stdout) as { passed: number }).passed, TESTS);
  const { user, system } = JSON.parse(output[3]!) as NodeJS.CpuUsage;
  return { wall, cpu: (user + system) / 1e6 };
}

const folder = mkdtempSync(join(tmpdir(), "bridgeflow-bench-"));
try {
  const file = join(folder, "orders.test.yaml");
  const rows = Object.entries({ "ten queries": 10, "a query each": TESTS }).map(([name, count]) => {
    const tests = listOf(TESTS, (id) => testOf(id, count));
    writeFileSync(file, stringify({ env: { SHOP_URL: "https://shop.example" }, tests }));
    const runs = listOf(ROUNDS, () => timeRun(file));
    const times = [median(runs.map(({ wall }) => wall)), median(runs.map(({ cpu }) => cpu))];
    return [name, ...times.map(figure)];
  });
  printTable([`${figure(TESTS)} tests`, "Wall, s", "CPU, s"], rows);
} finally {
  rmSync(folder, { recursive: true });
}
