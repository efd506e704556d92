// The OpenAPI descriptions that bridges name. Each is read once, and again when it changes on disk.
import { stat } from "node:fs/promises";
import { LRUCache } from "lru-cache";
import type { ContractOptions } from "../../check/contracts/contracts.js";
import type { Contract } from "../../check/contracts/model.js";

interface Reading {
  outcome: Contract | Error;
  /** Of the description and of the files that it refers to, by path. */
  stamps: Map<string, string>;
}

export class Descriptions implements ContractOptions {
  readonly locate: ContractOptions["locate"];
  /** Bounded, since each key that is typed into a description's name makes another. */
  private readonly readings = new LRUCache<string, Promise<Reading>>({ max: 256 });
  private readonly suspects = new WeakSet<Promise<Reading>>();

  constructor(private readonly reader: ContractOptions) {
    this.locate = reader.locate;
  }

  readonly read = async (file: string): Promise<Contract> => {
    // One after the other, so that questions which arrive together share one read.
    const reading = this.refresh(file, this.readings.get(file));
    this.readings.set(file, reading);
    const { outcome } = await reading;
    if (outcome instanceof Error) throw outcome;
    return outcome;
  };

  /** A failure may lie in a file that we have not heard of, so any saved file may have mended it. */
  retryFailures(): void {
    for (const reading of this.readings.values()) this.suspects.add(reading);
  }

  private async refresh(file: string, earlier: Promise<Reading> | undefined): Promise<Reading> {
    const known = await earlier;
    // Taken first, so that a write during the read is noticed next time.
    const stamps = await stampsOf(known?.stamps.keys() ?? [file]);
    if (known) {
      const isSame = [...stamps].every(([path, stamp]) => known.stamps.get(path) === stamp);
      const isRetried = known.outcome instanceof Error && this.suspects.has(earlier!);
      if (isSame && !isRetried) return known;
    }
    try {
      const outcome = await this.reader.read(file);
      return { outcome, stamps: new Map([...(await stampsOf(outcome.files())), ...stamps]) };
    } catch (cause) {
      return { outcome: cause instanceof Error ? cause : new Error(String(cause)), stamps };
    }
  }
}

async function stampsOf(paths: Iterable<string>): Promise<Map<string, string>> {
  const stamps = [...paths].map(async (path): Promise<[string, string]> => {
    const stats = await stat(path).catch(() => undefined);
    return [path, stats ? [stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs].join() : ""];
  });
  return new Map(await Promise.all(stamps));
}
