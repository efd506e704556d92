// Races `bridgeflow serve` against other gateways. main.ts starts it, with only loopback to use.
import { InvalidArgumentError, Option, program } from "commander";
import { describeMachine } from "../machine.js";
import { ROWS, type Row } from "./blog.js";
import { checkFeaturesRan, reportFeatures, startVariants } from "./features.js";
import { requireOnlyLoopback } from "./isolation.js";
import { report, type Result } from "./report.js";
import { startServers, type Server } from "./servers.js";
import { takeTurn, type Figures } from "./turn.js";
import { startUpstream } from "./upstream.js";

interface Options {
  rounds: number;
  seconds: number;
  warmUp: number;
  only?: string[];
  features?: boolean;
}

function wholeNumber(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("Give a whole number above 0.");
  return Number(text);
}

/** The order rotates each round, so that a slow spell of the machine falls on all alike. */
async function race<Name extends string>(
  servers: Server<Name>[],
  row: Row,
  options: Options,
): Promise<Result<Name>> {
  console.error(`Racing: ${row.label}`);
  for (const server of servers) await takeTurn(server, row, options.warmUp);

  const rounds = new Map(servers.map(({ name }) => [name, [] as Figures[]]));
  for (let round = 0; round < options.rounds; round++) {
    for (const place of servers.keys()) {
      const server = servers[(round + place) % servers.length]!;
      rounds.get(server.name)!.push(await takeTurn(server, row, options.seconds));
    }
  }
  return { row, rounds };
}

async function raceRows<Name extends string>(
  servers: Server<Name>[],
  options: Options,
): Promise<Result<Name>[]> {
  const results: Result<Name>[] = [];
  for (const row of ROWS.filter(({ name }) => options.only?.includes(name) ?? true)) {
    results.push(await race(servers, row, options));
  }
  return results;
}

const queryNames = [...new Set(ROWS.map(({ name }) => name))];
const options = program
  .name("npm run race --")
  .option("--rounds <n>", "turns of each server in each row", wholeNumber, 5)
  .option("--seconds <n>", "the length of a turn", wholeNumber, 2)
  .option("--warm-up <n>", "seconds for each server before each row", wholeNumber, 3)
  .addOption(new Option("--only <queries...>", "leave the other rows out").choices(queryNames))
  .option("--features", "race bridgeflow against itself: access log, metrics, tracing, workers")
  .parse()
  .opts<Options>();

// The ports are fixed, so nothing at all is started on the machine's own network.
requireOnlyLoopback();
console.log(describeMachine());
await startUpstream();
if (options.features) {
  const variants = await startVariants();
  const results = await raceRows(variants, options);
  await checkFeaturesRan(variants);
  reportFeatures(results);
} else {
  report(await raceRows(await startServers(), options));
}
process.exit(0);
