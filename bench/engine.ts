// `executeBridge` beside the same job in plain JavaScript.
import { compare, contendersFor } from "./compare.js";
import type { Contender } from "./measure.js";
import { workloads } from "./workloads.js";

const rows = new Map<string, Contender[]>();
for (const workload of workloads) rows.set(workload.name, await contendersFor(workload));
await compare(rows);
