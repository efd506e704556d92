import DataLoader from "dataloader";
import type { ToolFn } from "../../base/tool-types.js";
import { Pending, STOPPED, type Failure, type Outcome } from "../outcome.js";
import type { CallSite } from "../plan/model.js";
import { maxBatchSizeOf } from "../plan/traits.js";
import type { Request } from "../request.js";
import type { Run } from "../run.js";
import { BatchCall, type Batch, type Claim } from "./batch-call.js";
import { checkCount, startInTurn } from "./concurrency.js";
import { LASTING, type Need } from "./need.js";

export function addToBatch(
  run: Run,
  site: CallSite,
  tool: ToolFn,
  input: unknown,
  need: Need,
): Outcome {
  const batcher = batcherFor(run.request, tool);
  const invalid = batcher.check(site);
  if (invalid) return invalid;

  const batch = batcher.batchWithRoom(run, site);
  const item = new Item(site, need);
  batch.inputs.push(input);
  batch.claims.push(item);
  return item.result;
}

export function batcherFor(request: Request, tool: ToolFn): Batcher {
  const batchers = (request.tables.batchers ??= []);
  for (const batcher of batchers) if (batcher.tool === tool) return batcher;
  const batcher = new Batcher(tool);
  batchers.push(batcher);
  return batcher;
}

/**
 * The batches of one tool in one request. DataLoader decides when they are complete. Its key is
 * a whole batch, because it spends a promise on each key.
 */
export class Batcher {
  readonly maxBatchSize: number;
  private filling: Batch | undefined = undefined;
  private readonly loader = new DataLoader<Batch, void>(async (batches) => this.flush(batches), {
    cache: false,
  });

  constructor(readonly tool: ToolFn) {
    this.maxBatchSize = maxBatchSizeOf(tool);
  }

  /** A batch that is filling has passed this already. */
  check(site: CallSite): Failure | undefined {
    return this.filling ? undefined : checkCount(site, "maxBatchSize", this.maxBatchSize);
  }

  batchWithRoom(run: Run, site: CallSite): Batch {
    if (!this.filling || this.filling.inputs.length >= this.maxBatchSize) {
      this.filling = { run, site, inputs: [], claims: [] };
      void this.loader.load(this.filling);
    }
    return this.filling;
  }

  private flush(batches: readonly Batch[]): void[] {
    this.filling = undefined;
    return batches.map((batch) => {
      const { request } = batch.run;
      const call = new BatchCall(batch);
      request.enter(() => {
        if (request.hasEnded()) call.settle(STOPPED);
        else startInTurn(call, batch.inputs, LASTING);
      });
      // DataLoader keeps its last keys, which would keep a long list's inputs and results alive.
      batch.inputs = [];
      batch.claims = [];
    });
  }
}

class Item implements Claim {
  readonly count = 1;
  readonly result = new Pending();

  constructor(
    readonly site: CallSite,
    readonly need: Need,
  ) {}

  get sites(): CallSite[] {
    return [this.site];
  }

  deliver(outcomes: readonly Outcome[], from: number): void {
    this.result.settle(outcomes[from]);
  }
}
