import DataLoader from "dataloader";
import type { ToolFn } from "../../base/tool-types.js";
import type { TraceOrigin } from "../../base/trace-types.js";
import { describeType } from "../../base/values.js";
import { Interrupt, Pending, STOPPED, type Outcome } from "../outcome.js";
import type { CallSite } from "../plan/model.js";
import type { Run } from "../run.js";
import { Call, outcomeOfThrown } from "./call.js";
import { checkCount, startInTurn } from "./concurrency.js";

/** The inputs that are gathered while microtasks run. It is reported under its first call site. */
interface Wave {
  run: Run;
  site: CallSite;
  inputs: unknown[];
  items: Pending[];
  /** The node that asked for each item. Kept only for traces. */
  origins: TraceOrigin[];
}

export function addToBatch(run: Run, site: CallSite, tool: ToolFn, input: unknown): Outcome {
  const { request } = run;
  request.batchers ??= [];
  for (const batcher of request.batchers) {
    if (batcher.tool === tool) return batcher.add(run, site, input);
  }
  const batcher = new Batcher(tool);
  request.batchers.push(batcher);
  return batcher.add(run, site, input);
}

/**
 * The batches of one tool in one request. DataLoader decides when a wave is complete. Its key is
 * the whole wave, because it spends a promise on each key.
 */
export class Batcher {
  private readonly maxBatchSize: number;
  private wave: Wave | undefined = undefined;
  private readonly loader = new DataLoader<Wave, void>(
    async (waves) => waves.map((wave) => this.flush(wave)),
    { cache: false },
  );

  constructor(readonly tool: ToolFn) {
    const batch = tool.bridge?.batch;
    this.maxBatchSize = (typeof batch === "object" ? batch.maxBatchSize : undefined) ?? Infinity;
  }

  add(run: Run, site: CallSite, input: unknown): Outcome {
    if (!this.wave) {
      const invalid = checkCount(site, "maxBatchSize", this.maxBatchSize);
      if (invalid) return invalid;
      this.wave = { run, site, inputs: [], items: [], origins: [] };
      void this.loader.load(this.wave);
    }
    const item = new Pending();
    this.wave.inputs.push(input);
    this.wave.items.push(item);
    if (run.request.traceLog) this.wave.origins.push(site.origin);
    return item;
  }

  private flush({ run, site, inputs, items, origins }: Wave): void {
    this.wave = undefined;
    const size = Math.min(this.maxBatchSize, items.length);
    for (let start = 0; start < items.length; start += size) {
      const end = start + size;
      const call = new BatchCall(run, site, this.tool, {
        items: items.slice(start, end),
        origins: origins.slice(start, end),
      });
      if (run.request.hasEnded()) call.settle(STOPPED);
      else startInTurn(call, inputs.slice(start, end));
    }
  }
}

class BatchCall extends Call {
  constructor(
    run: Run,
    site: CallSite,
    tool: ToolFn,
    private readonly batch: Pick<Wave, "items" | "origins">,
  ) {
    super(run, site, tool);
  }

  override settle(outcome: Outcome): void {
    super.settle(outcome);
    const { run } = this;
    const { items } = this.batch;
    if (outcome instanceof Interrupt) return items.forEach((item) => item.settle(outcome));
    for (let index = 0; index < items.length; index++) {
      const result = (outcome as unknown[])[index];
      items[index]!.settle(result instanceof Error ? outcomeOfThrown(run, result) : result);
    }
  }

  protected override origins(): TraceOrigin[] {
    return [...new Set(this.batch.origins)];
  }

  protected override succeed(results: unknown): void {
    const expected = this.batch.items.length;
    if (Array.isArray(results) && results.length === expected) return super.succeed(results);

    const received = Array.isArray(results) ? `${results.length} results` : describeType(results);
    const contract = `Batch tool "${this.site.tool}" must return an array with one result per input`;
    this.fail(new TypeError(`${contract}, but it returned ${received} for ${expected} inputs`));
  }
}
