// Runs a check on many generated programs, and shrinks the first that fails it.
import { expect } from "chai";
import { inspect } from "node:util";
import { parseBridge } from "../../lib/core.js";
import { familyOf, type Scenario } from "./generate.js";
import { print } from "./print.js";
import { shrink } from "./shrink.js";
import { inputFor } from "./world.js";

const numRuns = Number(process.env.ORACLE_RUNS ?? 300);
const seed = Number(process.env.ORACLE_SEED ?? 1);
/** A long run goes on after a failure, until it has this many. */
const maxFailures = Number(process.env.ORACLE_FAILURES ?? 1);
/** A long run spends its time on more programs, and less on each. */
const isLong = numRuns > 1000;
const PROGRAMS_PER_REPORT = 2000;

export type Note = (event: string) => void;
type Check = (document, scenario: Scenario, note: Note, isThorough: boolean) => Promise<void>;

async function failureOf(check: Check, scenario: Scenario) {
  try {
    await check(parseBridge(print(scenario.program)), scenario, () => {}, true);
  } catch (error) {
    return error;
  }
}

/** The smallest scenario that fails the same check, as text. */
async function explain(check: Check, given: Scenario, cause: Error): Promise<string> {
  const checkOf = (error?: Error) => error?.message.split(":")[0];
  const smallest = await shrink(
    given,
    async (it) => checkOf(await failureOf(check, it)) === checkOf(cause),
  );
  const { message, expected, actual } = (await failureOf(check, smallest)) ?? cause;
  const { program, ...rest } = smallest;
  const details = { ...rest, input: JSON.stringify(inputFor(rest.salt)), expected, actual };
  return [message, print(program), inspect(details, { depth: null, maxArrayLength: 20 })].join(
    "\n",
  );
}

function* programs(isMutation: boolean): Generator<Scenario[]> {
  for (let made = 1; made <= numRuns; made++) {
    yield familyOf(`${seed} ${made}`, isLong ? 1 : 6, isMutation);
    if (isLong && made % PROGRAMS_PER_REPORT === 0) {
      const { user, system } = process.cpuUsage();
      console.log(
        `    ${made} programs, ${((user + system) / 1000 / made).toFixed(1)} ms of CPU each`,
      );
    }
  }
}

/** Each of `events` must come up in at least one program in 200. */
export function checkPrograms(check: Check, { events: expected, isMutation = false }): void {
  // Most programs have failures, and nothing reads their stacks.
  const { stackTraceLimit } = Error;
  before(() => void (Error.stackTraceLimit = isLong ? 0 : stackTraceLimit));
  after(() => void (Error.stackTraceLimit = stackTraceLimit));

  it(`agree with the oracle and with themselves (${numRuns} programs, seed ${seed})`, async function () {
    this.timeout(Math.min(120_000 + numRuns * 2000, 2 ** 31 - 1));
    const counts = new Map<string, number>();
    const failures: string[] = [];
    for (const family of programs(isMutation)) {
      const document = parseBridge(print(family[0].program));
      const events = new Set<string>();
      for (const scenario of family) {
        try {
          await check(document, scenario, (event) => void events.add(event), !isLong);
        } catch (cause) {
          failures.push(await explain(check, scenario, cause));
          if (maxFailures > 1) console.log(`Failure ${failures.length}: ${failures.at(-1)}`);
          break;
        }
      }
      if (failures.length >= maxFailures) break;
      for (const event of events) counts.set(event, (counts.get(event) ?? 0) + 1);
    }
    if (failures.length > 0) expect.fail(`${failures.length} failed. The first: ${failures[0]}`);

    if (process.env.ORACLE_RUNS) console.log(Object.fromEntries(counts));
    const rare = expected.filter((event) => (counts.get(event) ?? 0) < numRuns / 200);
    expect(rare, "what the generator hardly reaches").to.deep.equal([]);
  });
}
