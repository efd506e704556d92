/** One of several ways to do the same job. */
export interface Contender {
  name: string;
  run(): Promise<unknown>;
  /** Called before each of its turns, outside the timing. What it returns is called afterwards. */
  enter?(): () => void;
}

export interface MeasureOptions {
  rounds?: number;
  turnMs?: number;
  warmUpMs?: number;
  /** Runs between two readings of the clock, so that the clock's own cost is negligible. */
  runsPerReading?: number;
}

/**
 * Each contender's median time per run, in microseconds, by name. They take turns, and the order
 * rotates each round, so that a slow spell of the machine falls on all of them alike.
 */
export async function measure(
  contenders: readonly Contender[],
  { rounds = 15, turnMs = 40, warmUpMs = 200, runsPerReading = 16 }: MeasureOptions = {},
): Promise<Map<string, number>> {
  for (const contender of contenders) await takeTurn(contender, warmUpMs, runsPerReading);

  const samples = contenders.map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    for (let turn = 0; turn < contenders.length; turn++) {
      const index = (round + turn) % contenders.length;
      samples[index]!.push(await takeTurn(contenders[index]!, turnMs, runsPerReading));
    }
  }
  return new Map(contenders.map(({ name }, index) => [name, median(samples[index]!)]));
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)]! + sorted[Math.ceil(middle)]!) / 2;
}

export function geometricMean(values: number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

async function takeTurn(
  contender: Contender,
  turnMs: number,
  runsPerReading: number,
): Promise<number> {
  // Lets the timers of the previous turn fire, which a chain of promises never does.
  await new Promise((done) => setTimeout(done, 1));
  const leave = contender.enter?.();
  try {
    const start = performance.now();
    let runs = 0;
    let elapsedMs: number;
    do {
      for (let run = 0; run < runsPerReading; run++) await contender.run();
      runs += runsPerReading;
      elapsedMs = performance.now() - start;
    } while (elapsedMs < turnMs);
    return (elapsedMs * 1000) / runs;
  } finally {
    leave?.();
  }
}
