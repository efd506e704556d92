import type { ToolContext } from "../../base/tool-types.js";
import type { TraceOrigin } from "../../base/trace-types.js";
import { describeType, isThenable } from "../../base/values.js";
import type { Need } from "../frame.js";
import { Interrupt, Pending, STOPPED, type Outcome } from "../outcome.js";
import type { CallSite } from "../plan/model.js";
import type { Run } from "../run.js";
import { Call, outcomeOfThrown } from "./call.js";

/** One place that wants one result. */
export interface Asker {
  run: Run;
  site: CallSite;
  input: unknown;
  need: Need;
}

/** Makes the inputs of calls from those of items. Each call answers the next `count` of them. */
export type Packer = (inputs: unknown[]) => { input: unknown; count: number }[];

export class BatchItem {
  readonly result = new Pending();
  others: Asker[] | undefined = undefined;

  constructor(readonly first: Asker) {}

  isCancelled(): boolean {
    const { first, others } = this;
    return first.need.isCancelled() && (!others || others.every(({ need }) => need.isCancelled()));
  }
}

export function inputsOf(items: BatchItem[]): unknown[] {
  return items.map(({ first }) => first.input);
}

/** Ends the items whose elements have been dropped since they were added. */
export function withoutCancelled(items: BatchItem[]): BatchItem[] {
  const hasEnded = items[0]!.first.run.request.hasEnded();
  if (!hasEnded && !items.some((item) => item.isCancelled())) return items;
  return items.filter((item) => {
    if (hasEnded || item.isCancelled()) item.result.settle(STOPPED);
    return item.result.isOpen;
  });
}

/** One call for many items. It is reported under the run and the call site of the first. */
export class BatchCall extends Call {
  constructor(
    private items: BatchItem[],
    private readonly pack: Packer,
  ) {
    super(items[0]!.first.run, items[0]!.first.site);
  }

  /** While it waited for its turn, more elements may have been dropped. */
  override start(input: unknown): void {
    const { length } = this.items;
    const items = (this.items = withoutCancelled(this.items));
    if (items.length === 0) return this.settle(STOPPED);
    super.start(items.length === length ? input : this.pack(inputsOf(items))[0]!.input);
  }

  protected override invoke(inputs: unknown, context: ToolContext): unknown {
    const results = super.invoke(inputs, context);
    return isThenable(results) ? results : this.settleEach(results);
  }

  protected override onFulfilled(results: unknown): void {
    let items: unknown;
    try {
      items = this.settleEach(results);
    } catch (thrown) {
      return this.onRejected(thrown);
    }
    if (!(items instanceof Promise)) return super.onFulfilled(items);
    items.then(this.onFulfilled.bind(this), this.onRejected.bind(this));
  }

  /** Waits for the promises in a list of results. This is the first to read them, and may throw. */
  private settleEach(results: unknown): unknown {
    if (!Array.isArray(results)) return results;
    // What one result sets off could change the tool's list before the next has been read.
    const items = [...(results as unknown[])];
    if (!items.some(isThenable)) return items;
    return Promise.all(Array.from(items, (item) => Promise.resolve(item).catch(asFailedItem)));
  }

  override settle(outcome: Outcome): void {
    super.settle(outcome);
    const { items } = this;
    for (let index = 0; index < items.length; index++) {
      const own = outcome instanceof Interrupt ? outcome : (outcome as unknown[])[index];
      items[index]!.result.settle(own instanceof Error ? this.failureOf(own) : own);
    }
  }

  private failureOf(error: Error): Outcome {
    return outcomeOfThrown(this.run, error instanceof Rejection ? error.cause : error);
  }

  protected override origins(): TraceOrigin[] {
    const askers = this.items.flatMap(({ first, others = [] }) => [first, ...others]);
    return [...new Set(askers.map(({ site }) => site.origin))];
  }

  protected override succeed(results: unknown): void {
    const size = this.items.length;
    if (Array.isArray(results) && results.length === size) return super.succeed(results);

    const received = Array.isArray(results) ? `${results.length} results` : describeType(results);
    const contract = `Batch tool "${this.site.tool}" must return an array with one result per input`;
    this.fail(new TypeError(`${contract}, but it returned ${received} for ${size} inputs`));
  }
}

/** An item's promise may reject with anything, and only an `Error` fails an item. */
class Rejection extends Error {
  constructor(cause: unknown) {
    super("The item's promise was rejected", { cause });
  }
}

function asFailedItem(thrown: unknown): unknown {
  return thrown instanceof Error ? thrown : new Rejection(thrown);
}
